#pragma once

#include <deque>
#include <functional>

#include "core/formats/cassandra/preamble.hpp"

namespace boundscope::cassandra {

/// The T or the O lines of a file. Wildcards stay rules until the end, when each row is resolved from the
/// last rules that touch it, so the cost follows the text and the result, never states x states.
class ProbabilityRules {
public:
    enum class Kind : std::uint8_t { Entry, Fill, Listed, Identity, Reset };
    struct Rule {
        /// These two may be any_index.
        Index action = 0;
        Index row = 0;
        /// Entry: the column. Listed: the row of listed().
        Index column = 0;
        /// Where it stands in the text, which is also its precedence.
        std::uint32_t offset = 0;
        double value = 0.0;
        Kind kind = Kind::Entry;
    };
    /// Gets each row in the model's order, with the place of the last rule that touched it.
    using RowSink = std::function<void(Index action, Index row, SparseVector& entries,
                                       std::optional<std::size_t> offset)>;

    void add(const Rule& rule) { rules_.push_back(rule); }
    SparseRows& listed() { return listed_; }
    std::optional<std::size_t> last_offset() const;

    struct Shape {
        Index actions = 0;
        Index rows = 0;
        Index columns = 0;
        /// What `reset` stands for.
        SparseView start;
    };
    /// Refuses a table that is too large. Otherwise returns the most entries that it can have.
    std::size_t measure(ReadContext& context, const Shape& shape, std::string_view table);
    /// After measure. Progress runs from `progress` to a quarter more.
    void resolve(ReadContext& context, const Shape& shape, double progress, const RowSink& sink) const;

private:
    class Resolver;

    std::size_t bucket_of(const Shape& shape, Index action, Index row) const;
    void sort_into_buckets(const Shape& shape);

    std::deque<Rule> rules_;
    SparseRows listed_;
    std::vector<Index> bucket_ends_;
    std::vector<Index> sorted_;
};

}  // namespace boundscope::cassandra
