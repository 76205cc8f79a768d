#include <atomic>
#include <numeric>

#include "core/solvers/refine/tuning.hpp"
#include "core/solvers/refine/upper_graph.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::refine {
namespace {

/// Which of `count` rows of equal length is lowest for the action. The first of equals wins.
std::size_t lowest_mixture(std::span<const double> rows, std::size_t count, Index action) {
    const std::size_t width = count > 1 ? rows.size() / count : 0;
    std::size_t best = 0;
    for (std::size_t k = 1; k < count; ++k) {
        if (rows[k * width + action] < rows[best * width + action]) best = k;
    }
    return best;
}

/// A posterior's first mixture is the best for its best action.
class CyclicGraph final : public UpperGraph {
public:
    explicit CyclicGraph(PointTable table)
        : UpperGraph(std::move(table)), posterior_values_(0, points().action_count(), 0.0) {}

    Valuation valuation(Index id, Index /*steps*/) const override {
        const Posterior& known = posterior(id);
        const Mixture* first = known.mixtures.empty() ? nullptr : known.mixtures.data();
        return {best_[id].value, best_[id].action, known.as_point ? known.as_point.get() : first};
    }

    void refresh(Index id) override {
        Posterior& posterior = edit(id);
        const std::size_t count = std::min(posterior.mixtures.size(), tuning.swept_mixtures);
        const std::size_t best = lowest_mixture(lower_by_mixtures(id, count), count, best_[id].action);
        if (best != 0) std::swap(posterior.mixtures[0], posterior.mixtures[best]);
    }

    void reweigh(Index id, Index /*steps*/, Interpolator& interpolator, double resolution) override {
        Posterior& posterior = edit(id);
        if (posterior.mixtures.size() > tuning.swept_mixtures) keep_best_mixtures(id);
        const auto earlier =
            std::span(posterior.mixtures).first(std::min(posterior.mixtures.size(), tuning.swept_mixtures));
        Mixture fresh =
            interpolator.solve(belief(id), best_[id].action, earlier, resolution, posterior.point);
        posterior.mixtures.insert(posterior.mixtures.begin(), std::move(fresh));
        keep_best_mixtures(id);
    }

    double sweep(Busy busy, bool is_thorough, std::span<const Index> starts, Budget& budget) override {
        // Values pass back towards the start, so the deepest and the newest nodes go first.
        std::vector<Index> order(busy.nodes.rbegin(), busy.nodes.rend());
        if (is_thorough) {
            order.resize(node_count());
            std::iota(order.rbegin(), order.rend(), Index{0});
        }
        const Route route = route_through(order);
        double work = 0.0;
        for (int i = 0; i < (is_thorough ? 1 : tuning.sweeps_per_pass); ++i)
            work += sweep_once(order, route, budget);
        for (const Index id : starts) refresh(id);
        return work;
    }

    /// The rests are valued once and for all, as light ones always are.
    void thin_out(Index id) override {
        std::vector<Mixture>& mixtures = edit(id).mixtures;
        if (mixtures.empty()) return;
        std::vector<const Mixture*> needed;
        list_needed(id, needed);
        std::vector<Mixture> kept;
        for (const Mixture& mixture : mixtures) {
            if (std::ranges::count(needed, &mixture) == 0) continue;
            Mixture& thin = kept.emplace_back(Mixture{SparseVector::copy_of(mixture.on_points()),
                                                      mixture.point_count, true, mixture.constant,
                                                      points().values().mixed(mixture.on_states())});
            for (std::size_t action = 0; action < thin.folded.size(); ++action)
                thin.folded[action] += mixture.folded[action];
        }
        mixtures = std::move(kept);
    }

    /// For each action, one that is no higher than the value.
    void list_needed(Index id, std::vector<const Mixture*>& needed) const override {
        UpperGraph::list_needed(id, needed);
        std::vector<double> mixed(points().values().table().width);
        std::vector<bool> is_covered(points().action_count(), false);
        const auto covers_more = [&] {
            bool is_needed = false;
            for (std::size_t action = 0; action < is_covered.size(); ++action) {
                if (!is_covered[action] && mixed[action] <= best_[id].value)
                    is_covered[action] = is_needed = true;
            }
            return is_needed;
        };
        simd::mix_rows(points().values().table(), belief(id), mixed.data());
        covers_more();
        std::erase_if(needed, [&](const Mixture* mixture) {
            mixture->evaluate(points().values(), mixed.data());
            return !covers_more();
        });
        // Thinning out adds the same terms in another order, which may lose the last digit.
        if (std::ranges::count(is_covered, false) > 0) UpperGraph::list_needed(id, needed);
    }

private:
    /// The largest of a posterior's values, and the next action that has it.
    struct Best {
        double value = 0.0;
        Index action = 0;
    };

    /// The posteriors in the order in which a sweep first needs them, and how many each node needs by then.
    struct Route {
        std::vector<Index> posteriors;
        std::vector<std::size_t> ends;
    };

    void welcome(Index id) override {
        best_.emplace_back();
        state_changes_met_.push_back(std::numeric_limits<std::uint64_t>::max());
        posterior_values_.append_filled(std::numeric_limits<double>::infinity());
        refresh(id);
    }

