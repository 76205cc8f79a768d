#include "core/experiment/unchanged_policy.hpp"

#include <algorithm>
#include <cmath>

#include "core/controllers/evaluate.hpp"
#include "core/controllers/search.hpp"
#include "core/experiment/blend.hpp"
#include "core/model/posing.hpp"

namespace boundscope {

UnchangedPolicy::UnchangedPolicy(const RunResult& result, Budget& budget)
    : home_(result.model), controller_(as_controller(*home_, result.objective(), result.policy, budget)) {}

std::optional<double> UnchangedPolicy::value_in(const ModelPtr& model, const Objective& objective,
                                                Budget& budget) const {
    const ModelPtr there = posed(model, objective);
    const std::vector<Index> actions = match_names(home_->actions(), there->actions());
    const std::vector<Index> observations = match_names(home_->observations(), there->observations());
    std::vector<AlphaVector> nodes;
    for (std::size_t number = 0; number < controller_->vector_count(); ++number) {
        const AlphaVector& old = controller_->vector(number);
        if (actions[old.action] == no_index) return std::nullopt;
        AlphaVector node{actions[old.action], nullptr};
        for (const auto& [observation, next] : old.successors) {
            if (observations[observation] != no_index)
                node.successors.push_back({observations[observation], next});
        }
        std::ranges::sort(node.successors, {}, &PolicyLink::observation);
        nodes.push_back(std::move(node));
    }
    // A start is told by its fully observed values, which may be others there.
    const auto visible_starts = [](const Pomdp& one) {
        std::vector<Index> values;
        for (const StartBelief& start : one.start())
            values.push_back(start.belief.indices[0] / (one.state_count() / one.parts().visible_count));
        return values;
    };
    if (visible_starts(*home_) != visible_starts(*there)) return std::nullopt;
    const Policy moved =
        Policy::bare_controller(there->state_count(), std::move(nodes), controller_->starts());
    const double reward = evaluate_controller(*there, objective, moved, budget).value;
    if (budget.exhausted() || reward == -std::numeric_limits<double>::infinity()) return std::nullopt;
    return there->in_file_terms(reward);
}

}  // namespace boundscope
