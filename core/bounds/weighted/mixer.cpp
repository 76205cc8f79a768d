#include "core/bounds/weighted/mixer.hpp"

namespace boundscope {

SupportIndex::SupportIndex(const OneStepBeliefs& members)
    : members_(members),
      supports_by_first_state_(members.state_count()),
      members_by_support_(members.members().support_count()),
      entropies_(members.size(), 0.0) {
    for (Index member = members.state_count(); member < members.size(); ++member) {
        const Index support = members.members().support_of(member);
        if (members_by_support_[support].empty()) {
            supports_by_first_state_[members[member].indices.front()].push_back(support);
        }
        members_by_support_[support].push_back(member);
        entropies_[member] = entropy(members[member]);
    }
}

void SupportIndex::members_inside(std::span<const Index> support, std::span<const Index> rows,
                                  std::vector<Index>& found) const {
    found.clear();
    for (const Index first : support) {
        for (const Index candidate : supports_by_first_state_[first]) {
            const auto is_inside = [&](Index state) { return rows[state] != no_index; };
            if (!std::ranges::all_of(members_.members().support(candidate), is_inside)) continue;
            found.insert(found.end(), members_by_support_[candidate].begin(),
                         members_by_support_[candidate].end());
        }
    }
    std::sort(found.begin(), found.end());
}

Mixer::Mixer(const SupportIndex& index, const QTable& values, LpEngine engine, Budget* budget)
    : index_(index),
      values_(values),
      lp_(engine, budget),
      program_(index.members().state_count()),
      value_gains_(values.action_count()) {}

void Mixer::select(BeliefView posterior) {
    posterior_ = posterior;
    if (!std::ranges::equal(program_.states(), posterior.indices)) load_columns();
}

void Mixer::load_columns() {
    program_.set_states(posterior_.indices);
    index_.members_inside(program_.states(), program_.rows(), candidates_);
    entropy_gains_.clear();
    for (const Index member : candidates_) {
        program_.add(member, index_.members()[member]);
        entropy_gains_.push_back(index_.entropy_of(member));
    }
    for (std::vector<double>& gains : value_gains_) gains.clear();
    lp_.load(program_.columns(), posterior_.size());
}

SparseView Mixer::itself() {
    mixture_.clear();
    const std::optional<Index> member =
        candidates_.empty() ? std::nullopt : index_.members().find(posterior_);
    if (member) mixture_.push_back(*member, 1.0);
    return mixture_;
}

SparseView Mixer::closest() {
    if (candidates_.empty()) return units();
    if (!itself().empty()) return mixture_;
    const PackingSolution& solution =
        lp_.closest_column({&program_.columns(), posterior_.values, {}, {}, {}});
    // A unit belief is a member too, and may be the closest.
    const bool is_unit = solution.weights.view().sum() < std::ranges::max(posterior_.values);
    return is_unit ? units() : as_mixture(solution);
}

SparseView Mixer::most_entropy() {
    if (candidates_.empty()) return units();
    if (!itself().empty()) return mixture_;
    return as_mixture(lp_.solve({&program_.columns(), posterior_.values, entropy_gains_, {}, {}}));
}

SparseView Mixer::lowest_value(Index action, SparseView hint) {
    if (candidates_.empty()) return units();
    hint_.clear();
    for (std::size_t i = 0; i < hint.size(); ++i) {
        if (hint.indices[i] < index_.members().state_count()) continue;
        const auto column = std::ranges::lower_bound(candidates_, hint.indices[i]) - candidates_.begin();
        hint_.push_back(static_cast<Index>(column), hint.values[i]);
    }
    return as_mixture(lp_.solve({&program_.columns(), posterior_.values, value_gains(action), {}, hint_}));
}

/// What a member saves over its own unit beliefs.
std::span<const double> Mixer::value_gains(Index action) {
    std::vector<double>& gains = value_gains_[action];
    if (!gains.empty()) return gains;
    for (const Index member : candidates_) {
        const BeliefView belief = index_.members()[member];
        double gain = -values_[member][action];
        for (std::size_t i = 0; i < belief.size(); ++i)
            gain += belief.values[i] * values_[belief.indices[i]][action];
        gains.push_back(gain);
    }
    return gains;
}

SparseView Mixer::as_mixture(const PackingSolution& solution) {
    program_.write_mixture(solution, mixture_);
    return mixture_;
}

}  // namespace boundscope
