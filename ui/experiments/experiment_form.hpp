#pragma once

#include <QComboBox>
#include <QFormLayout>
#include <QListWidget>

#include "core/experiment/presets.hpp"
#include "ui/common/number_edit.hpp"
#include "ui/runs/method_boxes.hpp"

namespace boundscope::ui {

/// Sets up an experiment, from one of the paper's or from nothing.
class ExperimentForm : public QWidget {
    Q_OBJECT

public:
    ExperimentForm();

    /// Only while it has no problem.
    Experiment experiment() const;
    /// Why it cannot start; empty when it can.
    QString problem() const;
    /// The words after `boundscope-cli experiment`, apart from --output.
    std::vector<std::string> arguments() const;
    void add_model_file(const QString& path);
    /// All that is chosen and typed, to be restored at the next start.
    QVariantMap state() const;
    void restore(const QVariantMap& state);

signals:
    void changed();

protected:
    void showEvent(QShowEvent* event) override;

private:
    QWidget* make_fields();
    std::vector<QLineEdit*> fields() const;
    /// Whether a ticked model may be one with constants and properties.
    bool may_take_choices() const;
    const Preset* preset() const;
    void apply_preset();
    QStringList ticked_models() const;

    QComboBox* preset_ = new QComboBox;
    QLabel* description_ = faint_label();
    QListWidget* models_ = new QListWidget;
    MethodBoxes<BoundKind>* bounds_;
    MethodBoxes<SolverKind>* solvers_;
    QCheckBox* alone_ = new QCheckBox("Each bound on its own");
    QWidget* methods_;
    NumberEdit* horizons_;
    NumberEdit* discounts_;
    NumberEdit* timeout_;
    NumberEdit* budgets_;
    QLineEdit* constants_ = new QLineEdit;
    QLineEdit* properties_ = new QLineEdit;
    QFormLayout* rows_ = nullptr;
    std::vector<std::filesystem::path> folders_;
};

}  // namespace boundscope::ui
