#pragma once

#include <vector>

#include "core/simd/lines.hpp"
#include "core/solvers/block_model.hpp"
#include "core/support/aligned_vector.hpp"

namespace boundscope::flow {

using Lines = AlignedVector<simd::Line>;

inline float& entry_of(std::span<simd::Line> lines, Index state) {
    return lines[state / simd::line_floats].entries[state % simd::line_floats];
}
inline float entry_of(const simd::Line* lines, Index state) {
    return lines[state / simd::line_floats].entries[state % simd::line_floats];
}

/// Mass by state of a block, on the lines that have some. Its room is kept when it shrinks.
class Patch {
public:
    Patch() = default;
    Patch(Block block, BeliefView belief, double mass);
    explicit Patch(simd::PatchView view) { assign(view); }

    simd::PatchView view() const { return {places_, lines_.data()}; }
    bool empty() const { return places_.empty(); }
    std::size_t size() const { return places_.size(); }

    /// Set the places first, and then fill a line for each.
    std::vector<Index>& places() { return places_; }
    simd::Line* room_for_lines() {
        if (lines_.size() < places_.size()) lines_.resize(places_.size());
        return lines_.data();
    }

    void assign(simd::PatchView view);
    void scale(float factor);
    /// Drops the lines without an entry above `least`.
    void trim(float least) { places_.resize(simd::keep_heavy_lines(places_, lines_.data(), least)); }
    /// Without the entries under `least`.
    Belief to_belief(Block block, float least) const;

private:
    std::vector<Index> places_;
    Lines lines_;
};

}  // namespace boundscope::flow
