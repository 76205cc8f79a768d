#include "ui/policy/simulation_page.hpp"

#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"
#include "ui/convergence/convergence_chart.hpp"

namespace boundscope::ui {

namespace {

/// A simulation starts unasked, so over a long horizon it has fewer episodes: a second's worth of steps.
double usual_episodes(const Objective& objective) {
    constexpr Index most_steps_in_all = 2'000'000;
    return std::min(1000U, most_steps_in_all / objective.horizon().value_or(1));
}

}  // namespace

SimulationPage::SimulationPage() {
    episodes_->setMaximumWidth(100);
    status_->setObjectName("simulation_summary");
    status_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    const auto again = [this] {
        ++seed_;
        invalidate();
    };
    QPushButton* stop = button(
        "Stop", this, [this] { job_.request_stop(); }, "Keeps the episodes that are done.");
    stop->setEnabled(false);
    column_in(this,
              {row_of({caption("Episodes"), episodes_, button("Simulate", this, again), stop, nullptr}),
               stack_, status_},
              stack_, 0);
    connect(episodes_, &QLineEdit::returnPressed, this, again);
    connect(&job_, &Job::running_changed, this, [this, stop] { stop->setEnabled(job_.is_running()); });
    connect(&job_, &Job::failed, stack_, &HintStack::set_hint);
}

void SimulationPage::refresh() {
    job_.cancel();
    status_->clear();
    if (subject_.objective && !episodes_->isModified())
        episodes_->set_number(usual_episodes(*subject_.objective));
    stack_->set_hint(episodes_->number() ? "Simulating…" : episodes_->problem());
    if (!subject_.policy || !episodes_->number()) return;
    const SimulationOptions options{.objective = *subject_.objective,
                                    .episodes = static_cast<std::size_t>(*episodes_->number()),
                                    .seed = seed_};
    job_.start(
        [subject = subject_, options](const JobContext& context) {
            return simulate(*subject.model, *subject.policy, options, context.stop());
        },
        [this, subject = subject_](const SimulationSummary& summary) { show_summary(subject, summary); });
}

void SimulationPage::show_summary(const PolicySubject& subject, const SimulationSummary& summary) {
    stack_->set_hint(summary.episodes < 2 ? "Stopped before two episodes had ended." : "");
    if (summary.episodes < 2) return;
    const Pomdp& model = *subject.model;
    const QColor blue(0x0072B2);
    Series mean{.name = "Simulated mean", .colour = blue, .group = "Simulated mean"};
    Series band{.name = "95% confidence",
                .colour = blue,
                .mark = Mark::Band,
                .group = "95% confidence",
                .width = 4.0};
    for (const ReturnEstimate& estimate : summary.history) {
        const QPointF point(static_cast<double>(estimate.episodes), model.in_file_terms(estimate.mean));
        mean.points.push_back(point);
        band.points.push_back(point + QPointF(0, estimate.margin()));
        band.other_edge.push_back(point - QPointF(0, estimate.margin()));
    }
    const double value = model.in_file_terms(summary.mean);
    const auto count = static_cast<double>(summary.episodes);
    ChartData data{{"Episodes", false, Range{0.0, 1.03 * count}},
                   {value_title(model.values(), subject.objective->discount())},
                   {mean, band}};
    Range fit{value - 5 * summary.margin(), value + 5 * summary.margin()};
    QString text = "Mean " + qs(rounded_text(value, 5)) + " ± " + qs(rounded_text(summary.margin(), 2)) +
                   " over " + qs(counted(summary.episodes, "episode")) + '.';
    if (subject.interval.gap()) {
        const auto [lower, upper] = subject.interval;
        data.key = "Solid black: the run's upper bound. Dashed: its lower bound.";
        for (const auto& [name, level, mark] : {std::tuple("Upper bound", *upper, Mark::Solid),
                                                std::tuple("Lower bound", *lower, Mark::Dashed)}) {
            data.series.push_back({.name = name,
                                   .colour = {},
                                   .mark = mark,
                                   .points = {{0, level}, {count, level}},
                                   .group = name,
                                   .is_stepped = true,
                                   .width = 1.3,
                                   .rounding = mark == Mark::Solid ? Rounding::Up : Rounding::Down});
        }
        fit = {std::min(fit.low, *lower), std::max(fit.high, *upper)};
        text += " The policy's true mean lies between the bounds, " + qs(lower_text(lower)) + " and " +
                qs(upper_text(upper)) + '.';
    }
    data.y.fit = {fit.low - 0.08 * fit.span(), fit.high + 0.08 * fit.span()};
    chart_->set_data(data);
    status_->setText(text);
}

}  // namespace boundscope::ui
