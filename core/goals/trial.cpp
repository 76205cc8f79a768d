#include "core/goals/trial.hpp"

#include <algorithm>

#include "core/goals/tuning.hpp"
#include "core/goals/upper/weighing.hpp"

namespace boundscope::goals {

Trials::Trials(UpperGraph& graph, LowerSide& lower, std::uint64_t seed)
    : graph_(graph), lower_(lower), interpolator_(graph.table(), LpEngine::Auto, nullptr), random_(seed) {}

double Trials::gap_at(Index id) const {
    const double gap = graph_.posterior(id).value - lower_.pool().best(graph_.belief(id)).value;
    return std::isfinite(gap) ? gap : 1e6 * graph_.table().magnitude();
}

Index Trials::draw(std::span<const Branch> branches, double narrow) {
    std::vector<double> weights;
    for (const Branch& branch : branches) {
        const bool is_on_path = std::ranges::count(path_, branch.posterior) > 0;
        weights.push_back(is_on_path ? 0.0
                                     : branch.probability * std::max(gap_at(branch.posterior) - narrow, 0.0));
        work_ +=
            lower_.pool().search_work(graph_.belief(branch.posterior)) + static_cast<double>(path_.size());
    }
    if (std::ranges::none_of(weights, [](double weight) { return weight > 0.0; })) return no_index;
    return branches[std::discrete_distribution<std::size_t>(weights.begin(), weights.end())(random_)]
        .posterior;
}

void Trials::back_up(Index id, Budget& budget) {
    const Index row = graph_.posterior(id).point;
    for (Index action = 0; row != no_index && action < graph_.table().action_count() && !budget.exhausted();
         ++action) {
        if (!graph_.table().is_open(row, action)) continue;
        const Node node = graph_.expand(row, action);
        for (const Branch& branch : graph_.branches(node)) {
            tighten(graph_, branch.posterior, 2, [&](Index next, std::span<const Mixture>) {
                return interpolator_.single(graph_.belief(branch.posterior), next);
            });
            work_ += 500 + 30.0 * static_cast<double>(graph_.belief(branch.posterior).size());
        }
        graph_.revalue(node);
    }
    if (row != no_index) graph_.table().refresh(row);
    graph_.revalue(id);
}

std::size_t Trials::run(double gap, Budget& budget) {
    const Index points_before = graph_.table().point_count();
    const double finite_gap = std::min(gap, graph_.table().magnitude());
    const double narrow = std::uniform_real_distribution<double>(0.0, 0.9)(random_) * finite_gap;
    const double light =
        random_() % 8 == 0 ? 0.0 : 1e-3 * tuning.light_share_of_gap * finite_gap / graph_.table().magnitude();
    std::vector<Branch> starts;
    for (std::size_t i = 0; i < graph_.starts().size(); ++i) {
        if (graph_.starts()[i] != no_index)
            starts.push_back({0, graph_.starts()[i], graph_.problem().starts()[i].weight});
    }
    path_.clear();
    work_ += 500;
    for (Index id = draw(starts, 0.0); id != no_index && path_.size() < longest_ && !budget.exhausted();) {
        path_.push_back(id);
        const Index settled_action = graph_.posterior(id).action;
        graph_.give_point(id, light);
        back_up(id, budget);
        const Posterior& posterior = graph_.posterior(id);
        if (posterior.point == no_index || posterior.action == no_index || budget.exhausted()) break;
        // Among ties, settling has found the action that gets somewhere.
        const double tied = posterior.value - 1e-3 * finite_gap;
        const bool keeps = graph_.valuation(id, settled_action).value >= tied;
        const Index action = random_() % 20 == 0
                                 ? graph_.open_actions(id)[random_() % graph_.open_actions(id).size()]
                             : keeps ? settled_action
                                     : posterior.action;
        id = draw(graph_.branches(*graph_.node(posterior.point, action)), narrow);
    }
    const std::size_t affordable = 20 + 2 * std::size_t{graph_.problem().block_count()} + ++trial_count_ / 4;
    if (path_.size() == longest_)
        longest_ = std::min({longest_ + 1 + longest_ / 10, affordable, tuning.longest_walk});
    for (; !path_.empty() && !budget.exhausted(); path_.pop_back()) {
        back_up(path_.back(), budget);
        lower_.offer(graph_.belief(path_.back()));
    }
    lower_.update_start();
    return graph_.table().point_count() - points_before;
}

}  // namespace boundscope::goals
