#include "ui/compare/section_page.hpp"

namespace boundscope::ui {

SectionPage::SectionPage(Findings& findings) : findings_(findings) {
    connect(&findings, &Findings::changed, this, &LazyView::invalidate);
    connect(&findings.runs(), &RunList::selection_changed, this, &LazyView::invalidate);
    connect(&job_, &Job::failed, status_, &QLabel::setText);
}

BeliefEdit* SectionPage::add_corner(const QString& name) {
    auto* corner = new BeliefEdit(name, findings_);
    connect(corner, &QLineEdit::editingFinished, this, &LazyView::invalidate);
    corners_.push_back(corner);
    return corner;
}

void SectionPage::arrange(std::initializer_list<QWidget*> controls, QWidget* figure) {
    cancel_ = button("Cancel", this, [this] {
        job_.cancel();
        status_->setText("Cancelled. Press Enter in a field above to start again.");
    });
    cancel_->setObjectName("cancel_section");
    progress_->setFixedWidth(110);
    QWidget* footer = row_of({status_, progress_, cancel_});
    footer->setMinimumHeight(cancel_->sizeHint().height());
    const auto follow = [this] {
        progress_->setVisible(job_.is_running());
        cancel_->setVisible(job_.is_running());
    };
    connect(&job_, &Job::running_changed, this, follow);
    follow();
    stack_ = new HintStack(column_in(new QWidget, {row_of(controls), figure, footer}, figure, 0));
    column_in(this, {stack_}, stack_, 0);
}

void SectionPage::show_progress(std::size_t done, std::size_t total) {
    progress_->setValue(static_cast<int>(100 * done / total));
}

void SectionPage::refresh() {
    job_.cancel();
    const QString lack = findings_.ask_for_results(missing());
    const bool has_corners = telling_revision_ == findings_.revision();
    QString hint = missing().isEmpty() ? QString() : lack;
    if (hint.isEmpty() && !has_corners) hint = findings_.survey_hint();
    stack_->set_hint(hint);
    if (!hint.isEmpty()) return;
    if (!has_corners) telling_ = findings_.survey()->telling_states();
    telling_revision_ = findings_.revision();
    std::vector<Belief> beliefs;
    QString problem;
    for (std::size_t i = 0; BeliefEdit * corner : corners_) {
        corner->suggest(telling_.at(i++));
        if (std::optional<Belief> belief = corner->belief(problem)) beliefs.push_back(std::move(*belief));
    }
    status_->setText(problem);
    set_alarmed(status_, !problem.isEmpty());
    show_progress(0, 1);
    if (problem.isEmpty()) begin(beliefs);
}

}  // namespace boundscope::ui
