#pragma once

#include <QSlider>
#include <QSpinBox>
#include <QTimer>

#include "ui/runs/findings.hpp"

namespace boundscope::ui {

/// Chooses the steps to go that the findings are shown for. Without a horizon it is hidden.
class StepsChoice : public QWidget {
public:
    /// The figures in `view` are exported with those steps in their title.
    StepsChoice(const QString& name, Findings& findings, QWidget* view);

private:
    void follow();

    Findings& findings_;
    QWidget* view_;
    QSlider* slider_ = new QSlider(Qt::Horizontal);
    QSpinBox* number_ = new QSpinBox;
    /// Each choice makes the views start again, so a drag is passed on only now and then.
    QTimer pause_;
};

}  // namespace boundscope::ui
