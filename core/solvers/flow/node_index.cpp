#include "core/solvers/flow/node_index.hpp"

#include <bit>

#include "core/solvers/flow/tuning.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::flow {
namespace {

using KeyedNode = std::pair<float, Index>;

Index shelves_for(std::size_t count) {
    return static_cast<Index>((count + simd::shelf_slots - 1) / simd::shelf_slots);
}

/// Halves the nodes by which of two beliefs they serve better, until they fit a shelf. The beliefs are two of
/// their own, so vectors count as alike if they are where it matters.
void sort_by_likeness(const FlowGraph& graph, std::span<KeyedNode> nodes, Draws draws) {
    if (nodes.size() <= simd::shelf_slots) return;
    const auto draw_busy_node = [&](const Node* taken) {
        const Node* node = nullptr;
        for (int tries = 0; tries < 4 && (node == nullptr || node == taken || node->mass <= 0.0F); ++tries)
            node = &graph[nodes[draws.below(nodes.size())].second];
        return node;
    };
    const auto value_for = [&](const Node* judge, Index id) {
        return judge->mass > 0.0F ? graph.value_at(id, judge->belief) / judge->mass : 0.0F;
    };
    const Node* one = draw_busy_node(nullptr);
    const Node* other = draw_busy_node(one);
    for (auto& [key, id] : nodes) key = value_for(one, id) - value_for(other, id);
    const std::size_t half = std::size_t{shelves_for(nodes.size()) / 2} * simd::shelf_slots;
    std::ranges::nth_element(nodes, nodes.begin() + static_cast<std::ptrdiff_t>(half));
    sort_by_likeness(graph, nodes.first(half), {draws.bits(), 0});
    sort_by_likeness(graph, nodes.subspan(half), {draws.bits(), 1});
}

/// Entry `slot` of a state's row on a shelf.
float& slot_of(std::span<simd::Line> shelf, Index state, Index slot) {
    return entry_of(shelf, state * simd::shelf_slots + slot);
}

}  // namespace

void NodeIndex::fill_shelf(const FlowGraph& graph, Shelves& shelves, Index number) {
    const std::size_t shelf_lines = std::size_t{shelves.view.line_count} * simd::shelf_slots;
    const auto shelf = std::span(shelves.vectors).subspan(number * shelf_lines, shelf_lines);
    const auto summaries = std::span(shelves.summaries).subspan(number / simd::shelf_slots * shelf_lines);
    const auto nodes = std::span(shelves.nodes).subspan(std::size_t{number} * simd::shelf_slots);
    for (Index line = 0; line < shelves.view.line_count; ++line) {
        simd::Line sum;
        simd::Line largest = graph.values(nodes[0])[line];
        const auto rows = shelf.subspan(std::size_t{line} * simd::shelf_slots);
        for (Index slot = 0; slot < simd::shelf_slots; ++slot) {
            const simd::Line values = graph.values(nodes[slot])[line];
            for (Index lane = 0; lane < simd::line_floats; ++lane) {
                sum.entries[lane] += values.entries[lane];
                largest.entries[lane] = std::max(largest.entries[lane], values.entries[lane]);
            }
            for (Index lane = 0; lane < simd::line_floats; ++lane)
                slot_of(rows, lane, slot) = values.entries[lane];
        }
        for (Index lane = 0; lane < simd::line_floats; ++lane) {
            const float mean = sum.entries[lane] / simd::shelf_slots;
            slot_of(summaries, line * simd::line_floats + lane, number % simd::shelf_slots) =
                mean + tuning.summary_optimism * (largest.entries[lane] - mean);
        }
    }
}

double NodeIndex::rebuild(const FlowGraph& graph, std::uint64_t seed, Budget& budget) {
    blocks_.resize(graph.model().blocks().block_count());
    std::vector<std::vector<KeyedNode>> by_block(blocks_.size());
    for (const bool takes_retiring : {false, true}) {
        for (Index id = 0; id < graph.size(); ++id) {
            std::vector<KeyedNode>& nodes = by_block[graph[id].block];
            if (graph[id].is_retiring == takes_retiring && (!takes_retiring || nodes.empty()))
                nodes.emplace_back(0.0F, id);
        }
    }
    std::size_t work = 0;
    for (Index block = 0; block < blocks_.size() && !budget.exhausted(); ++block) {
        std::vector<KeyedNode>& nodes = by_block[block];
        sort_by_likeness(graph, nodes, {seed, block});
        Shelves& shelves = blocks_[block];
        const Index count = shelves_for(nodes.size());
        const Index line_count = graph.model().line_count(block);
        const std::size_t shelf_lines = std::size_t{line_count} * simd::shelf_slots;
        shelves.nodes.assign(std::size_t{count} * simd::shelf_slots, nodes.back().second);
        std::ranges::transform(nodes, shelves.nodes.begin(), &KeyedNode::second);
        if (shelves.vectors.capacity() < count * shelf_lines) {
            // Growing in place would hold the old shelves meanwhile, and double the room.
            shelves.vectors = Lines();
            shelves.vectors.reserve((count + count / 4) * shelf_lines);
        }
        shelves.vectors.resize(count * shelf_lines);
        shelves.summaries.resize(shelves_for(count) * shelf_lines);
        shelves.view = {shelves.vectors.data(), shelves.summaries.data(), count, line_count};
        parallel_ranges(count, 16, [&](std::size_t begin, std::size_t end) {
            for (auto shelf = static_cast<Index>(begin); shelf < end; ++shelf)
                fill_shelf(graph, shelves, shelf);
        });
        work += 12 * shelf_lines * count + 25 * nodes.size() * std::bit_width(count);
    }
    return static_cast<double>(work);
}

}  // namespace boundscope::flow
