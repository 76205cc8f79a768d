#include "ui/convergence/convergence_tab.hpp"

#include "ui/common/text.hpp"
#include "ui/convergence/convergence_chart.hpp"
#include "ui/gallery/model_summary.hpp"
#include "ui/runs/goal_notes.hpp"

namespace boundscope::ui {

ConvergenceTab::ConvergenceTab(RunList& runs) : runs_(runs) {
    y_choice_->setObjectName("y_choice");
    y_choice_->addItems({"Value", "Gap"});
    x_choice_->addItems({"Time", "Iterations"});
    log_x_->setChecked(true);
    note_->setObjectName("convergence_note");
    QLabel* help = faint_label("Upper solid, lower dashed. Drag to zoom.");
    help->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    help->setToolTip(
        as_tooltip("Drag a box or turn the wheel to zoom. Drag with Shift or the middle button to pan. "
                   "Double-click to reset. "
                   "Click the legend to hide a curve. A dotted level is a bound that is done."));
    column_in(
        this,
        {row_of({caption("Show"), y_choice_, caption("against"), x_choice_, log_x_, help}), stack_, note_},
        stack_);

    for (const auto signal : {&RunList::changed, &RunList::progressed, &RunList::selection_changed})
        connect(&runs, signal, this, &LazyView::invalidate);
    for (QComboBox* choice : {x_choice_, y_choice_})
        connect(choice, &QComboBox::currentIndexChanged, this, &LazyView::invalidate);
    connect(log_x_, &QCheckBox::toggled, this, &LazyView::invalidate);
    connect(chart_, &ChartView::clicked, &runs, &RunList::select);
}

void ConvergenceTab::refresh() {
    std::vector<Curve> curves;
    for (const RunEntry* entry : runs_.current()) {
        if (!entry->is_shown || entry->is_bare_certificate()) continue;
        curves.push_back({entry->id, entry->name(), entry->colour(), &entry->record.curve,
                          entry->id == runs_.selected(), entry->is_active()});
    }
    note_->setText(note_on_waiting(runs_));
    note_->setVisible(!note_->text().isEmpty());
    chart_->set_data(convergence_chart(curves, {runs_.values(),
                                                x_choice_->currentIndex() == 1,
                                                log_x_->isChecked(),
                                                y_choice_->currentIndex() == 1,
                                                {},
                                                runs_.objective()}));
    if (chart_->data().series.isEmpty()) chart_->reset_zoom();
    stack_->set_hint(chart_->data().series.isEmpty() ? hint() : QString());
}

QString ConvergenceTab::hint() const {
    if (!runs_.version()) return "Choose a model in the toolbar, or open one with File > Open.";
    if (!runs_.model()) return runs_.version()->lack();
    if (!runs_.objective() && runs_.version()->takes_choices() && runs_.version()->choices.property.empty())
        return introduction_of(*runs_.version()) +
               "\n\nChoose the question in the toolbar (Ctrl+D), and press Run.";
    if (!runs_.objective())
        return "Mend the objective in the toolbar. Your runs are kept, each with its own.";
    if (runs_.current().empty()) {
        return introduction_of(*runs_.version()) +
               "\n\nPress Run (F5) to watch the bounds close in on the answer, or choose another model at "
               "the top left.";
    }
    if (std::ranges::none_of(runs_.current(), &RunEntry::is_shown))
        return "Unfold the runs below, and tick one to show it.";
    if (std::ranges::any_of(runs_.current(), &RunEntry::is_infinite))
        return "The value is infinite, so there is no curve to draw.";
    if (runs_.is_busy()) return "Waiting for the first values…";
    if (runs_.objective()->has_goal() && y_choice_->currentIndex() == 1)
        return "A gap needs a finite bound and a policy that arrives. Run a solver, or give it more time.";
    if (y_choice_->currentIndex() == 0) return "There is no curve to draw yet. Press Run (F5).";
    return "A gap needs a policy. Choose a solver in the toolbar, and press Run.";
}

}  // namespace boundscope::ui
