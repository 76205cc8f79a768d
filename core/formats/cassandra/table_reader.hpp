#pragma once

#include "core/formats/cassandra/probability_rules.hpp"
#include "core/formats/cassandra/reward_rules.hpp"

namespace boundscope::cassandra {

/// Turns T, O and R statements, as entry, row or matrix, into rules.
class TableReader {
public:
    TableReader(ReadContext& context, const Preamble& preamble) : context_(context), preamble_(preamble) {}

    void read(const Statement& statement);

    ProbabilityRules transitions;
    ProbabilityRules emissions;
    RewardRules rewards;

private:
    bool resolve_fields(const Statement& statement);
    bool read_keyword_body(const Statement& statement, ProbabilityRules& rules);
    bool has_right_count(const Statement& statement) const;
    std::optional<double> probability(std::string_view word) const;
    std::optional<double> reward(std::string_view value) const;
    void read_probabilities(const Statement& statement, ProbabilityRules& rules);
    void review_layout(const Statement& matrix, const SparseRows& listed) const;
    void read_rewards(const Statement& statement);
    std::uint32_t offset_of(std::string_view word) const {
        return static_cast<std::uint32_t>(context_.offset_of(word));
    }

    ReadContext& context_;
    const Preamble& preamble_;
    RewardRules::Key key_{};
};

}  // namespace boundscope::cassandra
