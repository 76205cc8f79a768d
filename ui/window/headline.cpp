#include "ui/window/headline.hpp"

#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "ui/runs/run_groups.hpp"

namespace boundscope::ui {
namespace {

/// Empty when there is no end.
QString interval_in_words(const Interval& interval, ValueKind values) {
    const QString opening = "The optimal " + qs(noun_of(values));
    const QString lower = qs(lower_text(interval.lower));
    const QString upper = qs(upper_text(interval.upper));
    if (interval.lower && interval.upper) {
        if (lower == upper) return opening + " is " + lower + ", with no gap.";
        return opening + " lies between " + lower + " and " + upper + ": a gap of " +
               qs(gap_text(interval.relative_gap(values))) + '.';
    }
    if (interval.lower) return opening + " is at least " + lower + '.';
    return interval.upper ? opening + " is at most " + upper + '.' : QString();
}

}  // namespace

Headline::Headline(RunList& runs, RunSetup& setup) : runs_(runs), setup_(setup) {
    QFont large = font();
    large.setPointSizeF(1.2 * large.pointSizeF());
    large.setWeight(QFont::DemiBold);
    answer_->setFont(large);
    answer_->setMinimumHeight(QFontMetrics(large).height() + 10);
    notice_->setForegroundRole(QPalette::PlaceholderText);
    notice_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(10, 0, 8, 2);
    row->addWidget(answer_);
    row->addWidget(notice_, 1);
    for (const auto signal : {&RunList::changed, &RunList::progressed})
        connect(&runs, signal, this, &Headline::follow);
    connect(&setup, &RunSetup::changed, this, &Headline::follow);
}

QString Headline::warnings() const {
    const auto count = static_cast<std::size_t>(
        std::ranges::count(runs_.version()->loaded.diagnostics, Severity::Warning, &Diagnostic::severity));
    return count == 0 ? QString() : qs(counted(count, "warning")) + ": see the Model tab.";
}

void Headline::follow() {
    if (!runs_.version()) return;
    const BestInterval best = BestInterval::of(runs_.current());
    QString answer = runs_.model() ? interval_in_words(best.interval, runs_.model()->values()) : QString();
    QString problem = setup_.problem();
    bool is_alarming = best.is_crossed();
    if (best.is_crossed()) {
        answer =
            QString("Internal error: the lower bound of %1 is above the upper bound of %2. Run both again.")
                .arg(best.lower_run->name(), best.upper_run->name());
    } else if (answer.isEmpty() && !problem.isEmpty()) {
        answer = std::exchange(problem, {});
        is_alarming = true;
    } else if (answer.isEmpty()) {
        answer = "How good can a policy for " + runs_.version()->title + " be?" +
                 (runs_.is_busy() ? "" : " Press Run to find out.");
    }
    answer_->setText(answer);
    set_alarmed(answer_, is_alarming);
    notice_->setText(problem.isEmpty() ? warnings() : problem);
    set_alarmed(notice_, !problem.isEmpty());
}

}  // namespace boundscope::ui
