#include "core/solvers/sarsop/sawtooth.hpp"

#include <array>

#include "core/support/parallel.hpp"

namespace boundscope::sarsop {
namespace {

/// A point with a state that the belief lacks gets no weight.
constexpr double inverse_of_zero = std::numeric_limits<double>::infinity();

}  // namespace

Sawtooth::Sawtooth(const BlockModel& blocks, BeliefTree& tree, QTable unit_values)
    : blocks_(blocks), tree_(tree), unit_values_(std::move(unit_values)) {
    for (std::size_t state = 0; state < unit_values_.row_count(); ++state) {
        corners_.push_back(unit_values_.best(state));
        corner_sizes_.push_back(std::abs(corners_.back()));
    }
    for (Index block = 0; block < blocks.block_count(); ++block)
        tiles_of_block_.push_back({SearchTiles(blocks.block(block)), {}});
}

double Sawtooth::padded(double value, BeliefView belief) const {
    return blocks_.margin().above(value) + 3 * blocks_.margin().share() * belief.dot(corner_sizes_);
}

void Sawtooth::tighten(BeliefView belief, Index first_entry, Edge& edge, Scratch& scratch,
                       Index ignored) const {
    scratch.inverses.resize(corners_.size(), inverse_of_zero);
    scratch.mixed.resize(unit_values_.table().width);
    double by_corners = 0.0;
    double size = 0.0;
    for (std::size_t i = 0; i < belief.size(); ++i) {
        scratch.inverses[belief.indices[i]] = 1.0 / belief.values[i];
        by_corners += belief.values[i] * corners_[belief.indices[i]];
        size += belief.values[i] * corner_sizes_[belief.indices[i]];
    }
    const auto offer = [&](double value, Index witness) {
        value = blocks_.margin().above(value) + 3 * blocks_.margin().share() * size;
        if (value < edge.upper) std::tie(edge.upper, edge.witness) = std::pair(value, witness);
    };

    simd::mix_rows(unit_values_.table(), belief, scratch.mixed.data());
    offer(std::ranges::max(scratch.mixed), no_index);
    if (belief.size() > 1) {
        if (edge.child != no_index && std::isfinite(tree_[edge.child].proven))
            offer(tree_[edge.child].proven, edge.child);
        const double known = edge.point != no_index ? saving(edge.point, scratch) : 0.0;
        if (edge.point != no_index) offer(by_corners - known, edge.point);
        const double to_beat = std::max({by_corners - edge.upper, known, 0.0});
        double best = to_beat;
        scan(belief, first_entry, best, edge.point, scratch, ignored);
        if (best > to_beat) offer(by_corners - best, edge.point);
    }
    for (const Index state : belief.indices) scratch.inverses[state] = inverse_of_zero;
}

double Sawtooth::saving(Index node, const Scratch& scratch) const {
    const BeliefView point = tree_.belief(node);
    double largest = 0.0;
    double gain = -tree_[node].proven;
    for (std::size_t i = 0; i < point.size(); ++i) {
        largest = std::max(largest, point.values[i] * scratch.inverses[point.indices[i]]);
        gain += point.values[i] * corners_[point.indices[i]];
    }
    // A point may be likelier than the belief by rounding alone, but a weight over 1 could not be proven.
    return gain / std::max(largest, 1.0);
}

void Sawtooth::scan(BeliefView belief, Index first_entry, double& best, Index& point, Scratch& scratch,
                    Index ignored) const {
    const auto& [tiles, gains] = tiles_of_block_[blocks_.block_of(belief)];
    const std::size_t first_slot = tiles.first_slot_from(first_entry);
    if (first_slot == tiles.size()) return;

    const Block block = tiles.block();
    tiles.mark_outside(belief, scratch.outside);
    scratch.query.clear();
    for (const Index state : belief.indices)
        scratch.query.push_back(state - block.first, scratch.inverses[state]);

    std::array<float, simd::tile_lanes> savings{};
    for (std::size_t tile = tiles.tile_count(); tile-- > first_slot / simd::tile_lanes;) {
        const std::size_t first = tile * simd::tile_lanes;
        std::uint64_t lanes = tiles.lanes_from(tile, first_slot);
        if (belief.size() < block.size) lanes &= tiles.lanes_inside(tile, scratch.outside);
        if (lanes == 0) continue;
        auto threshold = search_float(best / blocks_.magnitude());
        lanes = simd::ratios_above(tiles.tile(tile), scratch.query.query(), gains.data() + first, lanes,
                                   threshold, savings.data());
        while (lanes != 0) {
            auto top = static_cast<std::size_t>(std::countr_zero(lanes));
            for_each_lane(lanes, [&](std::size_t lane) { top = savings[lane] > savings[top] ? lane : top; });
            if (savings[top] <= threshold) break;
            lanes &= ~(std::uint64_t{1} << top);
            const Index node = log_[tiles.ids()[first + top]];
            const double exact = node == ignored ? 0.0 : saving(node, scratch);
            if (exact <= best) continue;
            best = exact;
            point = node;
            threshold = search_float(best / blocks_.magnitude()) * (1.0F + 1e-6F);
        }
    }
}

void Sawtooth::record(Index node) {
    const BeliefView belief = tree_.belief(node);
    if (belief.size() == 1) {
        std::vector<double> values;
        for (const Choice& choice : tree_[node].choices) values.push_back(choice.upper);
        lower_state(belief.indices[0], values);
        return;
    }
    retire(node);
    tree_[node].entry = log_length();
    log_.push_back(node);
    activate(tree_[node].entry);
}

void Sawtooth::lower_state(Index state, std::span<const double> action_values) {
    for (Index action = 0; action < action_values.size(); ++action)
        unit_values_.set(state, action, std::min(unit_values_[state][action], action_values[action]));
    corners_[state] = unit_values_.best(state);
    corner_sizes_[state] = std::abs(corners_[state]);
}

void Sawtooth::retire(Index node) {
    if (tree_[node].entry == no_index) return;
    PointTiles& points = tiles_of_block_[blocks_.block_of(tree_.belief(node))];
    points.gains[points.tiles.first_slot_from(tree_[node].entry)] = 0.0F;
    tree_[node].entry = no_index;
}

void Sawtooth::activate(Index entry) {
    const BeliefView belief = tree_.belief(log_[entry]);
    auto& [tiles, gains] = tiles_of_block_[blocks_.block_of(belief)];
    const std::size_t slot = tiles.append_belief(entry, belief);
    gains.resize(tiles.tile_count() * simd::tile_lanes, 0.0F);
    gains[slot] = search_float((belief.dot(corners_) - tree_[log_[entry]].proven) / blocks_.magnitude());
    ++active_count_;
}

void Sawtooth::compact_if_due(Budget& budget) {
    if (active_count_ < next_compaction_) return;
    std::vector<Index> live;
    for (const PointTiles& points : tiles_of_block_) {
        std::ranges::copy_if(points.tiles.ids(), std::back_inserter(live),
                             [&](Index entry) { return tree_[log_[entry]].entry == entry; });
    }
    std::ranges::sort(live);

    std::vector<std::uint8_t> is_beaten(live.size(), 0);
    PerThread<Scratch> scratch([] { return Scratch(); });
    parallel_ranges(live.size(), 32, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end && !budget.exhausted(); ++i) {
            const Index node = log_[live[i]];
            Edge edge{.upper = tree_[node].proven};
            tighten(tree_.belief(node), live[i], edge, scratch.local(), node);
            is_beaten[i] = edge.upper < tree_[node].proven ? 1 : 0;
        }
    });
    if (budget.exhausted()) return;
    for (std::size_t i = 0; i < live.size(); ++i) {
        if (is_beaten[i] != 0) retire(log_[live[i]]);
    }
    for (PointTiles& points : tiles_of_block_) {
        points.tiles.clear();
        points.gains.clear();
    }
    active_count_ = 0;
    for (std::size_t i = 0; i < live.size(); ++i) {
        if (is_beaten[i] == 0) activate(live[i]);
    }
    next_compaction_ =
        tuning.least_points_between_compactions +
        static_cast<std::size_t>(tuning.growth_between_compactions * static_cast<double>(active_count_));
}

}  // namespace boundscope::sarsop
