#include "core/formats/cassandra/reward_rules.hpp"

#include <algorithm>

#include "core/support/exact_sum.hpp"

namespace boundscope::cassandra {
namespace {

/// Summed without rounding, so that a huge penalty beside a small reward, or overridden by it, costs no
/// digits.
class WeightedMean {
public:
    void clear() {
        terms_.clear();
        is_constant_ = true;
    }
    void add(double weight, double value) {
        is_constant_ = is_constant_ && (terms_.empty() || value == terms_.front().second);
        terms_.emplace_back(weight, value);
    }

    /// A value that is the same everywhere stays exact.
    double value_or(double without_terms) {
        if (is_constant_) return terms_.empty() ? without_terms : terms_.front().second;
        total_.clear();
        weight_.clear();
        for (const auto& [weight, value] : terms_) {
            total_.add_product(weight, value);
            weight_.add(weight);
        }
        // The draft of a model with errors may have a row that is no distribution.
        return std::abs(weight_.value() - 1.0) < 1e-9 ? total_.value() / weight_.value() : total_.value();
    }

private:
    std::vector<std::pair<double, double>> terms_;
    bool is_constant_ = true;
    ExactSum total_;
    ExactSum weight_;
};

}  // namespace

void RewardRules::add(const Key& key, double value) {
    unsigned pattern = 0;
    for (unsigned field = 0; field < 4; ++field) pattern |= (key.at(field) == any_index ? 0U : 1U) << field;
    const std::size_t depth = pattern >= 8 ? 2 : pattern / 4;
    if (std::ranges::count(patterns_.at(depth), pattern) == 0) patterns_.at(depth).push_back(pattern);
    const Rule rule{key, value, ++count_};
    last_orders_.at(depth) = count_;
    if (const auto known = find(key)) {
        rules_[*known] = rule;
        return;
    }
    index_.insert(hash_words(key), static_cast<Index>(rules_.size()));
    rules_.push_back(rule);
}

std::optional<Index> RewardRules::find(const Key& key) const {
    return index_.find(hash_words(key), [&](Index id) { return rules_[id].key == key; });
}

const RewardRules::Rule* RewardRules::last_match(const Key& key, std::size_t depth, const Rule* best) const {
    for (const unsigned pattern : patterns_.at(depth)) {
        Key masked = key;
        for (unsigned field = 0; field < 4; ++field) {
            if ((pattern >> field & 1U) == 0) masked.at(field) = any_index;
        }
        const auto found = find(masked);
        if (found && rules_[*found].order > best->order) best = &rules_[*found];
    }
    return best;
}

double RewardRules::expectation(const PomdpParts& parts, Index action, Index state) const {
    static constexpr Rule unset{{}, 0.0, 0};
    const Rule* for_state = last_match({action, state, 0, 0}, 0, &unset);
    if (for_state->order >= std::max(last_orders_[1], last_orders_[2])) return for_state->value;

    const std::size_t first_row = std::size_t{action} * parts.states.size();
    const SparseView transition = parts.transitions[first_row + state];
    thread_local WeightedMean over_states;
    thread_local WeightedMean over_observations;
    over_states.clear();
    for (std::size_t i = 0; i < transition.size(); ++i) {
        const Index next = transition.indices[i];
        const Rule* for_next = last_match({action, state, next, 0}, 1, for_state);
        const SparseView emission =
            for_next->order >= last_orders_[2] ? SparseView() : parts.emissions[first_row + next];
        over_observations.clear();
        for (std::size_t j = 0; j < emission.size(); ++j)
            over_observations.add(emission.values[j],
                                  last_match({action, state, next, emission.indices[j]}, 2, for_next)->value);
        over_states.add(transition.values[i], over_observations.value_or(for_next->value));
    }
    return over_states.value_or(for_state->value);
}

std::vector<double> RewardRules::expectations(ReadContext& context, const PomdpParts& parts) const {
    std::vector<double> rewards;
    rewards.reserve(std::size_t{parts.states.size()} * parts.actions.size());
    for (Index state = 0; state < parts.states.size(); ++state) {
        for (Index action = 0; action < parts.actions.size(); ++action) {
            context.poll(1.0);
            rewards.push_back(expectation(parts, action, state));
        }
    }
    return rewards;
}

}  // namespace boundscope::cassandra
