#include "core/bounds/weighted/likeness_order.hpp"

#include <bit>
#include <numeric>

#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

/// Each run of so many is sorted by itself. Longer ones join a few more like posteriors, on fewer threads.
constexpr std::size_t sorted_run = 16384;

/// `ids` are 0, 1, ... in any order, which it keeps among equals. `key_of` is below `key_count`.
template <class Key>
LargeVector<Index> counted_into_order(std::span<const Index> ids, std::size_t key_count, Key key_of) {
    std::vector<Index> places(key_count + 1, 0);
    for (Index id = 0; id < ids.size(); ++id) ++places[key_of(id) + 1];
    std::partial_sum(places.begin(), places.end(), places.begin());
    LargeVector<Index> order(ids.size());
    for (const Index id : ids) order[places[key_of(id)]++] = id;
    return order;
}

/// The place on a Z-order curve through the entries' binary exponents, as far as 64 bits go.
std::uint64_t place_on_curve(std::span<const double> probabilities) {
    constexpr unsigned exponent_bits = 4;
    std::uint64_t place = 0;
    for (std::size_t i = 0; i < std::min<std::size_t>(probabilities.size(), 64); ++i) {
        const std::uint64_t halvings = std::min<std::uint64_t>(
            1023 - (std::bit_cast<std::uint64_t>(probabilities[i]) >> 52U), (1U << exponent_bits) - 1);
        for (std::size_t bit = exponent_bits, depth = i; bit-- > 0 && depth < 64;
             depth += probabilities.size())
            place |= (halvings >> bit & 1U) << (63 - depth);
    }
    return place;
}

void sort_run(const Posteriors& posteriors, std::span<Index> ids) {
    // Support and observation are in order already, so one number can stand for both.
    std::vector<std::tuple<Index, std::uint64_t, Index>> keyed;
    keyed.reserve(ids.size());
    Index group = 0;
    std::pair<Index, Index> last;
    for (std::size_t i = 0; i < ids.size(); ++i) {
        if (i + 8 < ids.size()) __builtin_prefetch(posteriors.beliefs[ids[i + 8]].values.data());
        const std::pair kind(posteriors.beliefs.support_of(ids[i]), posteriors.observations[ids[i]]);
        group += std::exchange(last, kind) != kind ? 1U : 0U;
        keyed.emplace_back(group, place_on_curve(posteriors.beliefs[ids[i]].values), ids[i]);
    }
    std::ranges::sort(keyed);
    std::ranges::transform(keyed, ids.begin(), [](const auto& key) { return std::get<2>(key); });
}

}  // namespace

LargeVector<Index> in_order_of_likeness(const Posteriors& posteriors, Index observation_count) {
    const BeliefSet& beliefs = posteriors.beliefs;
    LargeVector<Index> order(beliefs.size());
    std::iota(order.begin(), order.end(), Index{0});
    order =
        counted_into_order(order, observation_count, [&](Index id) { return posteriors.observations[id]; });
    order =
        counted_into_order(order, beliefs.support_count(), [&](Index id) { return beliefs.support_of(id); });
    parallel_ranges((order.size() + sorted_run - 1) / sorted_run, 1, [&](std::size_t begin, std::size_t end) {
        for (std::size_t first = begin * sorted_run; first < end * sorted_run; first += sorted_run)
            sort_run(posteriors, std::span(order).subspan(first, std::min(sorted_run, order.size() - first)));
    });
    return order;
}

}  // namespace boundscope
