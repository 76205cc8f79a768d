#include "core/goals/growth.hpp"

#include <algorithm>
#include <deque>

#include "core/goals/tuning.hpp"
#include "core/goals/upper/weighing.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::goals {
namespace {

/// Keeps the `most` ids with the largest scores.
void keep_best(std::vector<Index>& ids, std::size_t most, std::span<const double> scores) {
    if (ids.size() <= most) return;
    std::ranges::nth_element(ids, ids.begin() + static_cast<std::ptrdiff_t>(most), std::greater(),
                             [&](Index id) { return scores[id]; });
    ids.resize(most);
}

}  // namespace

/// Once a posterior has a point, its mass flows through that even while older mixtures look better. Otherwise
/// the point would never be expanded.
Index Growth::followed_mixture(Index id) const {
    const Posterior& posterior = graph_.posterior(id);
    if (posterior.mixtures.empty() || posterior.action == no_index) return no_index;
    return posterior.point != no_index ? 0 : graph_.valuation(id, posterior.action).mixture;
}

void Growth::add_mass(Index id, double mass) {
    if (id >= masses_.size()) {
        for (auto* figures : {&masses_, &pending_, &mass_since_program_, &scores_})
            figures->resize(graph_.posterior_count(), 0.0);
        followed_.resize(graph_.posterior_count());
        is_in_envelope_.resize(graph_.posterior_count(), false);
    }
    if (masses_[id] == 0.0) {
        active_.push_back(id);
        followed_[id] = followed_mixture(id);
        work_ += 200;
    }
    mass = std::max(mass, std::numeric_limits<double>::min());
    pending_[id] += mass;
    masses_[id] += mass;
}

void Growth::empty_envelope() {
    for (const Index id : std::exchange(envelope_, {})) is_in_envelope_[id] = false;
}

void Growth::push_mass(Budget& budget) {
    const double lightest =
        tuning.lightest_mass / static_cast<double>(graph_.table().point_count() + active_.size() + 100);
    for (const Index id : std::exchange(active_, {})) masses_[id] = pending_[id] = 0.0;
    std::deque<Index> waiting;
    const auto add = [&](Index id, double mass) {
        const bool was_light = id >= pending_.size() || pending_[id] < lightest;
        add_mass(id, mass);
        if (was_light && pending_[id] >= lightest) waiting.push_back(id);
    };
    for (std::size_t i = 0; i < graph_.starts().size(); ++i) {
        if (graph_.starts()[i] != no_index) add(graph_.starts()[i], graph_.problem().starts()[i].weight);
    }
    for (double pushes = 0; !waiting.empty() && !budget.exhausted(); ++pushes, waiting.pop_front()) {
        if (pushes > 200 + tuning.pushes_per_posterior * static_cast<double>(active_.size())) break;
        const Index id = waiting.front();
        const double mass = tuning.mass_kept * std::exchange(pending_[id], 0.0);
        const Index action = graph_.posterior(id).action;
        if (action == no_index) continue;
        const SparseView weights =
            followed_weights(id);  // expanding moves neither beliefs nor mixtures' entries
        for (std::size_t j = 0; j < weights.size(); ++j) {
            const double share = mass * weights.values[j];
            if (share < 0.1 * lightest) continue;
            const Node& node = graph_.expand(weights.indices[j], action);
            for (const Branch& branch : graph_.branches(node))
                add(branch.posterior, share * branch.probability);
            work_ += 30 + 10.0 * node.branch_count;
        }
        work_ += 50;
    }
    for (const Index id : active_) {
        mass_since_program_[id] += masses_[id];
        if (!is_in_envelope_[id]) envelope_.push_back(id);
        is_in_envelope_[id] = true;
    }
}

