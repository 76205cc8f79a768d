#pragma once

#include <map>
#include <ostream>

#include "core/formats/read_context.hpp"
#include "core/model/pomdp.hpp"
#include "core/policy/policy.hpp"

/// Policy files cut the states into blocks of equal length, often only one, and give each alpha vector a
/// value for every state of its block.
namespace boundscope {

/// Collects such vectors, and holds them against the model. Its faults are fatal.
class DenseVectorReader {
public:
    DenseVectorReader(ReadContext& context, const Pomdp& model, Index length)
        : context_(context), model_(model), length_(length) {}

    /// `noun` is what the word counts, such as "action".
    Index index_below(std::string_view word, Index limit, std::string_view noun, std::size_t offset) const;
    double number(std::string_view word, std::size_t offset) const;
    /// One number per state of a block.
    std::vector<double> values(std::string_view text, std::size_t offset) const;

    void add(Index block, Index action, std::vector<double> values);
    PolicyPtr finish(bool has_guarantee);

private:
    ReadContext& context_;
    const Pomdp& model_;
    Index length_;
    std::map<Index, std::vector<AlphaVector>> blocks_;
    double lowest_ = 0.0;
};

[[noreturn]] void refuse_misfit(ReadContext& context, std::size_t offset, std::string message);

/// Writes the vector's values at `length` states from `first` on, each followed by a space, as APPL expects.
void write_dense_values(const Policy& policy, const VectorGroup& group, const AlphaVector& vector,
                        Index first, Index length, std::string (*spell)(double), std::ostream& out);

}  // namespace boundscope
