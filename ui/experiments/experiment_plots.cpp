#include "ui/experiments/experiment_plots.hpp"

#include <set>

#include "core/experiment/summary.hpp"
#include "ui/common/text.hpp"
#include "ui/common/theme.hpp"
#include "ui/convergence/convergence_chart.hpp"

namespace boundscope::ui {
namespace {

Series series_for(const Method& method, Mark mark) {
    return {.name = qs(method.name()),
            .colour = colour_of(method.bound, method.solver),
            .mark = mark,
            .group = qs(method.name())};
}

/// A run that met its limit would have taken longer, which its label says.
void add_time(Series& series, double x, const ExperimentRow& row) {
    series.points.push_back({x, std::max(row.seconds, 1e-6)});
    series.labels.push_back(row.stop == StopReason::Converged ? "" : "limit");
}

ChartData by_model(const std::vector<ExperimentRow>& rows, bool shows_gap) {
    ChartData data{{}, {shows_gap ? "Gap (% of the policy's value)" : "Time (s)", true}, {}};
    const std::vector<std::string> models = models_of(rows);
    for (const std::string& model : models) data.x.categories.push_back(short_model_name(model));
    const std::vector<Method> methods = methods_of(rows);
    const bool has_bounds = std::ranges::any_of(methods, [](const Method& method) { return !method.solver; });
    for (const Method& method : methods) {
        // A solver's time says little beside that of a bound.
        if (method.solver && has_bounds && !shows_gap) continue;
        Series series = series_for(method, Mark::Points);
        const double offset = 0.5 * (static_cast<double>(&method - methods.data()) + 0.5) /
                                  static_cast<double>(methods.size()) -
                              0.25;
        for (const ExperimentRow& row : rows) {
            if (row.method != method || !row.stop) continue;
            const double x =
                static_cast<double>(std::ranges::find(models, row.model) - models.begin()) + offset;
            const std::optional<double> gap = row.interval.relative_gap(row.values);
            if (!shows_gap) add_time(series, x, row);
            series.rounding = shows_gap ? Rounding::Up : Rounding::Nearest;
            if (shows_gap && gap) series.points.push_back({x, std::max(100 * *gap, 1e-4)});
        }
        if (!series.points.isEmpty()) data.series.push_back(series);
    }
    return data;
}

ChartData against_discount(std::vector<ExperimentRow> rows, const std::string& model) {
    ChartData data{{"Discount"}, {"Time to converge (s)", true}, {}};
    const std::vector<Method> methods = methods_of(rows);
    std::ranges::stable_sort(rows, {}, &ExperimentRow::discount);
    for (const Method& method : methods) {
        Series series = series_for(method, Mark::PointsOnLine);
        series.width = method.solver ? 2.0 : 1.0;
        for (const ExperimentRow& row : rows) {
            if (row.model == model && row.method == method && row.stop && row.discount)
                add_time(series, *row.discount, row);
        }
        if (!series.points.isEmpty()) data.series.push_back(series);
    }
    return data;
}

ChartData curves_of(const std::vector<ExperimentRow>& rows, const std::string& model) {
    const auto first = std::ranges::find(rows, model, &ExperimentRow::model);
    std::vector<std::vector<Progress>> records(rows.size());
    std::vector<Curve> curves;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const ExperimentRow& row = rows[i];
        if (row.model != model || row.discount != first->discount || row.curve.empty()) continue;
        for (const auto& [seconds, interval] : row.curve)
            records[i].push_back({seconds, 0, {}, std::nullopt, interval});
        curves.push_back(
            {0, qs(row.method.name()), colour_of(row.method.bound, row.method.solver), &records[i]});
    }
    return convergence_chart(curves, {.values = first == rows.end() ? ValueKind::Reward : first->values});
}

}  // namespace

QString short_model_name(const std::string& model) {
    return from_path(std::filesystem::path(model).filename());
}

ExperimentPlot natural_plot(const std::vector<ExperimentRow>& rows) {
    const std::vector<std::string> models = models_of(rows);
    std::set<std::optional<double>> discounts;
    for (const ExperimentRow& row : rows) {
        if (row.model == models.front()) discounts.insert(row.discount);
    }
    if (discounts.size() > 1) return ExperimentPlot::TimeAgainstDiscount;
    if (models.size() == 1 && !rows.back().curve.empty()) return ExperimentPlot::Curves;
    return natural_view(rows) == SummaryView::Gaps ? ExperimentPlot::GapByModel : ExperimentPlot::TimeByModel;
}

ChartData experiment_plot(const std::vector<ExperimentRow>& rows, ExperimentPlot plot,
                          const std::string& model) {
    if (plot == ExperimentPlot::Curves) return curves_of(rows, model);
    if (plot == ExperimentPlot::TimeAgainstDiscount) return against_discount(rows, model);
    return by_model(rows, plot == ExperimentPlot::GapByModel);
}

}  // namespace boundscope::ui
