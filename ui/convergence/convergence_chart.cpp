#include "ui/convergence/convergence_chart.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"
#include "ui/runs/objectives.hpp"

namespace boundscope::ui {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();

/// Works in rewards, where the informed bounds lie above the policies.
class ChartBuilder {
public:
    ChartBuilder(const std::vector<Curve>& curves, const ConvergenceOptions& options)
        : curves_(curves), options_(options), sign_(options.values == ValueKind::Cost ? -1.0 : 1.0) {
        for (const Curve& curve : curves) {
            if (curve.records->empty()) continue;
            last_x_ = std::max(last_x_, x_of(curve.records->back()));
            best_policy_ = std::max(best_policy_, policy_side(curve.records->back()).value_or(-unbounded));
        }
        data_.x = {options.by_iterations ? "Iterations" : "Time (s)", options.is_log_x};
        data_.y = {options.shows_gap   ? "Gap (% of the policy's value)"
                   : options.objective ? axis_title(options.values, options.objective)
                                       : value_title(options.values, options.discount),
                   options.shows_gap};
    }

    ChartData build() {
        for (const Curve& curve : curves_) {
            if (!curve.records->empty()) options_.shows_gap ? add_gap(curve) : add_values(curve);
        }
        if (!data_.series.isEmpty()) data_.y.fit = options_.shows_gap ? gap_range() : value_range();
        data_.key = options_.shows_gap
                        ? "Dotted: a bound that is done, against the best policy."
                        : "Solid: upper bound. Dashed: lower bound. Dotted: a bound that is done. "
                          "Shaded: one run's gap.";
        if (data_.y.fit) data_.x.fit = x_range(*data_.y.fit);
        return data_;
    }

private:
    bool has_goal() const { return options_.objective && options_.objective->has_goal(); }

    double x_of(const Progress& record) const {
        if (options_.by_iterations)
            return std::max(static_cast<double>(record.iteration), options_.is_log_x ? 1.0 : 0.0);
        return std::max(record.seconds, options_.is_log_x ? 1e-6 : 0.0);
    }
    std::optional<double> as_reward(std::optional<double> value) const {
        return value && std::isfinite(*value) ? std::optional(sign_ * *value) : std::nullopt;
    }
    std::optional<double> bound_side(const Progress& record) const {
        return as_reward(bound_of(record.interval, options_.values));
    }
    std::optional<double> policy_side(const Progress& record) const {
        return as_reward(policy_value_of(record.interval, options_.values));
    }

    /// Where a solver takes over from its bound; the end if none does. Under a goal that tells nothing of its
    /// policy, which may be a trivial one from the first, or missing for long.
    std::vector<Progress>::const_iterator handover_in(const Curve& curve) const {
        const auto is_solver = [](const Progress& record) {
            return std::ranges::count(all_solvers(), record.phase, &SolverInfo::name) > 0;
        };
        return std::ranges::find_if(*curve.records, [&](const Progress& record) {
            return has_goal() ? is_solver(record) : policy_side(record).has_value();
        });
    }

    static Series line_for(const Curve& curve, const QString& name, Mark mark, Rounding rounding) {
        const double width = curve.records->back().interval.gap() ? 2.0 : 1.3;
        return {.name = name,
                .colour = curve.colour,
                .mark = mark,
                .group = curve.name,
                .is_stepped = true,
                .width = curve.is_selected ? width + 1.5 : width,
                .rounding = rounding,
                .id = curve.id};
    }

    void add_with_level(Series line, bool goes_on) {
        if (line.points.isEmpty()) return;
        data_.series.push_back(line);
        if (!goes_on) return;
        line.points = {line.points.back(), {1e3 * last_x_, line.points.back().y()}};
        line.mark = Mark::Dotted;
        line.is_guide = true;
        line.width = std::min(line.width, 1.5);
        data_.series.push_back(line);
    }

    /// Gaps on top of each other turn to mud, so one is shaded: the selected, the running, or the narrowest.
    const Curve* shaded_curve() const {
        const Curve* best = nullptr;
        const auto rank = [](const Curve& curve) {
            return std::tuple(!curve.is_selected, !curve.is_running, curve.records->back().interval.gap());
        };
        for (const Curve& curve : curves_) {
            if (curve.records->empty() || !curve.records->back().interval.gap()) continue;
            if (best == nullptr || rank(curve) < rank(*best)) best = &curve;
        }
        return best;
    }

