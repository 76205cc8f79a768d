#include "core/policy/batch_chooser.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "core/simd/tiles.hpp"

namespace boundscope {
namespace {

/// A tile costs about as much as this many vectors in doubles.
constexpr std::size_t least_vectors_for_tiles = 12;
/// Products of two floats this small are still normal numbers, which are the quick ones.
constexpr double least_float = 1e-18;

float tile_float(double value) {
    return std::abs(value) < least_float ? 0.0F : static_cast<float>(value);
}

}  // namespace

struct BatchChooser::Search {
    std::size_t asked = 0;
    /// By position in the group.
    SparseVector belief;
    std::vector<float> weights = {};
    /// More than a sum in floats can be off by.
    double tolerance = 0.0;
    float threshold = std::numeric_limits<float>::lowest();
    double best_value = -std::numeric_limits<double>::infinity();
    std::size_t best = 0;
};

BatchChooser::BatchChooser(const Policy& policy) : policy_(policy) {
    for (Index number = 0; number < policy.groups().size(); ++number) {
        if (policy.groups()[number].vectors.size() < least_vectors_for_tiles) continue;
        Tiles tiles = tiles_of(policy.groups()[number]);
        if (!tiles.entries.empty()) tiles_.emplace(number, std::move(tiles));
    }
}

BatchChooser::Tiles BatchChooser::tiles_of(const VectorGroup& group) {
    const std::size_t length = group.states.size();
    Tiles tiles{{}, 1.0, std::vector<double>(length, 0.0)};
    for (const AlphaVector& vector : group.vectors) {
        for (std::size_t i = 0; i < length; ++i)
            tiles.sizes[i] = std::max(tiles.sizes[i], std::abs((*vector.values)[i]));
    }
    const double largest = length == 0 ? 0.0 : std::ranges::max(tiles.sizes);
    if (!std::isnormal(largest)) return tiles;
    tiles.scale = 1.0 / largest;
    for (double& size : tiles.sizes) size *= tiles.scale;
    const std::size_t tile_count = (group.vectors.size() + simd::tile_lanes - 1) / simd::tile_lanes;
    tiles.entries.assign(tile_count * length * simd::tile_lanes, 0.0F);
    for (std::size_t v = 0; v < group.vectors.size(); ++v) {
        float* lane = tiles.entries.data() + (v - v % simd::tile_lanes) * length + v % simd::tile_lanes;
        for (std::size_t i = 0; i < length; ++i)
            lane[i * simd::tile_lanes] = tile_float((*group.vectors[v].values)[i] * tiles.scale);
    }
    return tiles;
}

std::optional<Index> BatchChooser::only_group(BeliefView belief, SparseVector& inside) const {
    const std::vector<Index>& groups = policy_.groups_at(belief.indices.front());
    if (groups.size() != 1 || !tiles_.contains(groups[0])) return std::nullopt;
    const std::vector<Index>& states = policy_.groups()[groups[0]].states;
    auto cursor = states.begin();
    for (std::size_t i = 0; i < belief.size(); ++i, ++cursor) {
        if (policy_.groups_at(belief.indices[i]) != groups) return std::nullopt;
        if (*cursor != belief.indices[i]) cursor = std::lower_bound(cursor, states.end(), belief.indices[i]);
        inside.push_back(static_cast<Index>(cursor - states.begin()), belief.values[i]);
    }
    return groups[0];
}

std::vector<std::size_t> BatchChooser::choose(std::span<const BeliefView> beliefs) const {
    std::vector<std::size_t> chosen(beliefs.size());
    std::map<Index, std::vector<Search>> by_group;
    for (std::size_t i = 0; i < beliefs.size(); ++i) {
        SparseVector inside;
        if (const std::optional<Index> group = only_group(beliefs[i], inside)) {
            by_group[*group].push_back({i, std::move(inside)});
        } else {
            chosen[i] = policy_.choose(beliefs[i]).vector;
        }
    }
    for (auto& [group, searches] : by_group) {
        search(group, searches);
        for (const Search& one : searches) chosen[one.asked] = policy_.first_vector(group) + one.best;
    }
    return chosen;
}

void BatchChooser::search(Index group, std::vector<Search>& searches) const {
    const Tiles& tiles = tiles_.at(group);
    const std::vector<AlphaVector>& vectors = policy_.groups()[group].vectors;
    for (Search& one : searches) {
        std::ranges::transform(one.belief.values, std::back_inserter(one.weights), tile_float);
        one.tolerance = static_cast<double>(one.belief.size() + 8) *
                        (0x1p-23 * one.belief.view().dot(tiles.sizes) + 2 * least_float);
    }
    constexpr std::array<float, simd::tile_lanes> zeros{};
    std::array<float, simd::tile_lanes> sums{};
    // Later vectors tend to be the better ones, and finding those first leaves fewer candidates.
    for (std::size_t end = vectors.size(); end > 0;) {
        const std::size_t first = (end - 1) / simd::tile_lanes * simd::tile_lanes;
        const std::uint64_t filled = ~std::uint64_t{0} >> (simd::tile_lanes - (end - first));
        const float* tile = tiles.entries.data() + first * tiles.sizes.size();
        for (Search& one : searches) {
            std::uint64_t lanes = filled & simd::sums_above(tile, {one.belief.indices, one.weights},
                                                            zeros.data(), one.threshold, sums.data());
            while (lanes != 0) {
                const auto lane = static_cast<std::size_t>(63 - std::countl_zero(lanes));
                lanes ^= std::uint64_t{1} << lane;
                if (sums[lane] <= one.threshold) continue;
                const double value = one.belief.view().dot(*vectors[first + lane].values);
                if (value < one.best_value) continue;
                one.best = first + lane;
                one.best_value = value;
                one.threshold = static_cast<float>(value * tiles.scale - one.tolerance);
            }
        }
        end = first;
    }
}

}  // namespace boundscope
