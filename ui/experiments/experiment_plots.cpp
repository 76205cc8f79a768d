#include "ui/experiments/experiment_plots.hpp"

#include <map>
#include <set>

#include "core/experiment/summary.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"
#include "ui/common/theme.hpp"
#include "ui/convergence/convergence_chart.hpp"
#include "ui/runs/objectives.hpp"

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

ChartData against_horizon(std::vector<ExperimentRow> rows, const std::string& model, bool shows_time) {
    std::erase_if(rows,
                  [&](const ExperimentRow& row) { return row.model != model || !row.stop || !row.horizon; });
    if (rows.empty()) return {};
    ChartData data{
        {.title = "Horizon (steps)", .is_whole = true},
        {shows_time ? "Time to converge (s)" : "Expected " + qs(noun_of(rows.front().values)), shows_time},
        {}};
    const std::vector<Method> methods = methods_of(rows);
    std::ranges::stable_sort(rows, {}, &ExperimentRow::horizon);
    for (const Method& method : methods) {
        Series time = series_for(method, Mark::PointsOnLine);
        Series upper = time;
        Series lower = series_for(method, method.solver ? Mark::Dashed : Mark::PointsOnLine);
        upper.rounding = Rounding::Up;
        lower.rounding = Rounding::Down;
        if (method.solver) upper.name += ", upper";
        if (method.solver) lower.name += ", lower";
        for (const ExperimentRow& row : rows) {
            if (row.method != method) continue;
            const auto x = static_cast<double>(*row.horizon);
            add_time(time, x, row);
            if (row.interval.upper) upper.points.push_back({x, *row.interval.upper});
            if (row.interval.lower) lower.points.push_back({x, *row.interval.lower});
        }
        data.series += shows_time ? QList{time} : QList{upper, lower};
    }
    data.series.removeIf([](const Series& series) { return series.points.isEmpty(); });
    if (!shows_time) data.key = "Dashed: a solver's lower bound.";
    return data;
}

/// Whether a model has rows that differ in it.
template <class Part>
bool varies(const std::vector<ExperimentRow>& rows, Part ExperimentRow::*part) {
    std::map<std::string, std::set<Part>> seen;
    for (const ExperimentRow& row : rows) {
        if (row.stop && seen[row.model].insert(row.*part).second && seen[row.model].size() > 1) return true;
    }
    return false;
}

ChartData curves_of(const std::vector<ExperimentRow>& rows, const std::string& model) {
    const auto first = std::ranges::find(rows, model, &ExperimentRow::model);
    std::vector<std::vector<Progress>> records(rows.size());
    std::vector<Curve> curves;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const ExperimentRow& row = rows[i];
        if (row.model != model || row.curve.empty()) continue;
        for (const auto& [seconds, interval] : row.curve)
            records[i].push_back({seconds, 0, {}, std::nullopt, interval});
        curves.push_back(
            {0, qs(row.method.name()), colour_of(row.method.bound, row.method.solver), &records[i]});
    }
    if (first == rows.end()) return {};
    ChartData data = convergence_chart(curves, {.values = first->values});
    data.y.title = title_of_values(first->values, first->goal, first->discount == 1.0);
    return data;
}

}  // namespace

QString title_of_values(ValueKind values, std::optional<GoalKind> goal, bool is_total) {
    if (goal) return axis_title(values, Objective::until({*goal}, 0));
    return axis_title(values, is_total ? std::optional(Objective::finite(1.0, 1)) : std::nullopt);
}

std::vector<ExperimentRow> named_by_case(const std::vector<ExperimentRow>& rows) {
    std::map<std::string, std::set<std::string>> properties;
    for (const ExperimentRow& row : rows) properties[row.model].insert(row.property);
    std::vector<ExperimentRow> named = rows;
    for (ExperimentRow& row : named) {
        const bool has_several = properties[row.model].size() > 1;
        for (const std::string& part : {row.constants, has_several ? row.property : std::string()}) {
            // A slash would read as the end of a folder's name.
            if (!part.empty()) row.model += ", " + qs(part).replace('/', u'\u2215').toStdString();
        }
    }
    return named;
}

QString short_model_name(const std::string& model) {
    return from_path(std::filesystem::path(model).filename());
}

ExperimentPlot natural_plot(const std::vector<ExperimentRow>& rows) {
    const std::vector<std::string> models = models_of(rows);
    if (varies(rows, &ExperimentRow::horizon)) return ExperimentPlot::ValueAgainstHorizon;
    if (varies(rows, &ExperimentRow::discount)) return ExperimentPlot::TimeAgainstDiscount;
    if (models.size() == 1 && !rows.back().curve.empty()) return ExperimentPlot::Curves;
    return natural_view(rows) == SummaryView::Gaps ? ExperimentPlot::GapByModel : ExperimentPlot::TimeByModel;
}

QStringList fixed_objectives(const std::vector<ExperimentRow>& rows, ExperimentPlot plot) {
    const bool fixes_horizon =
        plot < ExperimentPlot::ValueAgainstHorizon && varies(rows, &ExperimentRow::horizon);
    const bool fixes_discount =
        plot != ExperimentPlot::TimeAgainstDiscount && varies(rows, &ExperimentRow::discount);
    QStringList names;
    for (const ExperimentRow& row : rows) {
        QStringList parts;
        if (fixes_horizon) parts.push_back(row.horizon ? qs(counted(*row.horizon, "step")) : "no horizon");
        if (fixes_discount && row.discount) parts.push_back("discount " + qs(exact_text(*row.discount)));
        names.push_back(parts.join(", "));
    }
    return names;
}

ChartData experiment_plot(const std::vector<ExperimentRow>& rows, ExperimentPlot plot,
                          const std::string& model) {
    if (plot == ExperimentPlot::Curves) return curves_of(rows, model);
    if (plot >= ExperimentPlot::ValueAgainstHorizon)
        return against_horizon(rows, model, plot == ExperimentPlot::TimeAgainstHorizon);
    if (plot == ExperimentPlot::TimeAgainstDiscount) return against_discount(rows, model);
    return by_model(rows, plot == ExperimentPlot::GapByModel);
}

}  // namespace boundscope::ui
