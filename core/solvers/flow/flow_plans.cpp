#include "core/solvers/flow/flow_plans.hpp"

#include "core/solvers/flow/tuning.hpp"
#include "core/solvers/ranking.hpp"
#include "core/solvers/tuning.hpp"

namespace boundscope::flow {
namespace {

/// Of the tolerance. The start may stand still for a sweep, but all mass together does only at the end.
constexpr double negligible_gain = 0.05;

/// One sweep on all lines. Returns the most that any vector fell, by state and in the model's units.
std::vector<double> measure_falls(FlowGraph& graph, Budget& budget) {
    const BlockModel& blocks = graph.model().blocks();
    std::vector<Lines> by_block;
    for (Index block = 0; block < blocks.block_count(); ++block)
        by_block.emplace_back(graph.model().line_count(block));
    graph.sweep_whole_values(budget, [&](Index id, std::span<const simd::Line> after) {
        for (std::size_t line = 0; line < after.size(); ++line) {
            const simd::Line before = graph.values(id)[line];
            auto& falls = by_block[graph[id].block][line].entries;
            for (Index lane = 0; lane < simd::line_floats; ++lane)
                falls[lane] = std::max(falls[lane], before.entries[lane] - after[line].entries[lane]);
        }
    });
    std::vector<double> falls;
    for (Index block = 0; block < blocks.block_count(); ++block) {
        for (Index i = 0; i < blocks.block(block).size; ++i)
            falls.push_back(entry_of(by_block[block].data(), i) * blocks.magnitude());
    }
    return falls;
}

void lower_by(FlowGraph& graph, std::span<const double> amounts) {
    const BlockModel& blocks = graph.model().blocks();
    for (Index id = 0; id < graph.size(); ++id) {
        const Block block = blocks.block(graph[id].block);
        const std::span<simd::Line> values = graph.edit_values(id);
        for (Index i = 0; i < block.size; ++i) {
            const double lowered = entry_of(values, i) * blocks.magnitude() - amounts[block.first + i];
            entry_of(values, i) = static_cast<float>(std::max(lowered, blocks.floor(0)) / blocks.magnitude());
        }
    }
}

std::vector<Index> heaviest_nodes(const FlowGraph& graph) {
    Ranking by_mass;
    for (Index id = 0; id < graph.size(); ++id) by_mass.add(id, graph[id].mass);
    return by_mass.best(tuning.most_lent_nodes);
}

Plan plan_without_links(const FlowGraph& graph, Index id) {
    const BlockModel& blocks = graph.model().blocks();
    const Node& node = graph[id];
    auto values = std::make_shared<std::vector<double>>(blocks.block(node.block).size);
    for (Index i = 0; i < values->size(); ++i)
        (*values)[i] = entry_of(graph.values(id), i) * blocks.magnitude();
    return {node.block, node.choice.action, {}, std::move(values)};
}

}  // namespace

void approach_from_below(FlowGraph& graph, double tolerance, Budget& budget) {
    graph.sweep_whole_values(budget);
    const std::vector<double> falls = measure_falls(graph, budget);
    if (budget.exhausted()) return;
    lower_by(graph, safe_lowerings(graph.model().blocks(), falls));
    RiseWatch watch(graph.value(), tolerance);
    for (std::size_t count = 0; count < shared_tuning.most_controller_sweeps && !budget.exhausted();
         ++count) {
        const double gained_anywhere = graph.sweep_whole_values(budget) * graph.model().blocks().magnitude();
        if (watch.has_settled_at(graph.value()) || gained_anywhere <= negligible_gain * tolerance) return;
    }
}

ExportedController export_controller(const FlowGraph& graph, const PlanSet& blind) {
    const std::vector<bool> is_best = blind.best_blind();
    ExportedController exported{{blind.detached(is_best), is_best, {}}, is_best};
    PlanController& controller = exported.controller;
    std::vector<bool> is_reached(graph.size(), false);
    std::vector<Index> waiting;
    const auto reach = [&](Index id) {
        if (!is_reached[id]) waiting.push_back(id);
        is_reached[id] = true;
    };
    for (const Source& start : graph.starts()) reach(start.node);
    while (!waiting.empty()) {
        const Index id = waiting.back();
        waiting.pop_back();
        std::ranges::for_each(graph[id].choice.links, reach);
    }

    std::vector<Index> numbers(graph.size(), no_index);
    for (Index id = 0; id < graph.size(); ++id) {
        if (is_reached[id]) numbers[id] = controller.plans.add_inactive(plan_without_links(graph, id));
    }
    for (Index id = 0; id < graph.size(); ++id) {
        if (!is_reached[id]) continue;
        for (const Index link : graph[id].choice.links)
            controller.plans.edit(numbers[id]).successors.push_back(numbers[link]);
    }
    controller.is_node.resize(controller.plans.size(), true);
    for (const Source& start : graph.starts()) controller.starts.push_back(numbers[start.node]);
    exported.is_heavy.resize(controller.plans.size(), false);
    for (const Index id : heaviest_nodes(graph)) {
        if (is_reached[id]) exported.is_heavy[numbers[id]] = true;
    }
    return exported;
}

void lend_heaviest_vectors(const FlowGraph& graph, PlanSet& plans) {
    for (const Index id : heaviest_nodes(graph)) plans.add(plan_without_links(graph, id));
}

}  // namespace boundscope::flow
