#include <atomic>

#include "core/solvers/refine/tuning.hpp"
#include "core/solvers/refine/upper_graph.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::refine {
namespace {

/// A posterior's bounds in one layer: a row for each mixture, then for its point, and then for its unit
/// beliefs.
class LayerBounds {
public:
    void compute(const PointTable& points, const Posterior& posterior, BeliefView belief, Index steps) {
        width_ = points.layer_width();
        count_ = 0;
        rows_.resize(std::max(rows_.size(), (posterior.mixtures.size() + 2) * width_));
        // After the last step, the unit beliefs are exact.
        if (steps > 0) {
            for (const Mixture& mixture : posterior.mixtures)
                add(points, mixture.weights, mixture.constant, steps);
            if (posterior.as_point)
                add(points, posterior.as_point->weights, posterior.as_point->constant, steps);
        }
        if (steps == 0 || posterior.mixtures.empty()) add(points, belief, 0.0, steps);

        value = -std::numeric_limits<double>::infinity();
        for (Index next = 0; next < points.action_count(); ++next) {
            const double least = at(lowest_row(next, count_), next);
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

private:
    void add(const PointTable& points, SparseView weights, double constant, Index steps) {
        double* row = rows_.data() + count_++ * width_;
        simd::mix_columns(points.values().table(), points.column(steps, 0), width_, weights, row);
        for (std::size_t i = 0; i < width_; ++i) row[i] += constant;
    }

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
        std::vector<Index> solved;
        while (solved.size() < tuning.most_programs) {
            const LayerBounds& bounds = bounds_of(id, steps);
            if (std::ranges::count(solved, bounds.action) > 0) return;
            solved.push_back(bounds.action);
            if (mixtures.size() > 1)
                std::swap(mixtures[0], mixtures[bounds.lowest_row(bounds.action, mixtures.size())]);
            // Otherwise the unit beliefs, which values may rest on, would no longer be looked at.
            if (mixtures.empty()) mixtures.push_back(interpolator.complete(belief(id), {}, resolution));
            const auto earlier = std::span(mixtures).first(std::min(mixtures.size(), tuning.swept_mixtures));
            Mixture fresh = interpolator.solve(belief(id), points().column(steps, solved.back()), earlier,
                                               resolution, posterior(id).point);
            mixtures.insert(mixtures.begin(), std::move(fresh));
        }
    }

    double sweep(std::span<const Index> /*busy*/, bool is_thorough, std::span<const Index> starts,
                 Budget& budget) override {
        if (is_thorough) return 0.0;
        const Index horizon = points().blocks().objective().steps_at_start();
        const std::vector<Index> last_layers = last_layers_needed(starts);
        values_.resize(posterior_count());
        std::atomic<std::size_t> work = 0;
        for (Index steps = 0; steps <= horizon && !budget.exhausted(); ++steps) {
            parallel_ranges(posterior_count(), 256, [&](std::size_t begin, std::size_t end) {
                std::size_t own_work = 0;
                for (auto id = static_cast<Index>(begin); id < end && (id % 256 != 0 || !budget.exhausted());
                     ++id)
                    own_work += steps <= last_layers[id] ? value_in_layer(id, steps) : 1;
                work += own_work;
            });
            if (steps < horizon && !budget.exhausted()) back_up_layer(steps + 1);
        }
        if (!budget.exhausted()) drop_unused_mixtures();
        return static_cast<double>(work);
    }

private:
    void welcome(Index /*posterior*/) override {}

    const LayerBounds& bounds_of(Index id, Index steps) const {
        thread_local LayerBounds bounds;
        bounds.compute(points(), posterior(id), belief(id), steps);
        return bounds;
    }

    std::vector<Index> last_layers_needed(std::span<const Index> starts) const {
        std::vector<Index> last(posterior_count(), 0);
        for (Index id = 0; id < node_count(); ++id) {
            for (const Index next : chances(id).indices)
                last[next] = std::max(last[next], last_layer_of(node(id)) - 1);
        }
        for (const Index id : starts) last[id] = points().blocks().objective().steps_at_start();
        return last;
    }

    /// Marks mixtures until every action has a marked one that is no higher than the value. Returns its work.
    std::size_t value_in_layer(Index id, Index steps) {
        const LayerBounds& bounds = bounds_of(id, steps);
        values_[id] = bounds.value;
        std::vector<Mixture>& mixtures = edit(id).mixtures;
        if (steps == 0) {
            for (Mixture& mixture : mixtures) mixture.is_used = false;
            return 30 + belief(id).size();
        }
        for (Index next = 0; next < points().action_count() && !mixtures.empty(); ++next) {
            bool is_covered = false;
            for (std::size_t row = 0; row < bounds.row_count() && !is_covered; ++row)
                is_covered =
                    (row >= mixtures.size() || mixtures[row].is_used) && bounds.at(row, next) <= bounds.value;
            if (!is_covered) mixtures[bounds.lowest_row(next, mixtures.size())].is_used = true;
        }
        return 30 + bounds.row_count() *
                        (25 + (mixtures.empty() ? belief(id).size() : mixtures[0].weights.size()));
    }

    void back_up_layer(Index steps) {
        const double discount = points().blocks().objective().discount();
        for (Index id = 0; id < node_count(); ++id) {
            const Node& expanded = node(id);
            if (steps > last_layer_of(expanded)) continue;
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

    /// Per posterior, in the layer at hand.
    std::vector<double> values_;
};

}  // namespace

std::unique_ptr<UpperGraph> make_layered_graph(PointTable points) {
    return std::make_unique<LayeredGraph>(std::move(points));
}

}  // namespace boundscope::refine
