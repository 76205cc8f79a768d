#include "core/solvers/sarsop/sawtooth.hpp"

#include <array>

#include "core/support/parallel.hpp"

namespace boundscope::sarsop {
namespace {

/// A point with a state that the belief lacks gets a weight this small: none, up to rounding.
constexpr double inverse_of_zero = 1e300;

std::size_t support_words(Block block) {
    return (std::size_t{block.size} + 63) / 64;
}

}  // namespace

Sawtooth::Sawtooth(const BlockModel& blocks, const BeliefTree& tree, QTable unit_values)
    : blocks_(blocks), tree_(tree), unit_values_(std::move(unit_values)) {
    for (std::size_t state = 0; state < unit_values_.row_count(); ++state)
        corners_.push_back(unit_values_.best(state));
    for (Index block = 0; block < blocks.block_count(); ++block)
        shelves_.push_back({Shelf(blocks.block(block)), {}, {}});
}

void Sawtooth::tighten(BeliefView belief, Index first_entry, Edge& edge, Scratch& scratch,
                       Index ignored) const {
    scratch.inverses.resize(corners_.size(), inverse_of_zero);
    scratch.mixed.resize(unit_values_.table().width);
    for (std::size_t i = 0; i < belief.size(); ++i)
        scratch.inverses[belief.indices[i]] = 1.0 / belief.values[i];
    simd::mix_rows(unit_values_.table(), belief, scratch.mixed.data());
    const double by_corners = belief.dot(corners_);
    edge.upper = std::min(edge.upper, std::ranges::max(scratch.mixed));
    if (edge.point != no_index) edge.upper = std::min(edge.upper, by_corners - saving(edge.point, scratch));
    if (belief.size() > 1) {
        const double best =
            scan(belief, first_entry, std::max(by_corners - edge.upper, 0.0), edge, scratch, ignored);
        edge.upper = std::min(edge.upper, by_corners - best);
    }
    for (const Index state : belief.indices) scratch.inverses[state] = inverse_of_zero;
}

double Sawtooth::saving(Index node, const Scratch& scratch) const {
    const BeliefView point = tree_.belief(node);
    double largest = 0.0;
    double gain = -tree_[node].upper;
    for (std::size_t i = 0; i < point.size(); ++i) {
        largest = std::max(largest, point.values[i] * scratch.inverses[point.indices[i]]);
        gain += point.values[i] * corners_[point.indices[i]];
    }
    return gain / largest;
}

double Sawtooth::scan(BeliefView belief, Index first_entry, double best, Edge& edge, Scratch& scratch,
                      Index ignored) const {
    const auto& [shelf, gains, supports] = shelves_[blocks_.block_of(belief)];
    const std::size_t first_slot = shelf.first_slot_from(first_entry);
    if (first_slot == shelf.size()) return best;
    const Block block = shelf.block();
    const std::size_t words = support_words(block);
    scratch.outside.assign(words, ~std::uint64_t{0});
    scratch.query.clear();
    for (const Index state : belief.indices) {
        const Index local = state - block.first;
        scratch.outside[local / 64] &= ~(std::uint64_t{1} << (local % 64));
        scratch.query.push_back(local, std::min(scratch.inverses[state], 1e30));
    }

    std::array<float, simd::tile_lanes> savings{};
    for (std::size_t tile = shelf.tile_count(); tile-- > first_slot / simd::tile_lanes;) {
        const std::size_t first = tile * simd::tile_lanes;
        std::uint64_t lanes = shelf.lanes_from(tile, first_slot);
        if (belief.size() < block.size)
            lanes &= simd::lanes_avoiding(supports.data() + first * words, scratch.outside);
        if (lanes == 0) continue;
        auto threshold = static_cast<float>(best / blocks_.magnitude());
        lanes = simd::ratios_above(shelf.tile(tile), scratch.query.query(), gains.data() + first, lanes,
                                   threshold, savings.data());
        while (lanes != 0) {
            auto top = static_cast<std::size_t>(std::countr_zero(lanes));
            for_each_lane(lanes, [&](std::size_t lane) { top = savings[lane] > savings[top] ? lane : top; });
            if (savings[top] <= threshold) break;
            lanes &= ~(std::uint64_t{1} << top);
            const Index node = log_[shelf.ids()[first + top]];
            const double exact = node == ignored ? 0.0 : saving(node, scratch);
            if (exact <= best) continue;
            best = exact;
            edge.point = node;
            threshold = static_cast<float>(best / blocks_.magnitude()) * (1.0F + 1e-6F);
        }
    }
    return best;
}

void Sawtooth::record(Index node) {
    const BeliefView belief = tree_.belief(node);
    if (belief.size() == 1) {
        const Index state = belief.indices[0];
        const Node& known = tree_[node];
        corners_[state] = std::min(corners_[state], known.upper);
        for (Index action = 0; action < known.choices.size(); ++action) {
            unit_values_.set(
                state, action,
                std::min({unit_values_[state][action], known.choices[action].upper, known.upper}));
        }
        return;
    }
    entries_.resize(tree_.size(), no_index);
    retire(node);
    entries_[node] = log_length();
    log_.push_back(node);
    shelve(entries_[node]);
}

void Sawtooth::retire(Index node) {
    if (entries_[node] == no_index) return;
    PointShelf& points = shelves_[blocks_.block_of(tree_.belief(node))];
    points.gains[points.shelf.first_slot_from(entries_[node])] = 0.0F;
    entries_[node] = no_index;
}

void Sawtooth::shelve(Index entry) {
    const BeliefView belief = tree_.belief(log_[entry]);
    auto& [shelf, gains, supports] = shelves_[blocks_.block_of(belief)];
    const std::size_t slot = shelf.append_belief(entry, belief);
    const std::size_t words = support_words(shelf.block());
    gains.resize(shelf.tile_count() * simd::tile_lanes, 0.0F);
    supports.resize(gains.size() * words, 0);
    gains[slot] = static_cast<float>((belief.dot(corners_) - tree_[log_[entry]].upper) / blocks_.magnitude());
    std::uint64_t* support =
        supports.data() + slot / simd::tile_lanes * simd::tile_lanes * words + slot % simd::tile_lanes;
    for (const Index state : belief.indices) {
        const Index local = state - shelf.block().first;
        support[local / 64 * simd::tile_lanes] |= std::uint64_t{1} << (local % 64);
    }
    ++shelved_count_;
}

void Sawtooth::compact(Budget& budget) {
    std::vector<Index> live;
    std::ranges::copy_if(entries_, std::back_inserter(live), [](Index entry) { return entry != no_index; });
    std::ranges::sort(live);
    std::vector<std::uint8_t> is_beaten(live.size(), 0);
    PerThread<Scratch> scratch([] { return Scratch(); });
    parallel_ranges(live.size(), 32, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end && !budget.exhausted(); ++i) {
            const Index node = log_[live[i]];
            Edge edge{.upper = tree_[node].upper};
            tighten(tree_.belief(node), live[i], edge, scratch.local(), node);
            is_beaten[i] = edge.upper < tree_[node].upper - 1e-13 * blocks_.magnitude() ? 1 : 0;
        }
    });
    if (budget.exhausted()) return;
    for (std::size_t i = 0; i < live.size(); ++i) {
        if (is_beaten[i] != 0) retire(log_[live[i]]);
    }
    for (PointShelf& points : shelves_) {
        points.shelf.clear();
        points.gains.clear();
        points.supports.clear();
    }
    shelved_count_ = 0;
    for (std::size_t i = 0; i < live.size(); ++i) {
        if (is_beaten[i] == 0) shelve(live[i]);
    }
}

}  // namespace boundscope::sarsop
