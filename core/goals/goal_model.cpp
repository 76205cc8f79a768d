#include "core/goals/goal_model.hpp"

#include <algorithm>

#include "core/model/margin.hpp"
#include "core/prover/components.hpp"
#include "core/solvers/state_partition.hpp"

namespace boundscope::goals {

GoalModel::GoalModel(ModelPtr posed, Objective objective, Budget& budget)
    : model_(std::move(posed)),
      objective_(std::move(objective)),
      open_(*model_, objective_),
      least_possible_(objective_.least_possible()),
      block_of_(model_->state_count(), no_index),
      places_(block_of_) {
    find_blocks(budget);
    std::size_t widest = 0;
    for (const std::vector<Index>& states : blocks_) widest = std::max(widest, states.size());
    for (const auto& [weight, belief] : model_->start()) {
        Belief going;
        for (std::size_t i = 0; i < belief.size(); ++i) {
            if (!objective_.has_ended(belief.indices[i]))
                going.push_back(belief.indices[i], belief.values[i]);
            ended_start_value_ += weight * belief.values[i] * objective_.terminal(belief.indices[i]);
        }
        const double mass = going.view().sum();
        for (double& probability : going.values) probability /= mass;
        starts_.push_back({weight * mass, std::move(going)});
        widest = std::max(widest, belief.size());
    }
    share_ = 4 * Margin(*model_, widest + starts_.size()).share();
}

void GoalModel::find_blocks(Budget& budget) {
    std::vector<std::vector<Index>> found = partition_states(*model_, budget, true);
    for (std::vector<Index>& states : found)
        std::erase_if(states, [&](Index state) { return objective_.has_ended(state); });
    std::erase_if(found, [](const std::vector<Index>& states) { return states.empty(); });
    for (Index number = 0; number < found.size(); ++number) {
        for (const Index state : found[number]) block_of_[state] = number;
    }

    SparseRows leads_to;
    std::vector<Index> last_seen(found.size(), no_index);
    for (Index number = 0; number < found.size(); ++number) {
        for (const Index state : found[number]) {
            for (Index action = 0; action < model_->action_count(); ++action) {
                for (const Index next : model_->transition(state, action).indices) {
                    if (block_of_[next] != no_index &&
                        std::exchange(last_seen[block_of_[next]], number) != number)
                        leads_to.push_back(block_of_[next], 1.0);
                }
            }
        }
        leads_to.end_row();
    }
    const Lists<Index> components = prover::strong_components(leads_to);
    for (const Index number : components.items()) {
        for (Index place = 0; place < found[number].size(); ++place) {
            block_of_[found[number][place]] = block_count();
            places_[found[number][place]] = place;
        }
        blocks_.push_back(std::move(found[number]));
    }
}

void GoalModel::list_offered(BeliefView belief, std::vector<Index>& offered) const {
    offered.clear();
    const bool are_all_safe = objective_.value_of_missing() >= 0.0;
    for (Index action = 0; action < model_->action_count(); ++action) {
        const auto is_safe = [&](Index state) { return open_.is_safe(state, action); };
        if (model_->is_available(belief.indices[0], action) &&
            (are_all_safe || std::ranges::all_of(belief.indices, is_safe)))
            offered.push_back(action);
    }
}

double GoalModel::reward_above(BeliefView belief, Index action) const {
    double total = 0.0;
    for (std::size_t i = 0; i < belief.size(); ++i)
        total += belief.values[i] * above(model_->reward(belief.indices[i], action));
    return total;
}

Index GoalModel::block_of(BeliefView belief) const {
    const Index first = block_of_[belief.indices[0]];
    return std::ranges::all_of(belief.indices, [&](Index state) { return block_of_[state] == first; })
               ? first
               : no_index;
}

BeliefView GoalModel::local(BeliefView belief, std::vector<Index>& places) const {
    places.resize(belief.size());
    for (std::size_t i = 0; i < belief.size(); ++i) places[i] = places_[belief.indices[i]];
    return {places, belief.values};
}

}  // namespace boundscope::goals
