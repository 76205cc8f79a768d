#include "core/goals/upper/settling.hpp"

#include <algorithm>
#include <numeric>

#include "core/goals/tuning.hpp"
#include "core/goals/upper/end_components.hpp"
#include "core/goals/upper/flattening.hpp"

namespace boundscope::goals {
namespace {

/// Finds where the mixtures inside end components may leak to.
///
/// A component of a quotient stands for those that were collapsed into it before. Their leaks are ways out of
/// it already, but a node that is newly inside may lead to one of their posteriors, and the other way round.
class LeakFinder {
public:
    LeakFinder(const UpperGraph& graph, const Flattening& flat, ExactLoops& loops)
        : graph_(graph), flat_(flat), loops_(loops) {}

    Leaks leaks_of(const Relaxation& relaxation, const EndComponents& components, Index number) {
        targets_.clear();
        std::vector<Index> nodes;
        for (const Index vertex : components.members[number]) {
            for (Index choice = relaxation.first_choices[vertex];
                 choice < relaxation.first_choices[vertex + 1]; ++choice) {
                if (!components.is_inside[choice] || relaxation.choices[choice].tag == no_index) continue;
                const Flattening::Meaning meaning = flat_.meaning(relaxation.choices[choice]);
                if (meaning.action == no_index) {
                    nodes.push_back(meaning.owner);
                } else if (meaning.mixture != no_index) {
                    note_mixture(meaning);
                }
            }
        }
        close_steps(nodes);

        std::ranges::sort(targets_);
        targets_.erase(std::unique(targets_.begin(), targets_.end()), targets_.end());
        Leaks leaks{graph_.problem().objective().is_probability() ? 0.0 : hopeless, {}};
        for (const std::size_t place : targets_) {
            if (flat_.vertex_of_entry(place) != no_index) {
                leaks.vertices.push_back(flat_.vertex_of_entry(place));
            } else {
                leaks.constant = std::max(leaks.constant, graph_.table().values()[place]);
            }
        }
        return leaks;
    }

private:
    void leak(Index id, Index action) {
        for (const Index state : graph_.belief(id).indices)
            targets_.push_back(graph_.table().place(state, action));
    }

    void note_mixture(Flattening::Meaning meaning) {
        const bool is_whole = meaning.mixture == 0 && graph_.posterior(meaning.owner).is_whole_point;
        if (!is_whole || inexactly_reached_.contains(meaning.owner))
            return leak(meaning.owner, meaning.action);
        actions_by_point_[meaning.owner].push_back(meaning.action);
    }

    void close_steps(std::span<const Index> nodes) {
        std::vector<proof::Step> steps;
        std::vector<Index> reached;
        for (const Index id : nodes) {
            const Node& node = graph_.nodes()[id];
            for (const Branch& branch : graph_.branches(node)) {
                if (actions_by_point_.contains(branch.posterior)) {
                    steps.push_back({graph_.posterior(branch.posterior).point, node.row, node.action,
                                     branch.observation});
                    reached.push_back(branch.posterior);
                } else if (branch.posterior >= graph_.table().state_count()) {
                    inexactly_reached_.insert(branch.posterior);
                }
            }
        }
        const std::vector<bool> are_exact = loops_.close(steps);
        for (std::size_t i = 0; i < steps.size(); ++i) {
            if (are_exact[i]) continue;
            inexactly_reached_.insert(reached[i]);
            for (const Index action : actions_by_point_[reached[i]]) leak(reached[i], action);
        }
    }

    const UpperGraph& graph_;
    const Flattening& flat_;
    ExactLoops& loops_;
    /// Places in the table.
    std::vector<std::size_t> targets_;
    /// Of the posteriors in end components: the actions that stay there by their point, and those that a step
    /// within leads to which is not known to be exact.
    std::map<Index, std::vector<Index>> actions_by_point_;
    std::set<Index> inexactly_reached_;
};

/// Collapses end components until none is left, and lowers the values of what remains.
Lowered lower_around_loops(Relaxation& whole, LeakFinder finder, const Lowering& how, Budget& budget) {
    std::vector<Index> stand_ins(whole.vertex_count());
    std::iota(stand_ins.begin(), stand_ins.end(), 0);
    const auto size = static_cast<double>(whole.edges.entry_count() + whole.vertex_count());
    double work = 80 * size;
    std::optional<Relaxation> quotient;
    while (!budget.exhausted()) {
        const Relaxation& current = quotient ? *quotient : whole;
        const EndComponents components = end_components(current, budget);
        if (components.members.empty()) break;
        std::vector<Leaks> leaks;
        for (Index number = 0; number < components.members.size(); ++number)
            leaks.push_back(finder.leaks_of(current, components, number));
        quotient = collapsed(current, components, leaks, stand_ins);
        work += 80 * size;
    }
    if (budget.exhausted()) return {work, false};
    Lowered lowered = lower_values(quotient ? *quotient : whole, how, budget);
    for (Index vertex = 0; quotient && vertex < whole.vertex_count(); ++vertex)
        whole.values[vertex] = std::min(whole.values[vertex], quotient->values[stand_ins[vertex]]);
    lowered.work += work;
    return lowered;
}

Lowered settle_posteriors(UpperGraph& graph, ExactLoops& loops, std::span<const Index> posteriors,
                          bool is_whole, double gap, bool solves, Budget& budget) {
    const bool has_gap = gap > 0.0 && gap < infinite;
    const Lowering how{graph.problem().share(), has_gap ? tuning.sweep_share_of_gap * gap : 0.0, solves};
    Flattening flat(graph, posteriors, is_whole, has_gap ? tuning.frozen_gaps * gap : infinite);
    Relaxation& relaxation = flat.relaxation();
    Lowered lowered = lower_around_loops(relaxation, LeakFinder(graph, flat, loops), how, budget);
    lowered.work += static_cast<double>(graph.table().values().size() + graph.posterior_count());

    PointTable& table = graph.table();
    for (std::size_t i = 0; i < flat.entries().size(); ++i)
        table.lower(flat.entries()[i], relaxation.values[posteriors.size() + i]);
    const std::vector<Index> chosen = greedy_choices(relaxation, how.share);
    for (std::size_t vertex = 0; vertex < posteriors.size(); ++vertex) {
        if (chosen[vertex] != no_index)
            graph.set_value(posteriors[vertex], relaxation.values[vertex],
                            flat.meaning(relaxation.choices[chosen[vertex]]).action);
    }
    if (is_whole) {
        table.refresh();
    } else {
        for (const std::size_t place : flat.entries()) table.refresh_gain(place);
    }
    return lowered;
}

}  // namespace

Lowered settle(UpperGraph& graph, ExactLoops& loops, double gap, bool solves, Budget& budget) {
    std::vector<Index> all;
    for (Index id = 0; id < graph.posterior_count(); ++id) {
        if (!graph.problem().has_ended(graph.belief(id))) all.push_back(id);
    }
    return settle_posteriors(graph, loops, all, true, gap, solves, budget);
}

Lowered settle_part(UpperGraph& graph, ExactLoops& loops, std::span<const Index> posteriors, double gap,
                    Budget& budget) {
    return settle_posteriors(graph, loops, posteriors, false, gap, false, budget);
}

}  // namespace boundscope::goals