void Growth::tighten_heaviest(Budget& budget) {
    std::vector<Index> ids;
    std::ranges::copy_if(active_, std::back_inserter(ids),
                         [&](Index id) { return id >= graph_.table().state_count(); });
    const auto wanted = static_cast<std::size_t>(tuning.tightened_share * static_cast<double>(ids.size()));
    keep_best(ids, std::max(wanted, tuning.least_tightened), mass_since_program_);
    std::ranges::sort(ids, {}, [&](Index id) {
        return std::pair(graph_.problem().block_of(graph_.belief(id).indices[0]), id);
    });

    PerThread<Interpolator> interpolators([&] { return Interpolator(graph_.table(), engine_, &budget); });
    parallel_ranges(ids.size(), 16, [&](std::size_t begin, std::size_t end) {
        Interpolator& interpolator = interpolators.local();
        for (; begin < end && !budget.exhausted(); ++begin) {
            const Index id = ids[begin];
            mass_since_program_[id] = 0.0;
            tighten(graph_, id, 3, [&](Index action, std::span<const Mixture> earlier) {
                return interpolator.best(graph_.belief(id), action, earlier, 1);
            });
        }
    });
    work_ += interpolators.sum(&Interpolator::work) + 1000.0 * static_cast<double>(ids.size());
}

double Growth::score_of(Index id, const PlanShelves& plans, std::span<const double> row_values) const {
    const double magnitude = graph_.table().magnitude();
    const SparseView weights = followed_weights(id);
    const double lower = plans.best(graph_.belief(id)).value;
    const double told = weights.dot(row_values) - lower;
    const double gap = graph_.posterior(id).value - lower;
    const double spread = std::max(1.0 - std::ranges::max(weights.values), 1e-3);
    return masses_[id] * ((std::isfinite(told) ? std::max(told, 0.0) : 0.0) +
                          tuning.gap_weight * spread * (std::isfinite(gap) ? gap : magnitude));
}

std::size_t Growth::grow(const PlanShelves& plans, double gap, Budget& budget) {
    const PointTable& table = graph_.table();
    const std::size_t wanted = std::max(
        tuning.least_growth, static_cast<std::size_t>(tuning.growth * static_cast<double>(active_.size())));
    std::vector<Index> ids;
    std::ranges::copy_if(active_, std::back_inserter(ids), [&](Index id) {
        return !graph_.posterior(id).is_whole_point && graph_.posterior(id).action != no_index;
    });
    keep_best(ids, 20 * wanted + 1000, masses_);

    std::vector<bool> is_used(table.row_count(), false);
    std::vector<Index> rows;
    for (const Index id : ids) {
        for (const Index row : followed_weights(id).indices) {
            if (!is_used[row]) rows.push_back(row);
            is_used[row] = true;
        }
        work_ += 300 + 2 * plans.search_work(graph_.belief(id));
    }
    std::vector<double> row_values(table.row_count());
    parallel_ranges(rows.size(), 64, [&](std::size_t begin, std::size_t end) {
        for (; begin < end && !budget.exhausted(); ++begin)
            row_values[rows[begin]] = plans.best(table.belief(rows[begin])).value;
    });
    parallel_ranges(ids.size(), 64, [&](std::size_t begin, std::size_t end) {
        for (; begin < end && !budget.exhausted(); ++begin)
            scores_[ids[begin]] = score_of(ids[begin], plans, row_values);
    });

    std::ranges::sort(ids, {}, [&](Index id) { return std::pair(-scores_[id], id); });
    const double light = tuning.light_share_of_gap * std::min(gap / table.magnitude(), 1.0);
    std::size_t added = 0;
    for (const Index id : ids) {
        if (added == wanted || !(scores_[id] > 0.0) || budget.exhausted()) break;
        // Light states matter where they alone keep the gap open.
        if (graph_.give_point(id, light) || graph_.give_point(id, 1e-3 * light)) ++added;
    }
    for (std::size_t i = 0; added == 0 && i < std::min(ids.size(), wanted) && scores_[ids[i]] > 0.0; ++i)
        added += graph_.give_point(ids[i], 0.0) ? 1U : 0U;
    return added;
}

}  // namespace boundscope::goals
