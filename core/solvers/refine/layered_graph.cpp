#include <atomic>
#include <numeric>

#include "core/solvers/refine/tuning.hpp"
#include "core/solvers/refine/upper_graph.hpp"
#include "core/support/aligned_vector.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::refine {
namespace {

std::uint64_t bit_of(Index steps) {
    return steps < 64 ? std::uint64_t{1} << steps : 0;
}

/// A posterior's bounds in one layer: a row for each mixture, then for its point, and then for its unit
/// beliefs.
class LayerBounds {
public:
    /// The layer begins at column `first` of `table`.
    void compute(const PointTable& points, simd::Table table, std::size_t first, const Posterior& posterior,
                 BeliefView belief, Index steps) {
        table_ = table;
        first_ = first;
        width_ = points.layer_width();
        count_ = work = 0;
        rows_.resize(std::max(rows_.size(), (posterior.mixtures.size() + 2) * width_));
        // After the last step, the unit beliefs are exact.
        if (steps > 0) {
            for (const Mixture& mixture : posterior.mixtures) {
                if ((mixture.idle_layers & bit_of(steps)) == 0)
                    add(mixture.weights, mixture.constant);
                else
                    std::fill_n(rows_.data() + count_++ * width_, width_,
                                std::numeric_limits<double>::infinity());
            }
            if (posterior.as_point) add(posterior.as_point->weights, posterior.as_point->constant);
        }
        if (steps == 0 || posterior.mixtures.empty()) add(belief, 0.0);

        value = -std::numeric_limits<double>::infinity();
        for (Index next = 0; next < points.action_count(); ++next) {
            double least = rows_[next];
            for (std::size_t row = 1; row < count_; ++row) least = std::min(least, at(row, next));
            if (least > value) std::tie(value, action) = std::pair(least, next);
        }
    }

    double at(std::size_t row, Index next) const { return rows_[row * width_ + next]; }
    std::size_t row_count() const { return count_; }
    /// Of the first `count`. The first of equals wins.
    std::size_t lowest_row(Index next, std::size_t count) const {
        std::size_t lowest = 0;
        for (std::size_t row = 1; row < count; ++row)
            lowest = at(row, next) < at(lowest, next) ? row : lowest;
        return lowest;
    }

    double value = 0.0;
    Index action = 0;
    /// The entries that were mixed.
    std::size_t work = 0;

private:
    void add(SparseView weights, double constant) {
        double* row = rows_.data() + count_++ * width_;
        simd::mix_columns(table_, first_, width_, weights, row);
        for (std::size_t i = 0; i < width_; ++i) row[i] += constant;
        work += 25 + weights.size();
    }

    simd::Table table_;
    std::size_t first_ = 0;
    std::vector<double> rows_;
    std::size_t width_ = 0;
    std::size_t count_ = 0;
};

class LayeredGraph final : public UpperGraph {
public:
    explicit LayeredGraph(PointTable points) : UpperGraph(std::move(points)) {}

    Valuation valuation(Index id, Index steps) const override {
        const Posterior& known = posterior(id);
        const LayerBounds& bounds = bounds_of(id, steps);
        if (steps == 0 || (!known.as_point && known.mixtures.empty()))
            return {bounds.value, bounds.action, nullptr};
        return {bounds.value, bounds.action,
                known.as_point ? known.as_point.get()
                               : &known.mixtures[bounds.lowest_row(bounds.action, known.mixtures.size())]};
    }

    void refresh(Index /*id*/) override {}

    void reweigh(Index id, Index steps, Interpolator& interpolator, double resolution) override {
        std::vector<Mixture>& mixtures = edit(id).mixtures;
        const LayerBounds& bounds = bounds_of(id, steps);
        if (mixtures.size() > 1)
            std::swap(mixtures[0], mixtures[bounds.lowest_row(bounds.action, mixtures.size())]);
        // Otherwise the unit beliefs, which values may rest on, would no longer be looked at.
        if (mixtures.empty()) mixtures.push_back(interpolator.complete(belief(id), {}, resolution));
        const auto earlier = std::span(mixtures).first(std::min(mixtures.size(), tuning.swept_mixtures));
        Mixture fresh = interpolator.solve(belief(id), points().column(steps, bounds.action), earlier,
                                           resolution, posterior(id).point);
        mixtures.insert(mixtures.begin(), std::move(fresh));
    }

    double sweep(Busy busy, bool is_thorough, std::span<const Index> starts, Budget& budget) override {
        const Index horizon = points().blocks().objective().steps_at_start();
        values_.resize(posterior_count());
        std::size_t work = 0;
        auto visit = busy.visits.rbegin();
        std::vector<Index> nodes(is_thorough ? node_count() : 0);
        std::iota(nodes.begin(), nodes.end(), Index{0});
        for (Index steps = 0; steps <= horizon && !budget.exhausted(); ++steps) {
            std::erase_if(nodes, [&](Index id) { return !is_thorough || last_layer_of(node(id)) <= steps; });
            for (; visit != busy.visits.rend() && visit->steps == steps + 1; ++visit)
                nodes.push_back(visit->node);
            work += value_layer(posteriors_of(nodes, starts), steps, budget);
            if (!budget.exhausted()) back_up_layer(nodes, steps + 1);
        }
        if (is_thorough && !budget.exhausted()) drop_unused_mixtures();
        return static_cast<double>(work);
    }

private:
    void welcome(Index /*posterior*/) override {}

