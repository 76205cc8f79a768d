#include "core/goals/goal_bound.hpp"

#include <algorithm>

#include "core/goals/upper/weighing.hpp"
#include "core/model/margin.hpp"

namespace boundscope::goals {

/// Holds the scratch space of one question.
class GoalBound::Explainer {
public:
    Explainer(const GoalBound& bound, BeliefView belief)
        : bound_(bound),
          table_(bound.table_),
          problem_(table_.problem()),
          share_(problem_.share() + 4 * Margin(problem_.model(), belief.size()).share()),
          updater_(problem_.model()),
          inner_updater_(problem_.model()),
          interpolator_(table_, LpEngine::Auto, nullptr) {}

    /// The sum of weight x Q(row, action), padded.
    double mixed(SparseView weights, Index action) const {
        double total = 0.0;
        for (std::size_t k = 0; k < weights.size(); ++k) {
            const double value = value_at(weights.indices[k], action);
            if (value == -infinite) return value;
            total += weights.values[k] * (value + share_ * std::abs(value));
        }
        return total;
    }

    /// The bound's own mixture for a belief, or its states where they are lower.
    std::pair<double, Mixture> lowest(BeliefView belief, Index action, const Mixture& fixed) {
        std::pair<double, Mixture> lowest{mixed(belief, action), Mixture::copy_of(belief)};
        if (std::ranges::min(belief.values) < least_probability * least_probability) return lowest;
        const auto offer = [&](Mixture mixture) {
            if (mixture.size() == 0) return;
            const double value = mixed(mixture, action) + table_.doubt(belief);
            if (value < lowest.first) lowest = {value, std::move(mixture)};
        };
        offer(fixed);
        if (const Index row = row_of(belief); row != no_index && bound_.kind_ != BoundKind::Tib)
            offer(SparseVector::unit(row));
        if (bound_.kind_ >= BoundKind::Otib && lowest.first > -infinite)
            offer(interpolator_.best(belief, action, {}, 8));
        return lowest;
    }

    Backup explain(BeliefView belief, Index action) {
        Backup backup{action,
                      problem_.model().expected_reward(belief, action),
                      1.0,
                      problem_.reward_above(belief, action),
                      {}};
        if (bound_.kind_ > BoundKind::Fib) {
            add_observed(belief, 1.0, std::nullopt, backup);
        } else if (bound_.kind_ == BoundKind::Fib) {
            for (std::size_t i = 0; i < belief.size(); ++i)
                add_observed(Belief::unit(belief.indices[i]), belief.values[i], belief.indices[i], backup);
        } else {
            const BeliefView next = updater_.predict(belief, action);
            for (std::size_t i = 0; i < next.size(); ++i)
                add_branch(Belief::unit(next.indices[i]), {},
                           {next.indices[i], std::nullopt, next.values[i], {}, 0, 0.0, {}}, backup);
        }
        backup.value = std::isnan(backup.value)
                           ? -infinite
                           : std::min(backup.value, problem_.objective().most_possible());
        return backup;
    }

    Index row_of(BeliefView belief) const {
        const std::optional<Index> point = bound_.points_.find(belief);
        return point ? bound_.rows_[*point] : no_index;
    }

private:
    double value_at(Index row, Index action) const {
        const std::span<const Index> states = table_.belief(row).indices;
        if (problem_.objective().has_ended(states[0])) return problem_.objective().terminal(states[0]);
        if (std::ranges::any_of(states, [&](Index state) { return !problem_.open().is_safe(state, action); }))
            return -infinite;
        return unless_hopeless(table_.value(
            row, table_.is_open(row, action) ? action : problem_.model().action_taken(states[0], action)));
    }

    void add_observed(BeliefView belief, double weight, std::optional<Index> revealed, Backup& backup) {
        const Outcomes& outcomes = updater_.outcomes(belief, backup.action);
        for (std::size_t k = 0; k < outcomes.size(); ++k) {
            const BeliefView posterior = outcomes.posterior(k);
            Mixture fixed;
            if (bound_.kind_ == BoundKind::Tib) {
                fixed = delayed_mixture(table_, belief, backup.action, outcomes.observation(k), posterior,
                                        inner_updater_, [&](BeliefView next) { return row_of(next); });
            } else if (bound_.kind_ == BoundKind::Ctib) {
                fixed = interpolator_.single(posterior, most_weight);
            } else if (bound_.kind_ == BoundKind::Etib) {
                fixed = interpolator_.best(posterior, most_entropy, {}, 8);
            }
            add_branch(posterior, fixed,
                       {revealed, outcomes.observation(k), weight * outcomes.probability(k), {}, 0, 0.0, {}},
                       backup);
        }
    }

