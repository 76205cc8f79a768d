#include "ui/runs/steps_choice.hpp"

#include "ui/charts/figure.hpp"
#include "ui/common/text.hpp"
#include "ui/common/widgets.hpp"

namespace boundscope::ui {

StepsChoice::StepsChoice(const QString& name, Findings& findings, QWidget* view)
    : findings_(findings), view_(view) {
    number_->setObjectName(name);
    number_->setAccessibleName("Steps to go");
    number_->setAlignment(Qt::AlignRight);
    number_->setKeyboardTracking(false);
    number_->setFixedWidth(fontMetrics().horizontalAdvance("100000") + 32);
    slider_->setFixedWidth(130);
    slider_->setFocusPolicy(Qt::NoFocus);
    setToolTip(
        as_tooltip("Values and best actions depend on how many decisions are left. Compare and Beliefs show "
                   "them for this many."));
    QWidget* row = row_of({caption("Steps to go"), slider_, number_});
    column_in(this, {row}, row, 0);
    layout()->setContentsMargins(14, 0, 0, 0);
    hide();
    pause_.setSingleShot(true);
    pause_.setInterval(120);
    connect(slider_, &QSlider::valueChanged, number_, &QSpinBox::setValue);
    connect(number_, &QSpinBox::valueChanged, this, [this](int steps) {
        slider_->setValue(steps);
        if (!pause_.isActive()) pause_.start();
    });
    connect(&pause_, &QTimer::timeout, this,
            [this] { findings_.set_steps(static_cast<Index>(number_->value())); });
    connect(&findings, &Findings::changed, this, &StepsChoice::follow);
    connect(&findings.runs(), &RunList::changed, this, &StepsChoice::follow);
}

void StepsChoice::follow() {
    const auto horizon = static_cast<int>(findings_.runs().horizon());
    const auto steps = static_cast<int>(findings_.steps());
    setVisible(horizon > 0);
    set_figure_subject(
        view_, findings_.runs().subject() + (steps < horizon ? QString("; %1 to go").arg(steps) : ""));
    const bool is_new_range = horizon != number_->maximum();
    // A choice that is on its way, or half typed, is left alone.
    if (!is_new_range && (pause_.isActive() || steps == number_->value())) return;
    pause_.stop();
    const QSignalBlocker quiet_slider(slider_);
    const QSignalBlocker quiet_number(number_);
    slider_->setRange(std::min(horizon, 1), horizon);
    slider_->setPageStep(std::max(horizon / 10, 1));
    slider_->setValue(steps);
    number_->setRange(std::min(horizon, 1), horizon);
    number_->setValue(steps);
}

}  // namespace boundscope::ui