    const LayerBounds& bounds_of(Index id, Index steps) const {
        thread_local LayerBounds bounds;
        bounds.compute(points(), points().values().table(), points().column(steps, 0), posterior(id),
                       belief(id), steps);
        return bounds;
    }

    /// Each once, and ascending, since that is their order in memory.
    std::vector<Index> posteriors_of(std::span<const Index> nodes, std::span<const Index> starts) {
        is_listed_.assign(posterior_count(), 0);
        for (const Index id : starts) is_listed_[id] = 1;
        for (const Index id : nodes) {
            for (const Index next : chances(id).indices) is_listed_[next] = 1;
        }
        std::vector<Index> ids;
        for (Index id = 0; id < is_listed_.size(); ++id) {
            if (is_listed_[id] != 0) ids.push_back(id);
        }
        return ids;
    }

    /// Returns its work.
    std::size_t value_layer(std::span<const Index> ids, Index steps, Budget& budget) {
        const std::size_t width = points().layer_width();
        const simd::Table all = points().values().table();
        layer_.resize(points().row_count() * width);
        for (std::size_t row = 0; row < points().row_count(); ++row)
            std::copy_n(all.entries + row * all.width + points().column(steps, 0), width,
                        &layer_[row * width]);
        std::atomic<std::size_t> work = posterior_count() + layer_.size();
        parallel_ranges(ids.size(), 256, [&](std::size_t begin, std::size_t end) {
            std::size_t own_work = 0;
            for (std::size_t i = begin; i < end && (i % 256 != 0 || !budget.exhausted()); ++i) {
                prefetch(ids.subspan(i), std::numeric_limits<std::size_t>::max(), bit_of(steps));
                own_work += value_in_layer(ids[i], steps);
            }
            work += own_work;
        });
        return work;
    }

    /// Marks mixtures until every action has a marked one that is no higher than the value. Returns its work.
    std::size_t value_in_layer(Index id, Index steps) {
        thread_local LayerBounds bounds;
        bounds.compute(points(), {layer_.data(), points().layer_width()}, 0, posterior(id), belief(id),
                       steps);
        values_[id] = bounds.value;
        std::vector<Mixture>& mixtures = edit(id).mixtures;
        if (steps == 0) {
            for (Mixture& mixture : mixtures) mixture.is_used = false;
            return 30 + bounds.work;
        }
        thread_local std::vector<std::size_t> needed;
        needed.assign(bounds.row_count() - mixtures.size(), mixtures.size());
        for (Index next = 0; next < points().action_count() && !mixtures.empty(); ++next) {
            const auto covers = [&](std::size_t row) { return bounds.at(row, next) <= bounds.value; };
            if (std::ranges::none_of(needed, covers))
                needed.push_back(bounds.lowest_row(next, mixtures.size()));
        }
        for (Mixture& mixture : mixtures) mixture.idle_layers |= bit_of(steps);
        for (const std::size_t row : needed) {
            if (row == mixtures.size()) continue;
            mixtures[row].is_used = true;
            mixtures[row].idle_layers &= ~bit_of(steps);
        }
        return 30 + bounds.work;
    }

    void back_up_layer(std::span<const Index> nodes, Index steps) {
        const double discount = points().blocks().objective().discount();
        for (const Index id : nodes) {
            const Node& expanded = node(id);
            points().lower(expanded.point, points().column(steps, expanded.action),
                           expanded.reward + discount * chances(id).dot(values_));
        }
    }

    /// Every value has just been worked out from the marked ones alone. One stays in any case, as a start for
    /// the next program.
    void drop_unused_mixtures() {
        for (Index id = 0; id < posterior_count(); ++id) {
            std::vector<Mixture>& mixtures = edit(id).mixtures;
            if (mixtures.size() < 2) continue;
            mixtures[0].is_used = mixtures[0].is_used || std::ranges::none_of(mixtures, &Mixture::is_used);
            std::erase_if(mixtures, [](const Mixture& mixture) { return !mixture.is_used; });
        }
    }

    /// A copy of the layer at hand, which unlike the whole table stays in the cache.
    AlignedVector<double> layer_;
    /// Per posterior, in that layer.
    std::vector<double> values_;
    std::vector<std::uint8_t> is_listed_;
};

}  // namespace

std::unique_ptr<UpperGraph> make_layered_graph(PointTable points) {
    return std::make_unique<LayeredGraph>(std::move(points));
}

}  // namespace boundscope::refine
