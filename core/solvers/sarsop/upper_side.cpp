#include "core/solvers/sarsop/upper_side.hpp"

namespace boundscope::sarsop {
namespace {

/// Below this, handing work to another thread costs more than it saves.
constexpr std::size_t least_sawtooth_work = 6000;

}  // namespace

UpperSide::UpperSide(const SolverSetup& setup, BeliefTree& tree, Budget& budget)
    : setup_(setup),
      tree_(tree),
      sawtooth_(*setup.blocks, tree, setup.unit_values()),
      updaters_{BeliefUpdater(setup.blocks->model()), BeliefUpdater(setup.blocks->model())},
      scratch_([] { return Sawtooth::Scratch(); }) {
    setup.for_each_member(budget, [&](BeliefView belief, std::span<const double> values) {
        sawtooth_.record(tree.reach(belief, std::ranges::max(values), no_index));
    });
}

void UpperSide::expand(Index id) {
    Node& node = tree_[id];
    if (!node.choices.empty()) return;
    const BeliefView belief = tree_.belief(id);
    std::vector<double> values = unit_values().mixed(belief);
    if (setup_.uses_all_points) {
        const std::vector<double> own =
            setup_.start_bound->quick_action_values(setup_.blocks->to_original(belief));
        std::ranges::transform(values, own, values.begin(), std::ranges::min);
    }
    node.choices.resize(values.size());
    for (Index action = 0; action < values.size(); ++action) {
        node.choices[action].reward = setup_.blocks->model().expected_reward(belief, action);
        node.choices[action].upper = values[action];
    }
}

Index UpperSide::back_up(Index id) {
    Node& node = tree_[id];
    const auto leader = [&] {
        return static_cast<Index>(std::ranges::max_element(node.choices, {}, &Choice::upper) -
                                  node.choices.begin());
    };
    Index best = no_index;
    std::size_t spare = 0;
    for (Index action = leader(); best == no_index || node.choices[action].upper > node.choices[best].upper;
         action = leader()) {
        const Outcomes& outcomes = updaters_.at(spare).outcomes(tree_.belief(id), action);
        refresh(node.choices[action], outcomes);
        if (best != no_index && node.choices[action].upper <= node.choices[best].upper) continue;
        best = action;
        best_outcomes_ = &outcomes;
        spare = 1 - spare;
    }
    if (node.choices[best].upper < node.upper) {
        node.upper = node.choices[best].upper;
        sawtooth_.record(id);
    }
    return best;
}

void UpperSide::refresh(Choice& choice, const Outcomes& outcomes) {
    choice.edges.resize(outcomes.size());
    const std::size_t unmet =
        std::min<std::size_t>(sawtooth_.log_length() - choice.points_met, sawtooth_.shelved_count());
    const std::size_t work_each =
        outcomes.posterior(0).size() * (4 + unmet / simd::tile_lanes / setup_.blocks->block_count());
    parallel_ranges(
        outcomes.size(), 1 + least_sawtooth_work / work_each, [&](std::size_t begin, std::size_t end) {
            for (std::size_t i = begin; i < end; ++i) {
                Edge& edge = choice.edges[i];
                if (edge.child != no_index) edge.upper = std::min(edge.upper, tree_[edge.child].upper);
                sawtooth_.tighten(outcomes.posterior(i), choice.points_met, edge, scratch_.local());
            }
        });
    choice.points_met = sawtooth_.log_length();
    work_ +=
        static_cast<double>(300 + outcomes.size() * (100 + 10 * outcomes.posterior(0).size() + work_each));
    double next = 0.0;
    for (std::size_t i = 0; i < outcomes.size(); ++i) next += outcomes.probability(i) * choice.edges[i].upper;
    choice.upper = std::min(choice.upper, choice.reward + setup_.blocks->discount() * next);
}

void UpperSide::compact_if_due(Budget& budget) {
    if (sawtooth_.shelved_count() < next_compaction_) return;
    sawtooth_.compact(budget);
    next_compaction_ = 256 + sawtooth_.shelved_count() * 7 / 5;
}

}  // namespace boundscope::sarsop
