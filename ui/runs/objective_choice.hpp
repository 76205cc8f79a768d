#pragma once

#include <QRadioButton>

#include "core/run/run_spec.hpp"
#include "ui/common/drop_down.hpp"
#include "ui/common/number_edit.hpp"
#include "ui/common/widgets.hpp"
#include "ui/document/property_choice.hpp"
#include "ui/runs/states_edit.hpp"

namespace boundscope::ui {

/// All that says what is to be optimised. What the user has left alone follows the model.
class ObjectiveChoice : public QWidget {
    Q_OBJECT

public:
    explicit ObjectiveChoice(ModelDocument& document);

    /// While a text has errors, the last model that was valid stands in.
    void set_model(const ModelPtr& model);
    /// Forgets that model, and all that was chosen for it.
    void reset();

    /// Only the discount, the horizon, the terminal values, and the states to reach and to avoid.
    RunSpec settings() const;
    void set_settings(const RunSpec& wanted);
    void set_objective(const Objective& objective);
    /// Nothing while there is a problem, or no model.
    const std::optional<Objective>& objective() const { return objective_; }
    const QString& problem() const { return problem_; }
    /// Whether the horizon comes from neither the user nor the model.
    bool is_horizon_suggested() const;
    DropDown& drop_down() { return *drop_down_; }

signals:
    void changed();

private:
    enum class Kind { Property, Endless, Finite, Reach, Total };

    QWidget* fields();
    void explain_fields();
    void want_on_edit(QLineEdit* field, Kind wanted);
    QRadioButton* button_of(Kind of) const { return buttons_.at(static_cast<std::size_t>(of)); }
    bool takes_property() const;
    Kind kind() const;
    /// Nothing where they leave it to the model.
    std::optional<Kind> kind_of(const RunSpec& settings) const;
    QString typing_problem() const;
    bool needs_model_without_goal() const;
    void set_property(std::string_view property);
    void follow_property();
    void read_terminal_values();
    void show_kind();
    void follow();

    ModelDocument& document_;
    ModelPtr model_;
    bool can_rest_ = false;
    std::optional<Kind> wanted_;
    /// The document's last one that was not no_property.
    std::string asked_property_;
    bool is_property_off_ = false;
    std::vector<double> terminal_values_;
    QString terminal_problem_;
    /// Made once for each change, since a goal's takes a pass over the states.
    std::optional<Objective> objective_;
    QString problem_;

    std::array<QRadioButton*, 5> buttons_{
        new QRadioButton("A property"), new QRadioButton("Discounted, without end"),
        new QRadioButton("A number of steps"), new QRadioButton("The best chance to reach"),
        new QRadioButton("The total until the model comes to rest")};
    /// All that has no meaning for a model whose goal cannot be taken off.
    QList<QWidget*> without_goal_;
    PropertyChoice* property_;
    StatesEdit* reach_ = new StatesEdit("reach", "states or labels");
    StatesEdit* avoid_ = new StatesEdit("avoid", "none");
    NumberEdit* horizon_ = new NumberEdit("horizon", horizon_rule(), "the model's");
    QLineEdit* terminal_ = new QLineEdit;
    NumberEdit* discount_ = new NumberEdit("discount", discount_rule(), "the model's");
    QLabel* summary_ = faint_label();
    DropDown* drop_down_ = nullptr;
};

}  // namespace boundscope::ui
