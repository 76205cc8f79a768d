#include "core/model/belief_set.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace boundscope {
namespace {

/// Rounds away the last 15 bits, so that values which differ by rounding alone nearly always agree.
std::uint64_t coarse_bits(double probability) {
    constexpr int dropped = 15;
    return (std::bit_cast<std::uint64_t>(probability) + (std::uint64_t{1} << (dropped - 1))) >> dropped;
}

bool same_states(std::span<const Index> first, std::span<const Index> second) {
    return std::equal(first.begin(), first.end(), second.begin(), second.end());
}

}  // namespace

BeliefSet::Key BeliefSet::key_of(BeliefView belief) {
    std::uint64_t support = belief.size();
    std::uint64_t values = 0;
    for (std::size_t i = 0; i < belief.size(); ++i) {
        support = fold_hash(support, belief.indices[i]);
        values = fold_hash(values, coarse_bits(belief.values[i]));
    }
    return {fold_hash(support, 1), fold_hash(fold_hash(values, support), 1)};
}

std::optional<Index> BeliefSet::find(BeliefView belief) const {
    return find(belief, key_of(belief));
}

std::optional<Index> BeliefSet::find(BeliefView belief, Key key) const {
    return belief_index_.find(key.belief, [&](Index id) {
        const BeliefView known = (*this)[id];
        return same_states(known.indices, belief.indices) &&
               std::equal(known.values.begin(), known.values.end(), belief.values.begin(),
                          [](double a, double b) { return std::abs(a - b) <= merged_difference * a; });
    });
}

BeliefSet::Added BeliefSet::insert(BeliefView belief, Key key) {
    if (const auto known = find(belief, key)) return {*known, false};
    const Index id = size();
    entries_.push_back(
        {probabilities_.store(belief.values).data(), intern_support(belief.indices, key.support)});
    belief_index_.insert(key.belief, id);
    return {id, true};
}

Index BeliefSet::intern_support(std::span<const Index> states, std::uint64_t hash) {
    const auto known =
        support_index_.find(hash, [&](Index id) { return same_states(supports_[id], states); });
    if (known) return *known;
    const Index id = support_count();
    supports_.emplace_back(states_.store(states));
    support_index_.insert(hash, id);
    return id;
}

}  // namespace boundscope
