#include "core/solvers/point_backup.hpp"

#include <algorithm>
#include <array>

#include "core/solvers/tuning.hpp"

namespace boundscope {

SearchCare SearchCare::for_gap(double gap, const BlockModel& blocks) {
    return {std::min(shared_tuning.most_negligible_share,
                     shared_tuning.negligible_share_of_gap * gap / blocks.extreme()),
            gap * blocks.objective().decay() < shared_tuning.gap_for_resolving_ties * blocks.magnitude()};
}

PointBackup::PointBackup(const BlockModel& blocks)
    : blocks_(&blocks), updater_(blocks), probes_(1), next_values_(blocks.model().state_count(), 0.0) {}

void PointBackup::match(PlanLayer layer, const BlockOutcomes& outcomes, Index first_plan, SearchCare care,
                        std::span<Match> matches) {
    probes_.resize(std::max(probes_.size(), outcomes.size()));
    for (std::size_t i = 0; i < outcomes.size(); ++i)
        prepare(layer.plans, outcomes.posterior(i), matches[i], care, probes_[i]);
    for (std::size_t begin = 0, end = 0; begin < outcomes.size(); begin = end) {
        const Index block = blocks_->block_of(probes_[begin].belief);
        while (end < outcomes.size() && blocks_->block_of(probes_[end].belief) == block) ++end;
        search(layer, std::span(probes_).subspan(begin, end - begin), first_plan, care,
               matches.subspan(begin, end - begin));
    }
}

Match PointBackup::match(PlanLayer layer, BeliefView belief, Match known, Index first_plan, SearchCare care) {
    prepare(layer.plans, belief, known, care, probes_[0]);
    search(layer, std::span(probes_).first(1), first_plan, care, {&known, 1});
    return known;
}

void PointBackup::prepare(const PlanSet& plans, BeliefView belief, const Match& known, SearchCare care,
                          Probe& probe) const {
    const Index first = blocks_->block(blocks_->block_of(belief)).first;
    const double negligible = std::max(1e-30, care.negligible_share * std::ranges::max(belief.values));
    probe.belief = belief;
    probe.leader = no_index;
    probe.query.states.resize(belief.size());
    probe.query.weights.resize(belief.size());
    std::size_t count = 0;
    for (std::size_t i = 0; i < belief.size(); ++i) {
        probe.query.states[count] = belief.indices[i] - first;
        probe.query.weights[count] = static_cast<float>(belief.values[i]);
        count += belief.values[i] >= negligible ? 1U : 0U;
    }
    probe.query.states.resize(count);
    probe.query.weights.resize(count);
    probe.lead = -std::numeric_limits<float>::infinity();
    if (known.plan == no_index) return;
    const std::vector<double>& values = *plans[known.plan].values;
    double lead = 0.0;
    for (std::size_t i = 0; i < count; ++i) lead += probe.query.weights[i] * values[probe.query.states[i]];
    probe.lead = search_float(lead * plans.scale());
}

void PointBackup::search(PlanLayer layer, std::span<Probe> probes, Index first_plan, SearchCare care,
                         std::span<Match> matches) {
    static constexpr std::array<float, simd::tile_lanes> no_offsets{};
    std::array<float, simd::tile_lanes> sums{};
    const auto confirm = [&](std::size_t i, Index plan) {
        const double value = layer.plans.value_at(plan, probes[i].belief);
        if (value > matches[i].value) matches[i] = {plan, value};
    };
    const SearchTiles& tiles = layer.plans.tiles(blocks_->block_of(probes[0].belief), layer.steps);
    const std::size_t first_slot = tiles.first_slot_from(first_plan);
    const float margin = care.resolves_ties ? shared_tuning.float_error : 0.0F;
    // Newest first, since those are mostly the best. Each tile stays in the cache for all probes.
    std::size_t searched = 0;
    for (std::size_t tile = tiles.tile_count(); tile-- > first_slot / simd::tile_lanes; ++searched) {
        const std::uint64_t lanes = tiles.lanes_from(tile, first_slot);
        for (std::size_t i = 0; i < probes.size(); ++i) {
            Probe& probe = probes[i];
            const auto above = simd::sums_above(tiles.tile(tile), probe.query.query(), no_offsets.data(),
                                                lanes, probe.lead - margin, sums.data());
            for_each_lane(above, [&](std::size_t lane) {
                if (sums[lane] <= probe.lead - margin) return;
                probe.lead = std::max(probe.lead, sums[lane]);
                probe.leader = tiles.ids()[tile * simd::tile_lanes + lane];
                if (care.resolves_ties) confirm(i, probe.leader);
            });
        }
    }
    for (std::size_t i = 0; i < probes.size(); ++i) {
        if (probes[i].leader != no_index) confirm(i, probes[i].leader);
        work_ += 100 + 9 * probes[i].belief.size() + searched * (10 + probes[i].query.states.size());
    }
}

Plan PointBackup::compose(PlanLayer layer, Index block, Index action, const BlockOutcomes& outcomes,
                          std::span<const Match> matches, const Plan* fallback) const {
    Plan plan{block, action, {}, nullptr, blocks_->objective().is_finite() ? layer.steps + 1 : 0};
    const std::span<const Branch> branches = blocks_->branches(block, action);
    plan.successors.reserve(branches.size());
    std::size_t outcome = 0;
    for (std::size_t i = 0; i < branches.size(); ++i) {
        if (outcome < outcomes.size() && outcomes.observation(outcome) == branches[i].observation) {
            plan.successors.push_back(matches[outcome++].plan);
        } else {
            plan.successors.push_back(fallback != nullptr
                                          ? fallback->successors[i]
                                          : layer.plans.best_on_average(branches[i].block, layer.steps));
        }
    }
    return plan;
}

void PointBackup::evaluate(const PlanSet& plans, const Plan& plan, std::vector<double>& values) {
    const Margin margin = blocks_->margin();
    const std::span<const Branch> branches = blocks_->branches(plan.block, plan.action);
    for (std::size_t i = 0; i < branches.size(); ++i) {
        const Block target = blocks_->block(branches[i].block);
        const SparseView likelihoods = blocks_->likelihoods(branches[i]);
        const double* successor = plans[plan.successors[i]].values->data();
        if (likelihoods.size() == target.size) {
            simd::add_products_below(likelihoods.values.data(), successor, target.size, margin.share(),
                                     next_values_.data() + target.first);
            work_ += 8 + target.size / 5;
            continue;
        }
        for (std::size_t k = 0; k < likelihoods.size(); ++k) {
            next_values_[likelihoods.indices[k]] +=
                likelihoods.values[k] * margin.below(successor[likelihoods.indices[k] - target.first]);
        }
        work_ += 8 + likelihoods.size();
    }

    const Pomdp& model = blocks_->model();
    const Block block = blocks_->block(plan.block);
    values.resize(block.size);
    for (Index i = 0; i < block.size; ++i) {
        const SparseView row = model.transition(block.first + i, plan.action);
        double next = 0.0;
        for (std::size_t k = 0; k < row.size(); ++k) next += row.values[k] * next_values_[row.indices[k]];
        values[i] = margin.reward_below(model.reward(block.first + i, plan.action)) +
                    blocks_->objective().discount() * next;
        work_ += 2 + row.size() / 2;
    }

    Index cleared = no_index;
    for (const Branch& branch : branches) {
        const Block target = blocks_->block(branch.block);
        const SparseView likelihoods = blocks_->likelihoods(branch);
        if (branch.block == cleared) continue;
        if (likelihoods.size() == target.size) {
            std::fill_n(next_values_.data() + target.first, target.size, 0.0);
            cleared = branch.block;
        } else {
            for (const Index state : likelihoods.indices) next_values_[state] = 0.0;
        }
    }
}

double backed_up_value(const BlockModel& blocks, double reward, const BlockOutcomes& outcomes,
                       std::span<const Match> matches) {
    double next = 0.0;
    for (std::size_t i = 0; i < outcomes.size(); ++i) next += outcomes.probability(i) * matches[i].value;
    return reward + blocks.objective().discount() * next;
}

double least_real_gain(const BlockModel& blocks, double value) {
    return 1.5 * (blocks.margin().share() * std::abs(value) + blocks.margin().underflow());
}

}  // namespace boundscope
