#pragma once

#include <array>

#include "core/formats/cassandra/statement.hpp"
#include "core/formats/name_table.hpp"
#include "core/formats/read_context.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope::cassandra {

enum class Dimension : std::uint8_t { State, Action, Observation };

std::string_view noun_of(Dimension dimension);

/// A misspelt keyword, or one of another dialect.
bool resembles_keyword(std::string_view word);

/// What each field of a T, O or R entry ranges over.
std::span<const Dimension> dimensions_of(Keyword table);

/// Stands for `*`.
inline constexpr Index any_index = no_index;

/// Everything but the tables: the declarations, the discount, the horizon, the kind of values and the start.
class Preamble {
public:
    explicit Preamble(ReadContext& context) : context_(context) {}

    void read(const Statement& statement);
    /// Reports the declarations that are missing at `offset`, and gives up if there are any.
    void require_declarations(std::size_t offset);

    const NameTable& names(Dimension dimension) const {
        return names_.at(static_cast<std::size_t>(dimension));
    }
    Index size(Dimension dimension) const { return names(dimension).size(); }
    /// An index or any_index; otherwise an error.
    std::optional<Index> resolve(Dimension dimension, std::string_view word) const;
    /// pomdp-solve needs no space after a star or before a sign, and allows one after a reward's sign. This
    /// parts a value from the field that it touches, unless the two spell a name, and counts signed values
    /// once.
    void separate_values(Statement& table) const;
    /// A keyword such as `uniform`, in any letter case that is not a declared name.
    bool is_keyword(std::string_view word, std::string_view keyword) const;

    std::optional<double> discount() const { return discount_; }
    std::optional<Index> horizon() const { return horizon_; }
    std::optional<ValueKind> values() const { return values_; }
    /// As written, and so not yet normalised.
    SparseVector start() const;
    std::size_t start_offset() const;
    std::size_t discount_offset() const { return discount_offset_; }
    std::size_t states_offset() const { return states_offset_; }

private:
    void declare(Dimension dimension, const Statement& statement);
    NameTable listed_names(Dimension dimension, const Statement& statement) const;
    std::optional<std::string_view> only_word(const Statement& statement, bool is_repeated) const;
    void read_horizon(std::string_view word);
    void read_values(std::string_view word);
    void refuse(const Statement& statement) const;
    std::string advice_on_name(Dimension dimension, std::string_view word) const;
    SparseVector start_over(const std::vector<std::string_view>& words, bool is_excluded) const;
    bool is_start_vector(const std::vector<std::string_view>& words) const;

    ReadContext& context_;
    std::array<NameTable, 3> names_;
    std::array<bool, 3> is_declared_{};
    std::optional<double> discount_;
    std::optional<Index> horizon_;
    std::optional<ValueKind> values_;
    std::optional<Statement> start_;
    std::size_t discount_offset_ = 0;
    std::size_t states_offset_ = 0;
};

}  // namespace boundscope::cassandra
