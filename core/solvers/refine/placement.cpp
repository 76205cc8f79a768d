#include "core/solvers/refine/placement.hpp"

#include <unordered_map>

#include "core/solvers/refine/tuning.hpp"

namespace boundscope::refine {
namespace {

/// Returns what it added up to.
double normalise(Belief& belief) {
    const double total = belief.view().sum();
    for (double& probability : belief.values) probability /= total;
    return total;
}

/// The belief, given that the state is none of the piece's.
Belief outside_of(BeliefView piece, BeliefView belief) {
    Belief outside;
    for (std::size_t i = 0, j = 0; i < belief.size(); ++i) {
        if (j < piece.size() && piece.indices[j] == belief.indices[i])
            ++j;
        else
            outside.push_back(belief.indices[i], belief.values[i]);
    }
    normalise(outside);
    return outside;
}

}  // namespace

void Placer::prepare(Index posterior) {
    const BlockModel& blocks = graph_.points().blocks();
    const Index number = blocks.block_of(graph_.belief(posterior));
    if (partitions_[number]) return;
    std::vector<Partition>& found = partitions_[number].emplace();
    const Block block = blocks.block(number);
    for (Index action = 0; action < blocks.model().action_count(); ++action) {
        std::unordered_map<std::uint64_t, Index> numbers;
        Partition partition;
        for (Index state = block.first; state < block.first + block.size; ++state) {
            const std::uint64_t key = BeliefSet::key_of(blocks.model().emission(action, state)).belief;
            partition.classes.push_back(
                numbers.try_emplace(key, static_cast<Index>(numbers.size())).first->second);
        }
        partition.count = static_cast<Index>(numbers.size());
        if (partition.count > 1 && partition.count < block.size && std::ranges::count(found, partition) == 0)
            found.push_back(std::move(partition));
    }
}

Placed Placer::place(Index posterior, int placings, double given_away, const Estimate& lower,
                     Interpolator& interpolator, double resolution) const {
    const BlockModel& blocks = graph_.points().blocks();
    if (blocks.block(blocks.block_of(graph_.belief(posterior))).size < tuning.least_block_for_placing)
        return {};
    // Beside pieces by classes, such points keep the pieces of later posteriors from coinciding.
    const bool has_noise = blocks.model().row_shapes().widest_emission > 1;
    if (placings >= (has_noise ? tuning.most_placings_by_classes : tuning.most_placings_beyond)) return {};
    if (!has_noise) return beyond_mixture(posterior, tuning.loss_beyond_mixture * given_away, lower);
    return by_classes(posterior, tuning.loss_by_classes * given_away, lower, interpolator, resolution);
}

std::vector<Placer::Cut> Placer::cuts_of(BeliefView belief) const {
    const BlockModel& blocks = graph_.points().blocks();
    const Index first = blocks.block(blocks.block_of(belief)).first;
    std::vector<Cut> cuts;
    std::vector<double> masses;
    for (const Partition& partition : *partitions_[blocks.block_of(belief)]) {
        masses.assign(partition.count, 0.0);
        for (std::size_t i = 0; i < belief.size(); ++i)
            masses[partition.classes[belief.indices[i] - first]] += belief.values[i];
        const auto present = static_cast<double>(partition.count - std::ranges::count(masses, 0.0));
        if (present < 2) continue;
        const Index main = best_action(masses);
        const bool stands_out = masses[main] * present >= tuning.least_lead_of_class;
        cuts.push_back({stands_out ? masses[main] : 0.0, main, &partition});
    }
    std::ranges::stable_sort(cuts, std::greater(), &Cut::mass);
    return cuts;
}

Placed Placer::main_piece(BeliefView belief, double allowed_loss, const Estimate& lower) const {
    const BlockModel& blocks = graph_.points().blocks();
    const Index first = blocks.block(blocks.block_of(belief)).first;
    Placed main{Belief::copy_of(belief), 1.0, {}};
    std::optional<double> known;
    for (const auto& [mass, main_class, partition] : cuts_of(belief)) {
        if (main.share * mass < tuning.least_main_share) break;
        Belief inside;
        Belief outside;
        for (std::size_t i = 0; i < main.point.size(); ++i) {
            const Index state = main.point.indices[i];
            (partition->classes[state - first] == main_class ? inside : outside)
                .push_back(state, main.point.values[i]);
        }
        if (inside.size() < 2 || outside.size() == 0) continue;
        if (!known) known = lower(belief);
        const double share = normalise(inside);
        const double other_share = normalise(outside);
        const double inside_lower = lower(inside);
        const double loss =
            main.share * std::max(share * inside_lower + other_share * lower(outside) - *known, 0.0);
        if (loss > allowed_loss) continue;
        allowed_loss -= loss;
        known = inside_lower;
        main = {std::move(inside), main.share * share, {}};
    }
    return main;
}

Placed Placer::by_classes(Index posterior, double allowed_loss, const Estimate& lower,
                          Interpolator& interpolator, double resolution) const {
    const BeliefView belief = graph_.belief(posterior);
    Placed placed = main_piece(belief, allowed_loss, lower);
    if (placed.point.size() == belief.size()) return {};
    const Belief outside = outside_of(placed.point, belief);
    if (outside.size() < 2 || placed.share >= 1.0) return placed;
    const Mixture mixture =
        interpolator.solve(outside, graph_.valuation(posterior, 0).action, {}, resolution, no_index);
    placed.others = SparseVector::copy_of(mixture.on_points());
    for (double& weight : placed.others.values) weight *= 1.0 - placed.share;
    return placed;
}

Placed Placer::beyond_mixture(Index posterior, double allowed_loss, const Estimate& lower) const {
    const Mixture* mixture = graph_.valuation(posterior, 0).mixture;
    if (mixture == nullptr || mixture->point_count == 0 || allowed_loss <= 0.0) return {};
    const PointTable& points = graph_.points();
    const BeliefView belief = graph_.belief(posterior);
    const Block block = points.blocks().block(points.blocks().block_of(belief));
    const SparseView weights = mixture->on_points();
    std::vector<double> mixed(block.size, 0.0);
    double mixed_lower = 0.0;
    for (std::size_t j = 0; j < weights.size(); ++j) {
        const BeliefView point = points.belief(weights.indices[j]);
        mixed_lower += weights.values[j] * lower(point);
        for (std::size_t i = 0; i < point.size(); ++i)
            mixed[point.indices[i] - block.first] += weights.values[j] * point.values[i];
    }

    const double known = lower(belief);
    for (const double taken : tuning.taken_shares) {
        Placed placed;
        for (std::size_t i = 0; i < belief.size(); ++i) {
            const double left = belief.values[i] - taken * mixed[belief.indices[i] - block.first];
            // Less is what the program's tolerance left.
            if (left > 1e-7 * belief.values[i]) placed.point.push_back(belief.indices[i], left);
        }
        if (placed.point.size() < 2) continue;
        placed.share = normalise(placed.point);
        if (placed.share < tuning.least_outer_share ||
            placed.share * lower(placed.point) + taken * mixed_lower - known > allowed_loss)
            continue;
        placed.others = SparseVector::copy_of(weights);
        for (double& weight : placed.others.values) weight *= taken;
        return placed;
    }
    return {};
}

}  // namespace boundscope::refine
