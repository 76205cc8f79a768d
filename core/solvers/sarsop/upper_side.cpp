#include "core/solvers/sarsop/upper_side.hpp"

#include "core/solvers/sarsop/tree_proof.hpp"
#include "core/solvers/sarsop/tuning.hpp"

namespace boundscope::sarsop {

UpperSide::UpperSide(const SolverSetup& setup, BeliefTree& tree, std::span<const Index> roots, Budget& budget)
    : setup_(setup),
      tree_(tree),
      roots_(roots),
      ledger_(setup),
      updaters_{BlockUpdater(*setup.blocks), BlockUpdater(*setup.blocks)},
      scratch_([] { return Sawtooth::Scratch(); }),
      value_(setup.start->value) {
    for (const Index root : roots) start_values_.push_back(tree[root].upper);
    for (QTable& values : setup.unit_values()) sawteeth_.emplace_back(*setup.blocks, tree, std::move(values));
    // With a horizon there would be a point for every member and step. New nodes still start from the bound.
    if (setup.blocks->objective().is_finite()) return;
    setup.for_each_member(budget, [&](BeliefView belief) {
        const Index id = tree.reach(belief, 0, std::numeric_limits<double>::infinity(), no_index);
        tree[id].upper = tree[id].proven = std::ranges::max(setup.start_values(tree.belief(id), 0));
        sawteeth_[0].record(id);
    });
}

double UpperSide::value() const {
    return std::min(value_, ledger_.settled_value());
}

void UpperSide::expand(Index id) {
    Node& node = tree_[id];
    if (!node.choices.empty()) return;
    const BlockModel& blocks = *setup_.blocks;
    const BeliefView belief = tree_.belief(id);
    std::vector<double> values = unit_values(node.steps).mixed(belief);
    const double least_margin = sawteeth_[node.steps].padded(0.0, belief) + blocks.margin().underflow();
    for (double& value : values) value = blocks.margin().above(value) + least_margin;
    if (setup_.uses_all_points)
        std::ranges::transform(values, setup_.start_values(belief, node.steps), values.begin(),
                               std::ranges::min);
    node.choices.resize(values.size());
    for (Index action = 0; action < values.size(); ++action) {
        node.choices[action].reward = blocks.margin().reward_above(blocks.model(), belief, action);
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
        const BlockOutcomes& outcomes = updaters_.at(spare).outcomes(tree_.belief(id), action);
        refresh(node.choices[action], outcomes,
                sawteeth_[setup_.blocks->objective().steps_after(node.steps)]);
        if (best != no_index && node.choices[action].upper <= node.choices[best].upper) continue;
        best = action;
        best_outcomes_ = &outcomes;
        spare = 1 - spare;
    }
    conclude(id, node.choices[best].upper);
    return best;
}

void UpperSide::conclude(Index id, double largest) {
    Node& node = tree_[id];
    node.proven = std::min(node.proven, largest);
    // A belief that its neighbours bound as well is of no use as a point.
    if (largest >= node.upper && tree_.belief(id).size() > 1) return;
    node.upper = std::min(node.upper, largest);
    sawteeth_[node.steps].record(id);
}

void UpperSide::back_up_path(std::span<const Index> path, Budget& budget) {
    for (std::size_t i = path.size(); i-- > 0 && !budget.exhausted();) back_up(path[i]);

    double total = setup_.blocks->margin().underflow();
    for (std::size_t i = 0; i < roots_.size(); ++i) {
        const auto& [weight, belief] = setup_.blocks->model().start()[i];
        const Node& root = tree_[roots_[i]];
        // The proof has no point for a unit belief, only its state.
        const double own = belief.size() == 1 ? unit_values(root.steps).best(belief.indices[0]) : root.proven;
        total += weight * std::min(sawteeth_[root.steps].padded(own, belief),
                                   setup_.blocks->margin().above(start_values_[i]));
    }
    value_ = std::min(value_, total);
    for (const Index id : path) sawteeth_[tree_[id].steps].compact_if_due(budget);
}

void UpperSide::refresh(Choice& choice, const BlockOutcomes& outcomes, const Sawtooth& sawtooth) {
    choice.edges.resize(outcomes.size());
    const std::size_t unmet =
        std::min<std::size_t>(sawtooth.log_length() - choice.points_met, sawtooth.active_count());
    const std::size_t work_each =
        outcomes.posterior(0).size() * (4 + unmet / simd::tile_lanes / setup_.blocks->block_count());
    parallel_ranges(
        outcomes.size(), 1 + tuning.least_sawtooth_work / work_each, [&](std::size_t begin, std::size_t end) {
            for (std::size_t i = begin; i < end; ++i) {
                Edge& edge = choice.edges[i];
                edge.observation = outcomes.observation(i);
                sawtooth.tighten(outcomes.posterior(i), choice.points_met, edge, scratch_.local());
            }
        });
    choice.points_met = sawtooth.log_length();
    work_ +=
        static_cast<double>(300 + outcomes.size() * (100 + 10 * outcomes.posterior(0).size() + work_each));
    double next = 0.0;
    for (std::size_t i = 0; i < outcomes.size(); ++i) next += outcomes.probability(i) * choice.edges[i].upper;
    choice.upper = std::min(choice.upper, choice.reward + setup_.blocks->objective().discount() * next);
}

void UpperSide::keep_only(std::span<const Index> nodes) {
    std::vector<bool> is_kept(tree_.size(), false);
    std::vector<Index> waiting;
    const auto keep = [&](Index id) {
        if (id == no_index || is_kept[id]) return;
        is_kept[id] = true;
        waiting.push_back(id);
    };
    std::ranges::for_each(nodes, keep);
    for (Index id = 0; id < tree_.size(); ++id) {
        if (tree_.belief(id).size() == 1 || tree_[id].choices.empty()) keep(id);
    }
    while (!waiting.empty()) {
        const Index id = waiting.back();
        waiting.pop_back();
        for (const Choice& choice : tree_[id].choices) {
            for (const Edge& edge : choice.edges) keep(edge.witness);
        }
    }
    for (Index id = 0; id < tree_.size(); ++id) {
        Node& node = tree_[id];
        if (!is_kept[id]) {
            sawteeth_[node.steps].retire(id);
            node.choices = std::vector<Choice>();
            node.proven = std::numeric_limits<double>::infinity();
        }
        for (Choice& choice : node.choices) {
            for (Edge& edge : choice.edges) {
                if (edge.point != no_index && !is_kept[edge.point]) edge.point = no_index;
            }
        }
    }
}

double UpperSide::settle(Budget& budget) {
    const prover::Settled settled =
        ledger_.settle(draft_of(tree_, roots_, all_unit_values(), setup_, ledger_, true), budget);
    if (!settled.value) return settled.work;
    for (Index state = 0; state < unit_values(0).row_count(); ++state)
        sawteeth_[0].lower_state(state, ledger_.settled_state(state));
    for (Index id = 0; id < tree_.size(); ++id) {
        const BeliefView belief = tree_.belief(id);
        const std::span<const double> values =
            belief.size() == 1 ? ledger_.settled_state(belief.indices[0]) : ledger_.settled_point(id);
        if (values.empty()) continue;
        std::vector<Choice>& choices = tree_[id].choices;
        for (std::size_t action = 0; action < choices.size(); ++action)
            choices[action].upper = std::min(choices[action].upper, values[action]);
        conclude(id, std::ranges::max(values));
    }
    return settled.work;
}

proof::UpperProof UpperSide::proof() const {
    return draft_of(tree_, roots_, all_unit_values(), setup_, ledger_, false).proof;
}

}  // namespace boundscope::sarsop
