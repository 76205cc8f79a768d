#pragma once

#include <QRadioButton>

#include "core/run/run_spec.hpp"
#include "ui/common/drop_down.hpp"
#include "ui/common/number_edit.hpp"
#include "ui/common/widgets.hpp"

namespace boundscope::ui {

/// All that says what is to be optimised. What the user has left alone follows the model.
class ObjectiveChoice : public QWidget {
    Q_OBJECT

public:
    ObjectiveChoice();

    /// While a text has errors, the last model that was valid stands in.
    void set_model(const ModelPtr& model);
    /// Forgets that model, and all that was chosen for it.
    void reset();

    /// Only the discount, the horizon and the terminal values.
    RunSpec settings() const;
    void set_settings(const RunSpec& wanted);
    void set_objective(const Objective& objective);
    /// Nothing while there is a problem, or no model.
    std::optional<Objective> objective() const;
    QString problem() const;
    /// Whether the horizon comes from neither the user nor the model.
    bool is_horizon_suggested() const;
    DropDown& drop_down() { return *drop_down_; }

signals:
    void changed();

private:
    QWidget* fields();
    bool is_finite() const;
    QString typing_problem() const;
    void read_terminal_values();
    void follow();

    ModelPtr model_;
    std::optional<bool> wants_finite_;
    std::vector<double> terminal_values_;
    QString terminal_problem_;
    QRadioButton* endless_ = new QRadioButton("Discounted, without end");
    QRadioButton* finite_ = new QRadioButton("A number of steps");
    NumberEdit* horizon_ = new NumberEdit("horizon", horizon_rule(), "the model's");
    QLineEdit* terminal_ = new QLineEdit;
    NumberEdit* discount_ = new NumberEdit("discount", discount_rule(), "the model's");
    QLabel* summary_ = faint_label();
    DropDown* drop_down_ = nullptr;
};

}  // namespace boundscope::ui
