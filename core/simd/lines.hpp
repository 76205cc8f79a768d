#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "core/model/sparse.hpp"

/// Vectors over states as floats, in lines of 16. A belief keeps only the lines that have some of its mass.
/// Like all that is in floats, these only steer a search.
namespace boundscope::simd {

inline constexpr Index line_floats = 16;

struct alignas(64) Line {
    std::array<float, line_floats> entries{};
};

constexpr Index lines_for(Index states) {
    return (states + line_floats - 1) / line_floats;
}

/// Some lines of a vector. lines[i] stands for line places[i] - first of a whole one.
struct PatchView {
    std::span<const Index> places;
    const Line* lines = nullptr;
    Index first = 0;
};

float dot(PatchView patch, const Line* whole);
/// The sum of the entrywise minimum of the two, after each is scaled. Both begin at 0.
float overlap(PatchView one, float scale, PatchView other, float other_scale);

/// out = patch x factors, with a line for each of the patch's. Returns its sum.
float multiply(PatchView patch, const Line* factors, Line* out);
/// Returns the sum of patch x factors, and if that is above `least`, adds the product to `whole`.
float pour(PatchView patch, const Line* factors, float least, Line* whole);
/// Moves these lines of `whole` to `out`, and leaves zeros. Returns their sum.
float drain(std::span<const Index> places, Line* whole, Line* out);
/// Moves the lines with an entry above `least` to the front, and returns how many they are.
std::size_t keep_heavy_lines(std::span<Index> places, Line* lines, float least);

/// For each place, out[place] = the sum over k of weights_k x (values_k - margin x |values_k|), at line
/// place - first of those.
void mix_below(std::span<const Index> places, Index first, std::span<const Line* const> weights,
               std::span<const Line* const> values, float margin, Line* out);

/// A sparse matrix, by groups of 16 rows. Each group has a line for each column that any of its rows uses.
struct PanelView {
    const Index* starts = nullptr;
    const Index* columns = nullptr;
    const Line* entries = nullptr;
};

/// These groups of matrix x in, one after the other in `out`.
void multiply_groups(PanelView matrix, std::span<const Index> groups, const Line* in, Line* out);
/// These groups of offsets + matrix x in, each at its own place in `out`.
void update_groups(PanelView matrix, std::span<const Index> groups, const Line* in, const Line* offsets,
                   Line* out);

/// A shelf holds so many vectors, state by state.
inline constexpr Index shelf_slots = 2 * line_floats;
inline constexpr std::size_t most_searched_shelves = 16;

/// Vectors on shelves, and a summary of each shelf on shelves of their own.
struct ShelvesView {
    const Line* shelves = nullptr;
    const Line* summaries = nullptr;
    Index shelf_count = 0;
    /// Of one vector.
    Index line_count = 0;
};

/// Room for 16 states and weights for each line of a query, and a score for each slot of the summaries.
struct ShelfScratch {
    Index* states = nullptr;
    float* weights = nullptr;
    Line* scores = nullptr;
};

/// Fills `slots` with those of the largest products with the query, on the `searched` shelves whose summaries
/// have the largest. It leaves out entries below `light_share` of the query's largest, and returns how many
/// it took.
std::size_t search_shelves(ShelvesView shelves, PatchView query, float light_share, std::size_t searched,
                           ShelfScratch scratch, std::span<Index> slots);

}  // namespace boundscope::simd
