#include "ui/window/headline.hpp"

#include <QApplication>
#include <QClipboard>

#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "ui/runs/goal_notes.hpp"

namespace boundscope::ui {
namespace {

/// Empty when there is no end.
QString interval_in_words(const Interval& interval, const Objective& objective, ValueKind values) {
    if (QString infinite = infinite_optimum_in_words(interval, objective, values); !infinite.isEmpty())
        return infinite;
    const QString opening = optimum_in_words(objective, values);
    const QString lower = qs(lower_text(interval.lower));
    const QString upper = qs(upper_text(interval.upper));
    if (interval.lower && interval.upper) {
        if (lower == upper) return opening + " is " + lower + ", with no gap.";
        return opening + " lies between " + lower + " and " + upper + ": a gap of " +
               gap_in_words(interval, values).replace("< ", "under ").replace("> ", "over ") + '.';
    }
    if (interval.lower) return opening + " is at least " + lower + '.';
    return interval.upper ? opening + " is at most " + upper + '.' : QString();
}

}  // namespace

Headline::Headline(RunList& runs, RunSetup& setup, const ProofActions& proofs)
    : runs_(runs),
      setup_(setup),
      prove_(button_for(proofs.prove, "Prove")),
      save_(button_for(proofs.save, "Save certificate…")) {
    proof_->setObjectName("proof_state");
    proof_->setForegroundRole(QPalette::PlaceholderText);
    QFont large = font();
    large.setPointSizeF(1.2 * large.pointSizeF());
    large.setWeight(QFont::DemiBold);
    answer_->setFont(large);
    answer_->setMinimumHeight(std::max(QFontMetrics(large).height() + 10, prove_->sizeHint().height()));
    answer_->setContextMenuPolicy(Qt::ActionsContextMenu);
    answer_->addAction("&Copy", this, [this] { QApplication::clipboard()->setText(answer_->text()); });
    notice_->setForegroundRole(QPalette::PlaceholderText);
    notice_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(10, 0, 8, 2);
    row->setSpacing(10);
    for (QWidget* part : std::initializer_list<QWidget*>{answer_, proof_, prove_, save_})
        row->addWidget(part);
    show_proof({}, false);
    row->addWidget(notice_, 1);
    for (const auto signal : {&RunList::changed, &RunList::progressed})
        connect(&runs, signal, this, &Headline::follow);
    connect(&setup, &RunSetup::changed, this, &Headline::follow);
}

QString Headline::warnings() const {
    // The objective makes up for a missing discount.
    const auto count = static_cast<std::size_t>(
        std::ranges::count_if(runs_.version()->loaded.diagnostics, [](const Diagnostic& one) {
            return one.severity == Severity::Warning && one.kind != DiagnosticKind::NeedsDiscount;
        }));
    if (count == 0 && runs_.current().empty() && setup_.objective().is_horizon_suggested())
        return QString("No discount below 1, so %1 steps are suggested.").arg(runs_.horizon());
    return count == 0 ? QString() : qs(counted(count, "warning")) + ": see the Model tab.";
}

QString Headline::internal_error(const BestInterval& best) const {
    for (const RunEntry* entry : runs_.current()) {
        if (entry->has_internal_error) return entry->name() + ": " + qs(entry->record.remark);
    }
    if (!best.is_crossed()) return {};
    if (best.lower_run->ignores_rounding || best.upper_run->ignores_rounding) {
        return QString("%1 and %2 disagree, as release 1.0.0 did not count rounding. Repeat its runs.")
            .arg(best.lower_run->name(), best.upper_run->name());
    }
    return QString("Internal error: the lower bound of %1 is above the upper bound of %2. Run both again.")
        .arg(best.lower_run->name(), best.upper_run->name());
}

void Headline::show_proof(const BestInterval& best, bool has_answer) {
    std::vector<const RunEntry*> proven = runs_.current();
    const bool is_checking = std::ranges::count(proven, ProofState::Checking, &RunEntry::proof) > 0;
    std::erase_if(proven, [](const RunEntry* entry) { return entry->proof != ProofState::Proven; });
    const Interval part = BestInterval::of(proven).interval;
    const bool is_infinite =
        std::ranges::any_of(std::array{best.lower_run, best.upper_run},
                            [](const RunEntry* entry) { return entry != nullptr && entry->is_infinite(); });
    QString state = is_infinite ? "This has no certificate." : "Not proven yet.";
    if (part.gap() && !is_infinite)
        state = "Proven so far: " + qs(lower_text(part.lower)) + " to " + qs(upper_text(part.upper)) + '.';
    proof_->setText(best.is_proven() ? "✔ Proven" : is_checking ? "Checking its proof…" : state);
    QPalette ink;
    if (best.is_proven()) ink.setColor(QPalette::PlaceholderText, QColor(proven_colour));
    proof_->setPalette(ink);
    proof_->setFont(best.is_proven() ? answer_->font() : font());
    proof_->setVisible(has_answer);
    prove_->setVisible(has_answer && !is_infinite && !best.is_proven() && !runs_.is_busy());
    save_->setVisible(has_answer && best.is_proven());
}

void Headline::follow() {
    if (!runs_.version()) return;
    const BestInterval best = BestInterval::of(runs_.current());
    QString answer =
        runs_.objective() ? interval_in_words(best.interval, *runs_.objective(), runs_.values()) : QString();
    QString problem = setup_.problem();
    const QString error = internal_error(best);
    show_proof(best, !answer.isEmpty() && error.isEmpty());
    bool is_alarming = !error.isEmpty();
    if (is_alarming) {
        answer = error;
    } else if (answer.isEmpty() && !problem.isEmpty()) {
        answer = std::exchange(problem, {});
        is_alarming = true;
    } else if (answer.isEmpty() && !runs_.is_busy() &&
               std::ranges::any_of(runs_.current(), [](const RunEntry* entry) {
                   return entry->record.spec && entry->state == RunState::Ended;
               })) {
        answer = "No run has found a finite bound yet.";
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