    void add_branch(BeliefView posterior, const Mixture& fixed, BackupBranch branch, Backup& backup) {
        branch.posterior = Belief::copy_of(posterior);
        Mixture mixture;
        for (Index action = 0; action < table_.action_count(); ++action) {
            const auto is_offered = [&](Index state) { return problem_.model().is_available(state, action); };
            if (std::ranges::none_of(posterior.indices, is_offered)) continue;
            if (mixture.size() > 0 && mixed(posterior, action) <= branch.value) continue;
            auto [value, weights] = lowest(posterior, action, fixed);
            if (mixture.size() > 0 && value <= branch.value) continue;
            branch.value = value;
            branch.next_action = action;
            mixture = std::move(weights);
        }
        for (std::size_t j = 0; j < mixture.size(); ++j) {
            const Index row = mixture.indices[j];
            const Origin origin = row < table_.state_count() ? Origin{Origin::Kind::Unit, row}
                                                             : bound_.origins_[row - table_.state_count()];
            branch.members.push_back({origin, Belief::copy_of(table_.belief(row)), mixture.values[j],
                                      mixed(SparseVector::unit(row), branch.next_action)});
        }
        backup.value += branch.probability * branch.value;
        backup.branches.push_back(std::move(branch));
    }

    const GoalBound& bound_;
    const PointTable& table_;
    const GoalModel& problem_;
    double share_;
    BeliefUpdater updater_;
    BeliefUpdater inner_updater_;
    Interpolator interpolator_;
};

GoalBound::GoalBound(PointTable table, BoundKind kind, Index member_count)
    : table_(std::move(table)), kind_(kind), member_count_(member_count) {
    for (Index row = table_.state_count(); row < table_.row_count(); ++row) {
        if (points_.insert(table_.belief(row)).is_new) rows_.push_back(row);
        origins_.push_back({Origin::Kind::SolverPoint, row - table_.state_count()});
    }
    const Pomdp& model = table_.problem().model();
    const auto note = [&](BeliefView belief, Origin origin) {
        const std::optional<Index> point = belief.size() > 1 ? points_.find(belief) : std::nullopt;
        if (point && rows_[*point] < member_count_) origins_[rows_[*point] - table_.state_count()] = origin;
    };
    BeliefUpdater updater(model);
    for (Index state = table_.state_count(); member_count_ > table_.state_count() && state-- > 0;) {
        for (Index action = table_.action_count(); action-- > 0;) {
            if (!table_.is_open(state, action)) continue;
            const Outcomes& outcomes = updater.outcomes(table_.belief(state), action);
            for (std::size_t k = 0; k < outcomes.size(); ++k)
                note(outcomes.posterior(k), {Origin::Kind::OneStep, state, action, outcomes.observation(k)});
        }
    }
    for (Index start = 0; start < model.start().size(); ++start)
        note(table_.problem().starts()[start].belief, {Origin::Kind::Start, start});
}

std::vector<double> GoalBound::action_values(BeliefView belief) const {
    Explainer explainer(*this, belief);
    const Index row = explainer.row_of(belief);
    std::vector<double> values;
    for (Index action = 0; action < table_.action_count(); ++action) {
        double value =
            explainer.lowest(belief, action, row == no_index ? Mixture() : SparseVector::unit(row)).first;
        if (kind_ > BoundKind::Fib && value > -infinite)
            value = std::min(value, explainer.explain(belief, action).value);
        values.push_back(std::min(value, table_.problem().objective().most_possible()));
    }
    return values;
}

Backup GoalBound::explain(BeliefView belief, Index action) const {
    return Explainer(*this, belief).explain(belief, action);
}

}  // namespace boundscope::goals
