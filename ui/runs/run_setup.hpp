#pragma once

#include <QComboBox>

#include "core/run/run_plan.hpp"
#include "ui/common/drop_down.hpp"
#include "ui/common/number_edit.hpp"
#include "ui/runs/method_boxes.hpp"
#include "ui/runs/objective_choice.hpp"

class QFormLayout;

namespace boundscope::ui {

/// The part of the toolbar that says what Run will do: the objective, the methods and the time limit. All
/// other settings open under the methods.
class RunSetup : public QWidget {
    Q_OBJECT

public:
    explicit RunSetup(ModelDocument& document);

    RunPlan plan() const;
    void set_plan(const RunPlan& plan);
    void set_model(const ModelPtr& model);
    /// Why Run cannot start; empty when it can.
    QString problem() const;
    ObjectiveChoice& objective() { return *objective_; }
    DropDown& methods() { return *methods_; }

signals:
    void changed();

private:
    QWidget* method_settings();
    QWidget* further_settings();
    NumberEdit* add_number(NumberEdit* edit, const QString& tooltip);
    void describe();

    const ModelDocument& document_;
    ModelPtr model_;
    QList<NumberEdit*> numbers_;
    MethodBoxes<BoundKind>* bounds_;
    MethodBoxes<SolverKind>* solvers_;
    QComboBox* solver_start_ = new QComboBox;
    QComboBox* init_points_ = new QComboBox;
    QCheckBox* absolute_ = new QCheckBox("Gap goal is absolute");
    QCheckBox* glpk_only_ = new QCheckBox("Solve all LPs with GLPK");
    DropDown* methods_ = nullptr;
    QLabel* summary_ = faint_label();
    ObjectiveChoice* objective_;
    NumberEdit* timeout_ = nullptr;
    NumberEdit* gap_goal_ = nullptr;
    NumberEdit* bound_precision_ = nullptr;
    NumberEdit* memory_ = nullptr;
    NumberEdit* iterations_ = nullptr;
    NumberEdit* threads_ = nullptr;
    NumberEdit* seed_ = nullptr;
};

}  // namespace boundscope::ui