    void add_values(const Curve& curve) {
        const bool is_solver =
            handover_in(curve) != curve.records->end() || curve.records->back().interval.gap();
        Series upper =
            line_for(curve, is_solver ? curve.name + ", upper" : curve.name, Mark::Solid, Rounding::Up);
        Series lower =
            line_for(curve, is_solver ? curve.name + ", lower" : curve.name, Mark::Dashed, Rounding::Down);
        Series band = line_for(curve, curve.name, Mark::Band, Rounding::Nearest);
        // Until a solver takes over, it only retraces the bound that it starts from.
        const auto handover = handover_in(curve);
        for (const Progress& record :
             std::ranges::subrange(handover != curve.records->end() ? handover : curve.records->begin(),
                                   curve.records->end())) {
            const auto [low, high] = record.interval;
            const bool has_high = high && std::isfinite(*high);
            const bool has_low = low && std::isfinite(*low);
            if (has_high) upper.points.push_back({x_of(record), *high});
            if (has_low) lower.points.push_back({x_of(record), *low});
            if (!has_low || !has_high) continue;
            band.points.push_back(upper.points.back());
            band.other_edge.push_back(lower.points.back());
        }
        add_with_level(upper, !is_solver);
        add_with_level(lower, !is_solver);
        if (&curve == shaded_curve() && !band.points.isEmpty()) data_.series.push_back(band);
    }

    void add_gap(const Curve& curve) {
        const bool is_solver = curve.records->back().interval.gap().has_value();
        Series gap = line_for(curve, curve.name, Mark::Solid, Rounding::Up);
        for (const Progress& record : *curve.records) {
            const Interval rewards{is_solver ? policy_side(record) : best_policy_, bound_side(record)};
            const std::optional<double> share =
                rewards.lower > -unbounded ? rewards.relative_gap(ValueKind::Reward) : std::nullopt;
            if (share && std::isfinite(*share))
                gap.points.push_back({x_of(record), std::max(100.0 * *share, 1e-7)});
        }
        add_with_level(gap, !is_solver);
    }

    /// From the loosest bound that has settled down to a little under the best policy. The first iterates are
    /// far outside, and would flatten all else.
    std::optional<Range> value_range() const {
        double top = -unbounded;
        double bottom = unbounded;
        for (const Curve& curve : curves_) {
            if (curve.records->empty()) continue;
            const Progress& last = curve.records->back();
            const auto handover = handover_in(curve);
            const bool is_alone = top == -unbounded;
            const bool has_settled = handover != curve.records->end() || !curve.is_running || is_alone;
            if (has_settled)
                top = std::max(top,
                               bound_side(handover != curve.records->end() ? *handover : last).value_or(top));
            bottom = std::min(bottom, bound_side(last).value_or(bottom));
        }
        if (best_policy_ > -unbounded) bottom = std::min(bottom, best_policy_);
        top = std::max(top, bottom);
        if (!std::isfinite(top)) return std::nullopt;
        const double span =
            top - bottom > 1e-3 * std::abs(top) ? top - bottom : std::max(0.2 * std::abs(top), 1e-6);
        const auto [low, high] = std::minmax(
            {sign_ * (top + 0.2 * span), sign_ * (bottom - (best_policy_ > -unbounded ? 0.4 : 0.15) * span)});
        if (!has_goal() || !options_.objective->is_probability()) return Range{low, high};
        // Just enough beyond 0 and 1 for a line to be seen there.
        return Range{std::max(low, -0.03 * span), std::min(high, 1.0 + 0.03 * span)};
    }

    std::optional<Range> gap_range() const {
        Range range{unbounded, 0.0};
        for (const Series& series : data_.series) {
            range.low = std::min(range.low, series.points.back().y());
            range.high =
                std::max({range.high, std::min(series.points.front().y(), 300.0), series.points.back().y()});
        }
        return Range{range.low / 1.5, range.high * 1.5};
    }

    /// From when the first curve comes into view.
    Range x_range(Range y) const {
        double first = last_x_;
        for (const Series& series : data_.series) {
            const auto inside = std::ranges::find_if(
                series.points, [y](QPointF point) { return point.y() >= y.low && point.y() <= y.high; });
            if (inside != series.points.end()) first = std::min(first, inside->x());
        }
        return options_.is_log_x ? Range{first / 1.6, last_x_ * 1.25} : Range{0.0, last_x_ * 1.03};
    }

    const std::vector<Curve>& curves_;
    const ConvergenceOptions& options_;
    double sign_;
    double last_x_ = 1e-6;
    double best_policy_ = -unbounded;
    ChartData data_;
};

}  // namespace

QString value_title(ValueKind values, std::optional<double> discount) {
    return (discount == 1.0 ? "Expected total " : "Expected discounted ") + qs(noun_of(values));
}

ChartData convergence_chart(const std::vector<Curve>& curves, const ConvergenceOptions& options) {
    return ChartBuilder(curves, options).build();
}

}  // namespace boundscope::ui
