#pragma once

#include <QProgressBar>

#include "ui/common/widgets.hpp"
#include "ui/runs/belief_edit.hpp"

namespace boundscope::ui {

/// What the slice and the triangle share: typed corners, and a worker that fills the view in and can be
/// cancelled.
class SectionPage : public LazyView {
protected:
    explicit SectionPage(Findings& findings);

    BeliefEdit* add_corner(const QString& name);
    /// Puts the controls above the figure, and the status line under it.
    void arrange(std::initializer_list<QWidget*> controls, QWidget* figure);

    /// What to do to get something to show; empty when there is something.
    virtual QString missing() const = 0;
    virtual void begin(const std::vector<Belief>& corners) = 0;
    void show_progress(std::size_t done, std::size_t total);

    Findings& findings_;
    QList<BeliefEdit*> corners_;
    QLabel* status_ = plain_label();
    Job job_;

private:
    void refresh() final;

    /// They stay while only the steps to go change, so that the same beliefs can be watched.
    std::array<Index, 3> telling_{};
    int telling_revision_ = -1;
    QProgressBar* progress_ = new QProgressBar;
    QPushButton* cancel_ = nullptr;
    HintStack* stack_ = nullptr;
};

}  // namespace boundscope::ui
