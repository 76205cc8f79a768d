#include "ui/compare/slice_page.hpp"

#include <cmath>
#include <numeric>

#include "core/inspect/sections.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"
#include "ui/policy/action_colours.hpp"

namespace boundscope::ui {
namespace {

constexpr unsigned slice_levels = 7;

}  // namespace

SlicePage::SlicePage(Findings& findings) : SectionPage(findings) {
    arrange({caption("From"), add_corner("slice_from"), caption("to"), add_corner("slice_to")}, chart_);
    redraw_delay_.setSingleShot(true);
    redraw_delay_.setInterval(60);
    connect(&redraw_delay_, &QTimer::timeout, this, &SlicePage::redraw);
    connect(chart_, &ChartView::clicked, this, [this](int series, qsizetype point) {
        const QList<QPointF> points = chart_->data().series.value(series).points;
        if (point >= points.size() || !findings_.model()) return;
        findings_.select({mix(ends_[0], ends_[1], points[point].x()),
                          "the slice at " + qs(rounded_text(points[point].x(), 3))});
        data_.highlights = {points[point]};
        redraw();
        status_->setText("Selected " + findings_.selection().name +
                         ". Beliefs explains its value, and Policy says what to do there.");
    });
}

QString SlicePage::missing() const {
    return findings_.bounds_and_solver().empty()
               ? "Press Run (F5), to see the bounds along the line between two beliefs."
               : "";
}

void SlicePage::begin(const std::vector<Belief>& corners) {
    const ModelPtr model = findings_.model();
    const bool is_cost = model->values() == ValueKind::Cost;
    const auto brief = [](const BeliefEdit* edit) { return edit->label(32); };
    ends_ = corners;
    model_ = model;
    actions_.clear();
    data_ = {
        {"Share of the way from " + brief(corners_[0]) + " to " + brief(corners_[1]), false, Range{0.0, 1.0}},
        {findings_.runs().value_title()},
        {}};
    const auto add_series = [&](const QString& name, const QColor& colour, Mark mark, bool is_upper) {
        data_.series.push_back({.name = name,
                                .colour = colour,
                                .mark = mark,
                                .group = name,
                                .rounding = is_upper ? Rounding::Up : Rounding::Down,
                                .id = static_cast<int>(data_.series.size())});
    };
    const std::vector<Finding> all = findings_.bounds_and_solver();
    for (const Finding& finding : all) {
        add_series(finding.name, finding.colour, finding.result->spec.solver ? Mark::Dotted : Mark::Solid,
                   !is_cost);
    }
    if (!findings_.policy_runs().empty()) add_series("Best policy", {}, Mark::Dashed, is_cost);
    const QString side = qs(bound_side(model->values()));
    data_.key = "Solid: " + side + " bounds. Dotted: a solver's " + side +
                " bound. Dashed: what the best policy achieves. Shaded: its action.";
    redraw();
    job_.start([this, model, all, objective = *findings_.runs().objective(), steps = findings_.steps(),
                policies = findings_.policies(), corners](const JobContext& context) {
        const std::vector<BoundPtr> bounds = bounds_at(all, steps);
        for (const double share : line_samples(slice_levels)) {
            const Belief belief = mix(corners[0], corners[1], share);
            std::vector<double> values;
            for (const BoundPtr& bound : bounds) {
                if (context.stop().stop_requested()) return;
                values.push_back(model->in_file_terms(bound->value(belief)));
            }
            const std::optional<PolicyReading> reading =
                best_policy_reading(*model, objective, policies, belief);
            if (reading) values.push_back(model->in_file_terms(reading->value));
            context.post([this, share, values, action = reading ? reading->action : std::nullopt] {
                add_sample(share, values, action);
            });
        }
    });
}

void SlicePage::add_sample(double share, const std::vector<double>& values, std::optional<Index> action) {
    actions_[share] = action;
    QStringList readings;
    for (std::size_t i = 0; Series & series : data_.series) {
        const double value = values.at(i++);
        series.points.insert(std::ranges::lower_bound(series.points, share, {}, &QPointF::x),
                             QPointF(share, value));
        readings.push_back(series.name + ' ' + figure(rounded_text(value, 4, series.rounding)));
    }
    if (share == 0.5) status_->setText("In the middle: " + readings.join(", ") + '.');
    show_progress(static_cast<std::size_t>(data_.series.front().points.size()), (1U << slice_levels) + 1);
    if (!redraw_delay_.isActive()) redraw_delay_.start();
}

void SlicePage::redraw() {
    ChartData shown = data_;
    Range height{HUGE_VAL, -HUGE_VAL};
    for (const Series& series : data_.series) {
        for (const QPointF point : series.points) {
            if (std::isfinite(point.y()))
                height = {std::min(height.low, point.y()), std::max(height.high, point.y())};
        }
    }
    double from = 0.0;
    for (auto sample = actions_.begin(); sample != actions_.end() && height.span() >= 0.0; ++sample) {
        const auto next = std::next(sample);
        if (next != actions_.end() && next->second == sample->second) continue;
        const double to = next == actions_.end() ? sample->first : std::midpoint(sample->first, next->first);
        if (const std::optional<Index> action = sample->second) {
            // Flat curves would leave a band no height.
            const double margin =
                0.02 * (height.span() > 0.0 ? height.span() : std::max(std::abs(height.low), 1.0));
            const QString name = "Action " + qs(model_->actions()[*action]);
            shown.series.push_back({.name = name,
                                    .colour = colour_of_action(*action),
                                    .mark = Mark::Band,
                                    .points = {{from, height.high + margin}, {to, height.high + margin}},
                                    .other_edge = {{from, height.low - margin}, {to, height.low - margin}},
                                    .group = name,
                                    .width = 3.6});
        }
        from = to;
    }
    chart_->set_data(shown);
}

}  // namespace boundscope::ui
