#pragma once

#include <QComboBox>

#include "core/run/run_plan.hpp"
#include "ui/common/number_edit.hpp"
#include "ui/runs/method_boxes.hpp"

class QFormLayout;

namespace boundscope::ui {

/// The form that says what Run will do.
class RunSetup : public QWidget {
    Q_OBJECT

public:
    RunSetup();

    RunPlan plan() const;
    void set_plan(const RunPlan& plan);
    /// The field's, or else the model's own.
    std::optional<double> discount() const;
    void set_model(const ModelPtr& model);
    void clear_discount() { discount_->clear(); }
    /// Why Run cannot start; empty when it can.
    QString problem() const;

    /// Puts buttons for the actions under the form, with a line that says what Run will do.
    void add_buttons(QAction* run, QAction* stop, QAction* go_on);

signals:
    void changed();

private:
    QWidget* basic_settings();
    QWidget* further_settings();
    NumberEdit* add_number(QFormLayout* form, const QString& label, NumberEdit* edit, const QString& tooltip);
    void describe();

    ModelPtr model_;
    QList<NumberEdit*> numbers_;
    MethodBoxes<BoundKind>* bounds_;
    MethodBoxes<SolverKind>* solvers_;
    QComboBox* solver_start_ = new QComboBox;
    QComboBox* init_points_ = new QComboBox;
    QCheckBox* absolute_ = new QCheckBox("Gap goal is absolute");
    QCheckBox* glpk_only_ = new QCheckBox("Solve all LPs with GLPK");
    QLabel* summary_ = faint_label();
    NumberEdit* discount_ = nullptr;
    NumberEdit* timeout_ = nullptr;
    NumberEdit* gap_goal_ = nullptr;
    NumberEdit* bound_precision_ = nullptr;
    NumberEdit* memory_ = nullptr;
    NumberEdit* iterations_ = nullptr;
    NumberEdit* threads_ = nullptr;
    NumberEdit* seed_ = nullptr;
};

}  // namespace boundscope::ui
