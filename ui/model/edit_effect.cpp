#include "ui/model/edit_effect.hpp"

#include <QGridLayout>
#include <QPainter>
#include <cmath>

#include "core/model/posing.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"
#include "ui/common/theme.hpp"
#include "ui/runs/run_groups.hpp"

namespace boundscope::ui {
namespace {

/// Longer gives tighter answers on large models, and keeps a core busy after each edit.
constexpr double quick_seconds = 3.0;

RunSpec quick_solver() {
    return {.solver = SolverKind::Refine,
            .precision = default_solver_precision,
            .limits = {.timeout_seconds = quick_seconds}};
}

bool has_finite_ends(const Interval& interval) {
    return interval.gap() && !interval.is_infinite();
}

/// Empty without an end.
QString ends_in_words(const Interval& interval) {
    constexpr int digits = 5;
    QString lower = figure(lower_text(interval.lower, digits));
    QString upper = figure(upper_text(interval.upper, digits));
    if (lower == upper || std::isinf(interval.lower.value_or(0.0))) return lower;
    if (std::isinf(interval.upper.value_or(0.0))) return upper;
    if (interval.gap()) return lower + " to " + upper;
    return interval.lower ? "at least " + lower : "at most " + upper;
}

}  // namespace

QString change_in_words(const Interval& before, const Interval& after) {
    if (!has_finite_ends(before) || !has_finite_ends(after)) return {};
    const double most_rise = difference_above(*after.upper, *before.lower);
    const double most_fall = difference_above(*before.upper, *after.lower);
    const auto between = [](double least, double most) {
        const QString low = qs(lower_text(least, 3));
        const QString high = qs(upper_text(most, 3));
        return low == high ? low : low + " to " + high;
    };
    if (most_fall < 0.0) return "rose by " + between(-most_fall, most_rise);
    if (most_rise < 0.0) return "fell by " + between(-most_rise, most_fall);
    if (most_rise == 0.0 && most_fall == 0.0) return "is the same";
    return "changed by at most " + qs(upper_text(std::max(most_rise, most_fall), 2));
}

/// Both intervals on one axis, each level with its line of text.
class EditEffect::Bars : public QWidget {
public:
    void set_intervals(const Interval& before, const Interval& after) {
        intervals_ = {before, after};
        update();
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        if (!std::ranges::all_of(intervals_, has_finite_ends)) return;
        const double low = std::min(*intervals_[0].lower, *intervals_[1].lower);
        const double high = std::max(*intervals_[0].upper, *intervals_[1].upper);
        // At least a tenth of the values' size, so that a small change looks small.
        const double span = std::max({1.3 * (high - low), 0.1 * std::abs(high), 1e-300});
        const auto x_of = [&](double value) { return width() * (0.5 + (value - (low + high) / 2) / span); };
        const Ink ink = current_ink();
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(Qt::NoPen);
        for (int row = 0; const Interval& interval : intervals_) {
            const double y = height() * (0.25 + 0.5 * row);
            painter.setBrush(with_alpha(ink.faint, 0.3));
            painter.drawRect(QRectF(0, y - 0.5, width(), 1));
            painter.setBrush(row++ == 0 ? ink.faint : ink.accent);
            painter.drawRoundedRect(
                QRectF(QPointF(x_of(*interval.lower) - 4, y - 4), QPointF(x_of(*interval.upper) + 4, y + 4)),
                4, 4);
        }
    }

private:
    std::array<Interval, 2> intervals_;
};

bool EditEffect::Subject::is_same_as(const VersionPtr& other, const std::optional<Objective>& under) const {
    return version->fingerprint == other->fingerprint && objective == under;
}

bool EditEffect::Subject::asks_the_same_as(const Subject& other) const {
    if (values_under(*version->model(), objective) != values_under(*other.version->model(), other.objective))
        return false;
    if (!objective.has_goal() || !other.objective.has_goal())
        return objective.has_goal() == other.objective.has_goal();
    return objective.goal().kind == other.objective.goal().kind &&
           objective.goal().text == other.objective.goal().text;
}

EditEffect::EditEffect(ModelDocument& document, RunList& runs)
    : document_(document), runs_(runs), bars_(new Bars) {
    setObjectName("edit_effect");
    setFrameShape(StyledPanel);
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
    setAutoFillBackground(true);
    setBackgroundRole(QPalette::Base);
    setToolTip(
        as_tooltip("The optimal value is certain to lie in each interval. Before is the model as it was last "
                   "opened, saved or run. Press Run for a tighter answer."));
    before_text_->setObjectName("value_before");
    after_text_->setObjectName("value_after");
    QFont bold = font();
    bold.setBold(true);
    verdict_->setFont(bold);
    before_name_->setForegroundRole(QPalette::PlaceholderText);
    after_name_->setForegroundRole(QPalette::Link);
    before_text_->setMinimumWidth(fontMetrics().horizontalAdvance("-0.00000 to -0.00000"));
    bars_->setMinimumWidth(100);
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins(8, 3, 8, 3);
    grid->setHorizontalSpacing(14);
    grid->setVerticalSpacing(1);
    grid->addWidget(before_name_, 0, 0);
    grid->addWidget(before_text_, 0, 1);
    grid->addWidget(after_name_, 1, 0);
    grid->addWidget(after_text_, 1, 1);
    grid->addWidget(bars_, 0, 2, 2, 1);
    grid->addWidget(verdict_, 0, 3, 2, 1);
    grid->setColumnStretch(2, 1);
    grid->setColumnStretch(3, 2);
    hide();

    connect(&document, &ModelDocument::replaced, this, [this] {
        latest_.reset();
        start_afresh();
    });
    connect(&document, &ModelDocument::version_changed, this, &EditEffect::follow_version);
    for (const auto signal : {&RunList::changed, &RunList::progressed})
        connect(&runs, signal, this, &EditEffect::follow_runs);
}

void EditEffect::start_afresh() {
    solver_.cancel();
    before_.reset();
    is_latest_anchored_ = true;
}

std::vector<const RunEntry*> EditEffect::runs_of(const Subject& subject) const {
    std::vector<const RunEntry*> found;
    for (const RunEntry& entry : runs_.entries()) {
        if (subject.is_same_as(entry.version, entry.objective)) found.push_back(&entry);
    }
    return found;
}

void EditEffect::follow_version(bool is_after_edit) {
    dispose_elsewhere(std::exchange(seen_, document_.version()));
    if (!runs_.objective()) return show_intervals();
    const Subject now{seen_, *runs_.objective()};
    const bool is_new_question = latest_ && !latest_->asks_the_same_as(now);
    if (!latest_ || is_new_question) {
        start_afresh();
    } else if (!latest_->is_same_as(now.version, now.objective)) {
        const bool was_run = !std::ranges::all_of(runs_of(*latest_), &RunEntry::is_automatic);
        if (std::exchange(is_latest_anchored_, false) || was_run || !before_) {
            solver_.cancel();
            before_ = latest_;
            before_interval_ = {};
            is_before_solved_ = false;
        }
    }
    // Another property is another question, and no edit.
    const bool is_edit =
        is_after_edit && latest_ && (!is_new_question || latest_->version->text != seen_->text);
    latest_ = now;
    is_latest_anchored_ = is_latest_anchored_ || !is_after_edit;
    follow_runs();
    if (!solves_ || !is_edit) return;
    solve_before();
    QTimer::singleShot(0, this, &EditEffect::solve_after);
}

void EditEffect::follow_runs() {
    if (seen_ && runs_.version() == seen_ && runs_.objective() &&
        !(latest_ && latest_->is_same_as(seen_, runs_.objective()))) {
        // The objective was changed in the toolbar.
        latest_ = {seen_, *runs_.objective()};
        start_afresh();
    }
    if (before_) {
        const std::vector<const RunEntry*> runs = runs_of(*before_);
        narrow_before(BestInterval::of(runs).interval);
        is_before_solved_ =
            is_before_solved_ || std::ranges::any_of(runs, [](const RunEntry* entry) {
                return entry->record.spec && entry->is_solver() && entry->state == RunState::Ended;
            });
    }
    show_intervals();
}

void EditEffect::narrow_before(const Interval& found) {
    before_interval_.lower = std::max(before_interval_.lower, found.lower);
    if (found.upper)
        before_interval_.upper = std::min(before_interval_.upper.value_or(*found.upper), *found.upper);
}

void EditEffect::solve_before() {
    if (!before_ || std::exchange(is_before_solved_, true)) return;
    solver_.start(
        [before = *before_](const JobContext& context) {
            const ModelPtr& model = before.version->model();
            return Run(model, with_objective(quick_solver(), before.objective, *model))
                .execute(context.stop())
                .interval;
        },
        [this](const Interval& found) {
            solver_.cancel();
            narrow_before(found);
            show_intervals();
        });
}

void EditEffect::solve_after() {
    if (!runs_.objective() || !runs_.current().empty()) return;
    // Those of the version before stay, to compare with.
    const auto newest =
        std::find_if(runs_.entries().rbegin(), runs_.entries().rend(), std::mem_fn(&RunEntry::is_automatic));
    const std::uint64_t kept = newest == runs_.entries().rend() ? 0 : newest->version->fingerprint;
    runs_.remove_if([kept](const RunEntry& entry) {
        return entry.is_automatic && (entry.is_active() || entry.version->fingerprint != kept);
    });
    std::vector<RunSpec> specs{quick_solver()};
    for (const BoundKind bound : {BoundKind::Fib, BoundKind::Tib, BoundKind::Etib})
        specs.push_back({.bound = bound,
                         .precision = default_bound_precision,
                         .limits = {.timeout_seconds = quick_seconds}});
    runs_.enqueue(specs, true);
}

void EditEffect::show_intervals() {
    const bool has_edit = before_ && latest_ && !before_->is_same_as(latest_->version, latest_->objective);
    const bool is_valid =
        has_edit && runs_.objective() && latest_->is_same_as(runs_.version(), runs_.objective());
    const BestInterval best = is_valid ? BestInterval::of(runs_.current()) : BestInterval();
    setVisible(has_edit && (solves_ || best.interval != Interval()));
    if (!has_edit) return;
    const bool has_other_constants = before_->version->constants_text() != latest_->version->constants_text();
    const auto name = [&](const QString& when, const Subject& subject) {
        const QString constants = subject.version->constants_text().replace(",", ", ");
        return when + (has_other_constants && !constants.isEmpty()
                           ? " (" + fontMetrics().elidedText(constants, Qt::ElideRight, 200) + ')'
                           : "");
    };
    const auto text = [](const Interval& interval, bool is_working) {
        const QString ends = ends_in_words(interval);
        return !ends.isEmpty() ? ends : is_working ? "solving…" : "not known";
    };
    before_name_->setText(name("Before", *before_));
    after_name_->setText(name("After", *latest_));
    before_text_->setText(text(before_interval_, solver_.is_running()));
    after_text_->setText(is_valid ? text(best.interval, runs_.is_busy()) : "cannot be run yet");
    bars_->set_intervals(before_interval_, best.interval);
    // Intervals that cross are an internal error, which the headline reports.
    const bool is_sound = !best.is_crossed() && before_interval_.gap() >= 0.0;
    const QString change = is_sound ? change_in_words(before_interval_, best.interval) : QString();
    const ValueKind values = values_under(*latest_->version->model(), latest_->objective);
    verdict_->setText(change.isEmpty() ? change
                                       : optimum_in_words(latest_->objective, values) + ' ' + change + '.');
}

}  // namespace boundscope::ui
