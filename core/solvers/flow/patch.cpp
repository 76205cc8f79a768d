#include "core/solvers/flow/patch.hpp"

#include "core/solvers/search_tiles.hpp"

namespace boundscope::flow {

Patch::Patch(Block block, BeliefView belief, double mass) {
    for (std::size_t i = 0; i < belief.size(); ++i) {
        const Index state = belief.indices[i] - block.first;
        if (empty() || places_.back() != state / simd::line_floats) {
            places_.push_back(state / simd::line_floats);
            lines_.emplace_back();
        }
        lines_.back().entries[state % simd::line_floats] = search_float(mass * belief.values[i]);
    }
}

void Patch::assign(simd::PatchView view) {
    places_.assign(view.places.begin(), view.places.end());
    std::copy_n(view.lines, size(), room_for_lines());
}

void Patch::scale(float factor) {
    for (simd::Line& line : std::span(lines_).first(size())) {
        for (float& entry : line.entries) entry *= factor;
    }
}

Belief Patch::to_belief(Block block, float least) const {
    Belief belief;
    for (std::size_t i = 0; i < size(); ++i) {
        for (Index lane = 0; lane < simd::line_floats; ++lane) {
            if (lines_[i].entries[lane] > least)
                belief.push_back(block.first + places_[i] * simd::line_floats + lane,
                                 lines_[i].entries[lane]);
        }
    }
    return belief;
}

}  // namespace boundscope::flow