    /// Lowers the posterior by its first `count` mixtures, whose values it returns, and moves none.
    std::span<const double> lower_by_mixtures(Index id, std::size_t count) {
        thread_local std::vector<double> mixed;
        Posterior& posterior = edit(id);
        const QTable& table = points().values();
        const std::size_t width = table.table().width;
        const std::span<double> values =
            posterior_values_.entries().subspan(id * width, table.action_count());
        const auto lower_to = [&](const double* row) {
            for (std::size_t action = 0; action < values.size(); ++action)
                values[action] = std::min(values[action], row[action]);
        };
        if (mixed.size() < (count + 1) * width) mixed.resize((count + 1) * width);

        if (posterior.as_point) {
            posterior.as_point->evaluate(table, mixed.data());
            lower_to(mixed.data());
        }
        const std::uint64_t changes = points().state_changes();
        if (count == 0 && std::exchange(state_changes_met_[id], changes) != changes) {
            simd::mix_rows(table.table(), belief(id), mixed.data());
            lower_to(mixed.data());
        }
        for (std::size_t k = 0; k < count; ++k) {
            posterior.mixtures[k].evaluate(table, mixed.data() + k * width);
            lower_to(mixed.data() + k * width);
        }
        best_[id].action = best_action(values);
        best_[id].value = values[best_[id].action];
        return std::span(mixed).first(count * width);
    }

    /// In order of the values of the actions that they are best for, so that sweeps evaluate those that
    /// matter.
    void keep_best_mixtures(Index id) {
        std::vector<Mixture>& mixtures = edit(id).mixtures;
        const std::span<const double> mixed = lower_by_mixtures(id, mixtures.size());
        const std::span<const double> values = posterior_values_[id];
        std::vector<std::pair<double, std::size_t>> ranked(mixtures.size(),
                                                           {-std::numeric_limits<double>::infinity(), 0});
        for (Index action = 0; action < values.size(); ++action) {
            const std::size_t best = lowest_mixture(mixed, mixtures.size(), action);
            ranked[best] = std::max(ranked[best], {values[action], best});
        }
        std::ranges::sort(ranked, std::greater());
        std::vector<Mixture> kept;
        kept.reserve(mixtures.size());
        for (const auto& [value, place] : ranked) {
            if (std::isfinite(value)) kept.push_back(std::move(mixtures[place]));
        }
        mixtures = std::move(kept);
    }

    Route route_through(std::span<const Index> order) const {
        Route route;
        std::vector<bool> is_met(posterior_count());
        for (const Index id : order) {
            for (const Index after : chances(id).indices) {
                if (!is_met[after]) route.posteriors.push_back(after);
                is_met[after] = true;
            }
            route.ends.push_back(route.posteriors.size());
        }
        return route;
    }

    /// Returns its work.
    std::size_t refresh_all(std::span<const Index> ids, bool is_shared) {
        std::atomic<std::size_t> work = 0;
        const auto refresh_range = [&](std::size_t begin, std::size_t end) {
            std::size_t own_work = 0;
            for (std::size_t i = begin; i < end; ++i) {
                prefetch(ids.subspan(i, end - i), tuning.swept_mixtures);
                if (i + 4 < end) {
                    __builtin_prefetch(posterior_values_[ids[i + 4]].data());
                    __builtin_prefetch(&best_[ids[i + 4]]);
                }
                refresh(ids[i]);
                own_work += 80 + weights(ids[i], valuation(ids[i], 0)).size();
            }
            work += own_work;
        };
        if (is_shared)
            parallel_ranges(ids.size(), 64, refresh_range);
        else
            refresh_range(0, ids.size());
        return work;
    }

    double backup_of(Index id) const {
        const SparseView outcomes = chances(id);
        double next = 0.0;
        for (std::size_t k = 0; k < outcomes.size(); ++k)
            next += outcomes.values[k] * best_[outcomes.indices[k]].value;
        return node(id).reward + points().blocks().objective().discount() * next;
    }

    /// Each batch refreshes the posteriors that its nodes are the first to need, and then lowers those nodes.
    double sweep_once(std::span<const Index> order, const Route& route, Budget& budget) {
        std::size_t work = 30 * order.size();
        const std::size_t total = route.posteriors.size();
        const std::size_t batch = total < tuning.least_shared_sweep
                                      ? 0
                                      : std::max(total / tuning.batches_per_sweep, tuning.least_batch);
        std::vector<double> backups;
        for (std::size_t first = 0, place = 0, count = 0; first < order.size(); ++count) {
            if ((batch > 0 || count % 128 == 0) && budget.exhausted()) break;
            const std::size_t end = std::clamp(place + batch, route.ends[first], total);
            work += refresh_all(std::span(route.posteriors).subspan(place, end - place), batch > 0);
            place = end;
            std::size_t last = first + 1;
            while (last < order.size() && route.ends[last] <= end) ++last;
            const std::span<const Index> ids = order.subspan(first, last - first);
            backups.resize(ids.size());
            parallel_ranges(ids.size(), 256, [&](std::size_t from, std::size_t to) {
                for (std::size_t i = from; i < to; ++i) backups[i] = backup_of(ids[i]);
            });
            for (std::size_t i = 0; i < ids.size(); ++i)
                points().lower(node(ids[i]).point, node(ids[i]).action, backups[i]);
            first = last;
        }
        return static_cast<double>(work);
    }

    QTable posterior_values_;
    std::vector<Best> best_;
    /// By posterior, as of when it was last written as its unit beliefs.
    std::vector<std::uint64_t> state_changes_met_;
};

}  // namespace

std::unique_ptr<UpperGraph> make_cyclic_graph(PointTable points) {
    return std::make_unique<CyclicGraph>(std::move(points));
}

}  // namespace boundscope::refine
