#include "core/solvers/point_bound.hpp"

#include "core/bounds/mixture_columns.hpp"
#include "core/bounds/padding.hpp"
#include "core/lp/packing_lp.hpp"
#include "core/model/belief_update.hpp"

namespace boundscope {

void ValuedPoints::add(SolverPoint point, std::span<const double> action_values) {
    entry_count += point.belief.size();
    point.action = best_action(action_values);
    points.push_back(std::move(point));
    values.append(action_values);
}

void ValuedPoints::add_all(ValuedPoints other) {
    for (Index steps = 0; steps < state_values.size(); ++steps) {
        for (Index state = 0; state < state_values[steps].row_count(); ++state)
            tighten_state(state, steps, other.state_values[steps][state]);
    }
    for (std::size_t i = 0; i < other.points.size() && entry_count < 2 * most_entries; ++i)
        add(std::move(other.points[i]), other.values[i]);
}

void ValuedPoints::tighten_state(Index state, Index steps, std::span<const double> action_values) {
    QTable& table = state_values[steps];
    for (Index action = 0; action < action_values.size(); ++action)
        table.set(state, action, std::min(table[state][action], action_values[action]));
}

PointBound::PointBound(TableBoundPtr start_bound, std::shared_ptr<const ValuedPoints> known)
    : start_bound_(std::move(start_bound)),
      known_(std::move(known)),
      gains_(0, known_->values.action_count(), 0.0) {
    QTable table = known_->state_values[start_bound_->steps()];
    const Index state_count = start_bound_->model().state_count();
    for (Index number = 0; number < known_->points.size(); ++number) {
        if (known_->points[number].steps != start_bound_->steps()) continue;
        std::vector<double> gains = table.mixed(known_->points[number].belief);
        std::ranges::transform(gains, known_->values[number], gains.begin(), std::minus());
        gains_.append(gains);
        table.append(known_->values[number]);
        points_.push_back(number);
    }
    pad_table(
        table, state_count, [&](Index row) { return point_at(row - state_count); }, start_bound_->margin(),
        values_);
}

std::vector<double> PointBound::mixed(SparseView weights) const {
    return mixed_above(values_, weights, start_bound_->margin());
}

std::vector<SparseVector> PointBound::mixtures_for(BeliefView belief) const {
    constexpr double least_useful_weight = 1e-9;
    const Index state_count = start_bound_->model().state_count();
    MixtureColumns program(state_count);
    program.set_states(belief.indices);
    SparseVector largest_weights;
    for (Index point = 0; point < points_.size(); ++point) {
        const BeliefView member = point_at(point);
        double weight = 1.0;
        for (std::size_t i = 0; i < member.size() && weight > least_useful_weight; ++i) {
            const Index row = program.rows()[member.indices[i]];
            weight = row == no_index ? 0.0 : std::min(weight, belief.values[row] / member.values[i]);
        }
        if (weight > least_useful_weight) largest_weights.push_back(point, weight);
    }

    std::vector<SparseVector> mixtures(values_.action_count());
    PackingLp lp(LpEngine::Auto);
    for (Index action = 0; action < mixtures.size(); ++action) {
        std::vector<std::pair<double, Index>> ranked;
        for (std::size_t i = 0; i < largest_weights.size(); ++i) {
            const Index point = largest_weights.indices[i];
            if (gains_[point][action] > 0.0)
                ranked.emplace_back(-largest_weights.values[i] * gains_[point][action], point);
        }
        const std::size_t count = std::min(ranked.size(), shared_tuning.most_result_columns);
        std::ranges::partial_sort(ranked, ranked.begin() + static_cast<std::ptrdiff_t>(count));
        program.clear();
        std::vector<double> gains;
        for (const auto& [score, point] : std::span(ranked).first(count)) {
            program.add(state_count + point, point_at(point));
            gains.push_back(gains_[point][action]);
        }
        lp.load(program.columns(), belief.size());
        program.write_mixture(lp.solve({&program.columns(), belief.values, gains, {}, {}}), mixtures[action]);
    }
    return mixtures;
}

std::vector<double> PointBound::action_values(BeliefView belief) const {
    std::vector<double> values = start_bound_->quick_action_values(belief);
    for (const SparseVector& mixture : mixtures_for(belief)) {
        std::ranges::transform(values, mixed(mixture), values.begin(), std::ranges::min);
    }
    return values;
}

BackupBranch PointBound::branch_for(BeliefView posterior) const {
    const std::vector<SparseVector> mixtures = mixtures_for(posterior);
    std::vector<double> values(mixtures.size());
    for (std::size_t action = 0; action < values.size(); ++action)
        values[action] = mixed(mixtures[action])[action];
    BackupBranch branch;
    branch.posterior = Belief::copy_of(posterior);
    branch.next_action = best_action(values);
    branch.value = values[branch.next_action];
    const SparseVector& mixture = mixtures[branch.next_action];
    const Index state_count = start_bound_->model().state_count();
    for (std::size_t i = 0; i < mixture.size(); ++i) {
        const Index row = mixture.indices[i];
        const bool is_unit = row < state_count;
        branch.members.push_back({is_unit ? Origin{Origin::Kind::Unit, row}
                                          : Origin{Origin::Kind::SolverPoint, points_[row - state_count]},
                                  is_unit ? Belief::unit(row) : Belief::copy_of(point_at(row - state_count)),
                                  mixture.values[i], values_[row][branch.next_action]});
    }
    return branch;
}

Backup PointBound::explain(BeliefView belief, Index action) const {
    BeliefUpdater updater(start_bound_->model());
    const Outcomes& outcomes = updater.outcomes(belief, action);
    std::optional<PointBound> next;
    if (start_bound_->steps() > 0) next.emplace(start_bound_->layer(start_bound_->steps() - 1), known_);
    std::vector<BackupBranch> branches;
    for (std::size_t i = 0; i < outcomes.size(); ++i) {
        BackupBranch& branch =
            branches.emplace_back((next ? *next : *this).branch_for(outcomes.posterior(i)));
        branch.observation = outcomes.observation(i);
        branch.probability = outcomes.probability(i);
    }
    Backup by_points = start_bound_->backup_of(belief, action, std::move(branches));
    if (by_points.value <= start_bound_->quick_action_values(belief)[action]) return by_points;
    return start_bound_->explain(belief, action);
}

}  // namespace boundscope
