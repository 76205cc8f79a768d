#include "ui/runs/objective_choice.hpp"

#include <QGridLayout>

#include "core/formats/belief_text.hpp"
#include "core/formats/text/words.hpp"
#include "core/model/posing.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"
#include "ui/runs/objectives.hpp"

namespace boundscope::ui {
namespace {

/// For a model without one of its own: as far as a discount of 0.95 looks ahead.
constexpr Index suggested_horizon = 20;

QString goal_aim_in_words(const Goal& goal, ValueKind values) {
    const QString states = qs(counted(goal.reach.size(), "state"));
    const QString most = values == ValueKind::Cost ? "The least expected cost" : "The most expected reward";
    if (goal.kind == GoalKind::Total)
        return most + ", without a discount, until the model rests: " + states +
               " can neither be left, nor earn anything. Only policies that surely get there count.";
    if (!goal.is_probability())
        return most + " until the goal, which has " + states +
               ". A policy that may miss it counts as infinite.";
    return QString(goal.kind == GoalKind::MostProbability ? "The highest" : "The lowest") +
           " probability of ever reaching the goal, which has " + states +
           (goal.avoid.empty()
                ? "."
                : ", without entering the " + qs(counted(goal.avoid.size(), "state")) + " to avoid.");
}

QString aim_in_words(const Objective& objective, ValueKind values) {
    if (objective.has_goal()) return goal_aim_in_words(objective.goal(), values);
    const QString aim =
        (values == ValueKind::Cost ? "The least expected " : "The most expected ") + qs(noun_of(values));
    const QString weighting =
        objective.discount() == 1.0
            ? "All steps count the same."
            : "Each step counts " + qs(exact_text(objective.discount())) + " times the one before.";
    if (!objective.is_finite()) return aim + " over all time. " + weighting;
    return aim + " over " + qs(counted(*objective.horizon(), "step")) +
           (objective.terminal_values().empty() ? ". " : ", with the value of the state at the end. ") +
           weighting;
}

}  // namespace

ObjectiveChoice::ObjectiveChoice(ModelDocument& document)
    : document_(document), property_(new PropertyChoice("property", document)) {
    explain_fields();
    drop_down_ = new DropDown("objective", fields(), 20);
    drop_down_->setAccessibleName("Objective");
    column_in(this, {drop_down_}, drop_down_, 0);

    for (const Kind one : {Kind::Property, Kind::Endless, Kind::Finite, Kind::Reach, Kind::Total}) {
        connect(button_of(one), &QRadioButton::clicked, this, [this, one] {
            wanted_ = one;
            if (one == Kind::Property) set_property(asked_property_);
            follow();
        });
    }
    want_on_edit(horizon_, Kind::Finite);
    want_on_edit(terminal_, Kind::Finite);
    want_on_edit(reach_, Kind::Reach);
    want_on_edit(avoid_, Kind::Reach);
    connect(&document, &ModelDocument::choices_changed, this, &ObjectiveChoice::follow_property);
    connect(discount_, &QLineEdit::textEdited, this, [this] {
        if (kind() != Kind::Finite && (wanted_ || takes_property())) wanted_ = Kind::Endless;
    });
    connect(terminal_, &QLineEdit::textChanged, this, &ObjectiveChoice::read_terminal_values);
    for (QLineEdit* field :
         std::initializer_list<QLineEdit*>{horizon_, terminal_, discount_, reach_, avoid_}) {
        connect(field, &QLineEdit::textChanged, this, &ObjectiveChoice::follow);
        connect(field, &QLineEdit::returnPressed, this, [this] {
            if (problem_.isEmpty()) drop_down_->close_panel();
        });
    }
    connect(property_->lineEdit(), &QLineEdit::returnPressed, drop_down_, &DropDown::close_panel);
    follow();
}

void ObjectiveChoice::want_on_edit(QLineEdit* field, Kind wanted) {
    connect(field, &QLineEdit::textEdited, this, [this, wanted] { wanted_ = wanted; });
}

void ObjectiveChoice::explain_fields() {
    const std::array names{"by_property", "endless", "finite", "by_reach", "total"};
    for (std::size_t i = 0; i < names.size(); ++i) buttons_.at(i)->setObjectName(names.at(i));
    button_of(Kind::Total)
        ->setToolTip(as_tooltip("No discount. An episode ends in a state that no action leaves, and in which "
                                "nothing is earned."));
    terminal_->setObjectName("terminal_values");
    summary_->setObjectName("objective_summary");
    terminal_->setMaxLength(std::numeric_limits<int>::max());
    terminal_->setPlaceholderText("none, or such as  goal: 10, pit: -5");
    terminal_->setMinimumWidth(46 * fontMetrics().averageCharWidth());
    terminal_->setToolTip(
        as_tooltip("What each state is worth after the last step: a number for each state, or pairs of a "
                   "name and a number, where the others get 0."));
    horizon_->setToolTip(as_tooltip("The horizon: how many decisions are made."));
    discount_->setToolTip(
        as_tooltip("How much the next step counts, relative to this one. With a number of steps it may be 1. "
                   "Leave it empty for the model's own."));
    // Room for the longest problem, so that the panel need not grow while it is open.
    summary_->setFixedHeight(3 * fontMetrics().lineSpacing());
    summary_->setAlignment(Qt::AlignTop);
}

QWidget* ObjectiveChoice::fields() {
    auto* panel = new QWidget;
    auto* grid = new QGridLayout(panel);
    grid->setContentsMargins(0, 0, 0, 0);
    const auto add = [grid](QWidget* label, QWidget* field) {
        const int row = grid->rowCount();
        const bool is_caption = qobject_cast<QLabel*>(label) != nullptr;
        grid->addWidget(label, row, 0, 1, field == nullptr ? 2 : 1,
                        is_caption ? Qt::AlignRight : Qt::Alignment());
        if (field != nullptr) grid->addWidget(field, row, 1);
        return label;
    };
    add(button_of(Kind::Property), property_);
    without_goal_ = {add(button_of(Kind::Endless), nullptr),
                     add(button_of(Kind::Finite), horizon_),
                     add(caption("Terminal values"), terminal_),
                     add(caption("Discount, for either"), discount_),
                     horizon_,
                     terminal_,
                     discount_};
    add(button_of(Kind::Reach), reach_);
    add(caption("and avoid"), avoid_);
    without_goal_.push_back(add(button_of(Kind::Total), nullptr));
    grid->addWidget(summary_, grid->rowCount(), 0, 1, 2);
    return panel;
}

void ObjectiveChoice::set_model(const ModelPtr& model) {
    if (model && model != model_) {
        model_ = model;
        can_rest_ = !model->goal() && !resting_states(*model).empty();
    }
    for (StatesEdit* field : {reach_, avoid_}) field->set_model(model_);
    read_terminal_values();
    follow();
}

void ObjectiveChoice::reset() {
    model_.reset();
    is_property_off_ = document_.choices().property == no_property;
    asked_property_ = is_property_off_ ? "" : document_.choices().property;
    for (StatesEdit* field : {reach_, avoid_}) field->set_model(nullptr);
    set_settings({});
}

bool ObjectiveChoice::takes_property() const {
    return document_.version() && document_.version()->takes_choices();
}

ObjectiveChoice::Kind ObjectiveChoice::kind() const {
    const bool has_goal = model_ && model_->goal();
    if (wanted_ == Kind::Reach) return Kind::Reach;
    if (wanted_ && wanted_ != Kind::Property && (!has_goal || takes_property())) return *wanted_;
    if (has_goal) return Kind::Property;
    if (takes_property() && (wanted_ || !discount_->number())) return Kind::Property;
    if (!model_) return Kind::Endless;
    if (model_->horizon()) return Kind::Finite;
    if (model_->discount().value_or(1.0) < 1.0 || discount_->number().value_or(1.0) < 1.0)
        return Kind::Endless;
    return can_rest_ && (model_->discount() || discount_->number()) ? Kind::Total : Kind::Finite;
}

bool ObjectiveChoice::is_horizon_suggested() const {
    return model_ && !wanted_ && kind() == Kind::Finite && !model_->horizon();
}

RunSpec ObjectiveChoice::settings() const {
    if (kind() == Kind::Property) return {};
    if (kind() == Kind::Reach) return {.reach = reach_->states(), .avoid = avoid_->states()};
    RunSpec settings{.discount = kind() == Kind::Total ? 1.0 : discount_->number()};
    const bool has_own = model_ && model_->horizon();
    if (kind() != Kind::Finite) {
        if (has_own) settings.horizon = no_horizon;
        return settings;
    }
    if (horizon_->number() || !has_own)
        settings.horizon = static_cast<Index>(horizon_->number().value_or(suggested_horizon));
    settings.terminal_values = terminal_values_;
    return settings;
}

std::optional<ObjectiveChoice::Kind> ObjectiveChoice::kind_of(const RunSpec& settings) const {
    if (!settings.reach.empty()) return Kind::Reach;
    if (settings.horizon.value_or(no_horizon) != no_horizon) return Kind::Finite;
    if (!settings.horizon && model_ && model_->horizon()) return std::nullopt;
    if (settings.discount == 1.0) return Kind::Total;
    return settings.horizon ? std::optional(Kind::Endless) : std::nullopt;
}

void ObjectiveChoice::set_settings(const RunSpec& wanted) {
    const RunSpec own{.discount = wanted.discount,
                      .horizon = wanted.horizon,
                      .terminal_values = wanted.terminal_values,
                      .reach = wanted.reach,
                      .avoid = wanted.avoid};
    if (model_ && problem_.isEmpty() && own == settings()) return;
    {
        const QSignalBlocker half_set(this);
        wanted_ = kind_of(own);
        horizon_->set_number(own.horizon == no_horizon ? std::nullopt : own.horizon);
        discount_->set_number(wanted_ == Kind::Total ? std::nullopt : own.discount);
        reach_->set_states(own.reach);
        avoid_->set_states(own.avoid);
        terminal_values_ = own.terminal_values;
        terminal_problem_.clear();
        terminal_->setText(terminal_values_text(own.terminal_values, model_.get()));
        terminal_->setCursorPosition(0);
        read_terminal_values();
    }
    follow();
}

void ObjectiveChoice::set_objective(const Objective& objective) {
    RunSpec wanted = with_objective({}, objective, *model_);
    if (wanted.discount == model_->discount() && !objective.has_goal()) wanted.discount.reset();
    if (wanted.horizon == model_->horizon()) wanted.horizon.reset();
    set_settings(wanted);
}

void ObjectiveChoice::read_terminal_values() {
    if (!model_) return;
    try {
        terminal_values_ = terminal_->text().isEmpty()
                               ? std::vector<double>()
                               : parse_terminal_values(terminal_->text().toStdString(), *model_);
        terminal_problem_.clear();
    } catch (const std::invalid_argument& problem) {
        terminal_values_.clear();
        terminal_problem_ = "Terminal values: " + qs(problem.what());
    }
}

QString ObjectiveChoice::typing_problem() const {
    if (needs_model_without_goal()) return "Building the model without its property…";
    switch (kind()) {
        case Kind::Property:
            return model_ && !model_->goal() ? "Pick or type a property, as the objective in the toolbar."
                                             : "";
        case Kind::Reach:
            if (!reach_->problem().isEmpty()) return reach_->problem();
            if (!avoid_->problem().isEmpty()) return avoid_->problem();
            if (reach_->text().trimmed().isEmpty()) return "Pick or type the states to reach.";
            return model_ && reach_->states().empty() ? "No state has that label." : "";
        case Kind::Finite:
            if (!horizon_->problem().isEmpty()) return horizon_->problem();
            return terminal_problem_.isEmpty() ? discount_->problem() : terminal_problem_;
        case Kind::Endless:
            return discount_->problem();
        case Kind::Total:
            break;
    }
    return {};
}

bool ObjectiveChoice::needs_model_without_goal() const {
    return model_ && model_->goal() && kind() != Kind::Property && kind() != Kind::Reach;
}

void ObjectiveChoice::set_property(std::string_view property) {
    ModelChoices choices = document_.choices();
    choices.property = property;
    document_.set_choices(std::move(choices));
}

/// Whoever types or picks a property, wherever, wants it asked.
void ObjectiveChoice::follow_property() {
    const std::string& property = document_.choices().property;
    const bool was_off = std::exchange(is_property_off_, property == no_property);
    if (is_property_off_ || (std::exchange(asked_property_, property) == property && !was_off)) return;
    wanted_ = Kind::Property;
    follow();
}

void ObjectiveChoice::show_kind() {
    button_of(kind())->setChecked(true);
    const std::array<QWidget*, 5> first_fields{property_, discount_, horizon_, reach_,
                                               button_of(Kind::Total)};
    discount_->parentWidget()->setFocusProxy(first_fields.at(static_cast<std::size_t>(kind())));
    const bool has_fixed_goal = model_ && model_->goal() && !takes_property();
    button_of(Kind::Property)->setText(has_fixed_goal ? "The model's own goal" : "A property");
    button_of(Kind::Property)->setVisible(takes_property() || has_fixed_goal);
    property_->setVisible(takes_property());
    for (QWidget* part : without_goal_) part->setEnabled(!has_fixed_goal);
    if (!model_) return;
    horizon_->setPlaceholderText(QString::number(model_->horizon().value_or(suggested_horizon)) +
                                 (model_->horizon() ? " (model)" : " (suggested)"));
    const QString unstated = kind() == Kind::Endless ? "needed" : "1";
    discount_->setPlaceholderText(model_->discount() ? qs(exact_text(*model_->discount())) + " (model)"
                                                     : unstated);
}

void ObjectiveChoice::follow() {
    if (needs_model_without_goal()) set_property(no_property);
    show_kind();
    problem_ = typing_problem();
    if (model_ && problem_.isEmpty()) problem_ = qs(problem_with(settings(), *model_).value_or(""));
    objective_ = model_ && problem_.isEmpty() ? objective_of(settings(), *model_) : std::nullopt;

    const VersionPtr& version = document_.version();
    const QString trouble = version && version->lacks_only_choices() ? version->lack() : problem_;
    const bool shows_objective = objective_ && (kind() != Kind::Property || trouble.isEmpty());
    QString title = trouble.isEmpty() ? "Objective" : "Mend the objective";
    if (kind() == Kind::Property) {
        const QString typed = qs(document_.choices().property).simplified();
        title = typed.isEmpty() || is_property_off_ ? "Choose a property" : typed;
        if (model_ && model_->goal() && typed.isEmpty()) title = goal_in_words(*model_->goal(), *model_);
    }
    if (shows_objective) {
        title = capitalised(objective_->has_goal()
                                ? goal_in_words(objective_->goal(), *model_)
                                : qs(objective_->text()).replace(", with terminal", ", terminal"));
    }
    drop_down_->set_title(title);
    drop_down_->setToolTip(
        as_tooltip(title + "\nThe objective: discounted, a number of steps, or a goal (Ctrl+D)."));
    summary_->setText(trouble.isEmpty() && objective_ ? aim_in_words(*objective_, model_->values())
                                                      : trouble);
    set_alarmed(summary_, !trouble.isEmpty());
    emit changed();
}

}  // namespace boundscope::ui
