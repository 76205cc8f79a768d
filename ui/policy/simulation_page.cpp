#include "ui/policy/simulation_page.hpp"

#include <cmath>

#include "core/decisions/simulation_text.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"
#include "ui/runs/objectives.hpp"

namespace boundscope::ui {

namespace {

/// A simulation starts unasked, so over a long horizon it has fewer episodes: a second's worth of steps.
double usual_episodes(const Objective& objective) {
    constexpr Index most_steps_in_all = 2'000'000;
    return std::min(1000U, most_steps_in_all / objective.horizon().value_or(1));
}

/// Only a controller can be seen to be trapped, so other episodes that loop are cut off sooner.
std::optional<std::size_t> usual_steps(const PolicySubject& subject) {
    if (!subject.objective->has_goal() || subject.policy->is_controller()) return std::nullopt;
    return 2000;
}

QList<Series> estimate_series(const PolicySubject& subject, const SimulationSummary& summary) {
    const QColor blue(0x0072B2);
    Series mean{.name = "Simulated mean", .colour = blue, .group = "Simulated mean"};
    Series band{.name = "95% confidence",
                .colour = blue,
                .mark = Mark::Band,
                .group = "95% confidence",
                .width = 4.0};
    for (const ReturnEstimate& estimate : summary.history) {
        const auto count = static_cast<double>(estimate.episodes);
        const auto [low, high] = confidence_interval(estimate, *subject.objective);
        mean.points.push_back({count, subject.model->in_file_terms(estimate.mean)});
        band.points.push_back({count, subject.model->in_file_terms(high)});
        band.other_edge.push_back({count, subject.model->in_file_terms(low)});
    }
    return {mean, band};
}

ChartData simulation_chart(const PolicySubject& subject, const SimulationSummary& summary) {
    const Pomdp& model = *subject.model;
    const auto count = static_cast<double>(summary.episodes);
    ChartData data{{"Episodes", false, Range{0.0, 1.03 * count}},
                   {axis_title(model.values(), subject.objective)},
                   estimate_series(subject, summary)};
    const double value = model.in_file_terms(summary.mean);
    const auto [low, high] = confidence_interval(summary, *subject.objective);
    Range fit{value - 2.5 * (high - low), value + 2.5 * (high - low)};
    if (subject.objective->is_probability()) fit = {std::max(fit.low, 0.0), std::min(fit.high, 1.0)};
    for (const auto& [name, level, mark] :
         {std::tuple("Upper bound", subject.interval.upper, Mark::Solid),
          std::tuple("Lower bound", subject.interval.lower, Mark::Dashed)}) {
        if (!level || !std::isfinite(*level)) continue;
        data.key = "Solid black: an upper bound on the true mean. Dashed: a lower bound.";
        data.series.push_back({.name = name,
                               .colour = {},
                               .mark = mark,
                               .points = {{0, *level}, {count, *level}},
                               .group = name,
                               .is_stepped = true,
                               .width = 1.3,
                               .rounding = mark == Mark::Solid ? Rounding::Up : Rounding::Down});
        fit = {std::min(fit.low, *level), std::max(fit.high, *level)};
    }
    data.y.fit = {fit.low - 0.08 * fit.span(), fit.high + 0.08 * fit.span()};
    return data;
}

QString bounds_in_words(const Interval& interval) {
    const QString lower = figure(lower_text(interval.lower));
    const QString upper = figure(upper_text(interval.upper));
    if (interval.lower && interval.upper)
        return " The policy's true mean lies between the bounds, " + lower + " and " + upper + '.';
    if (!interval.lower && !interval.upper) return {};
    return " The policy's true mean is at " + (interval.lower ? "least " + lower : "most " + upper) + '.';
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
                                    .steps = usual_steps(subject_),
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
    const double mean = subject.model->in_file_terms(summary.mean);
    QString text = "Mean " + figure(rounded_text(mean, 5));
    if (std::isfinite(mean)) {
        const auto [low, high] = confidence_interval(summary, *subject.objective);
        text += " ± " + qs(rounded_text(std::max(high - summary.mean, summary.mean - low), 2));
        chart_->set_data(simulation_chart(subject, summary));
    } else {
        stack_->set_hint("Some episodes never arrive, so the mean is infinite.");
    }
    text += " over " + qs(counted(summary.episodes, "episode")) + '.' + bounds_in_words(subject.interval);
    if (subject.objective->has_goal()) text += ' ' + qs(endings_text(summary, *subject.objective));
    status_->setText(text);
}

}  // namespace boundscope::ui
