#include "core/model/margin.hpp"

#include <algorithm>

#include "core/model/belief_set.hpp"
#include "core/model/belief_update.hpp"

namespace boundscope {

Margin::Margin(const Pomdp& model, std::size_t widest_belief) {
    const RowShapes& rows = model.row_shapes();
    const std::size_t states = std::max(widest_belief, rows.widest_transition);
    const std::size_t observations =
        std::min<std::size_t>(model.observation_count(), states * states * rows.widest_emission);
    // A weight passes through at most six sums over states (the posterior, its mass, a mixture of up to twice
    // as many points, its rest and its value), one over observations, and the sums of two rows. Each term
    // costs one roundoff here and two in the checker. The factors leave a third of the margin to spare.
    const std::size_t roundings =
        32 * states + 8 * (observations + rows.widest_transition + rows.widest_emission) + 256;
    share_ = static_cast<double>(roundings) * unit_roundoff + 4 * rows.largest_defect +
             4 * BeliefSet::merged_difference;

    // Dropped masses are each below negligible_mass. There are under 1e12 of them in a backup, and no value
    // is over 1e15 rewards plus a terminal value.
    underflow_ =
        1e12 * negligible_mass *
        (1e15 * std::max(-model.min_reward(), model.max_reward()) + Objective::largest_terminal_size);
}

double Margin::reward_above(const Pomdp& model, BeliefView belief, Index action) const {
    double total = 0.0;
    for (std::size_t i = 0; i < belief.size(); ++i)
        total += belief.values[i] * above(model.reward(belief.indices[i], action));
    return total + underflow_;
}

std::vector<double> Margin::constants_above(double reward, double terminal,
                                            const Objective& objective) const {
    std::vector<double> constants{objective.is_finite() ? terminal : forever_above(reward, objective)};
    while (constants.size() < objective.layer_count()) {
        const double next = constants.back();
        constants.push_back(reward == 0.0 && next == 0.0
                                ? 0.0
                                : above(reward) + underflow_ + objective.discount() * above(next));
    }
    return constants;
}

std::vector<double> Margin::constants_below(double reward, double terminal,
                                            const Objective& objective) const {
    std::vector<double> constants = constants_above(-reward, -terminal, objective);
    for (double& constant : constants) constant = 0.0 - constant;
    return constants;
}

double Margin::forever_above(double reward, const Objective& objective) const {
    if (reward == 0.0) return 0.0;
    // Solves x = above(reward) + discount x above(x), with twice the margin for this line's own rounding.
    const double step = above(above(reward)) + 2 * underflow_;
    return step / (objective.decay() + (step > 0.0 ? -2 : 2) * share_);
}

double Margin::later_steps_above(double change, const Objective& objective) const {
    // Solves t = change + discount x (t + 3 x share x |t|), and leaves the change itself out.
    const double extra = (change > 0.0 ? 3 : -3) * share_ * objective.discount();
    return change * (objective.discount() + extra) / (objective.decay() - extra);
}

}  // namespace boundscope
