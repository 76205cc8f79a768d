#pragma once

#include "core/run/run_result.hpp"
#include "ui/charts/chart_data.hpp"

namespace boundscope::ui {

struct Curve {
    int id = 0;
    QString name;
    QColor colour;
    const std::vector<Progress>* records = nullptr;
    bool is_selected = false;
    bool is_running = false;
};

struct ConvergenceOptions {
    ValueKind values = ValueKind::Reward;
    bool by_iterations = false;
    bool is_log_x = true;
    bool shows_gap = false;
    std::optional<double> discount = {};
    std::optional<Objective> objective = {};
};

/// Upper bounds solid, lower bounds dashed, and the gap shaded. A bound on its own goes on as a dotted level.
/// Its gap is taken to the best policy among the curves.
ChartData convergence_chart(const std::vector<Curve>& curves, const ConvergenceOptions& options);

/// "Expected discounted reward", or cost; "total" where the discount is 1.
QString value_title(ValueKind values, std::optional<double> discount);

}  // namespace boundscope::ui
