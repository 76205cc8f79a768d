#include "ui/runs/objective_choice.hpp"

#include <QGridLayout>

#include "core/formats/belief_text.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"
#include "ui/runs/objectives.hpp"

namespace boundscope::ui {
namespace {

/// For a model without one of its own: as far as a discount of 0.95 looks ahead.
constexpr Index suggested_horizon = 20;

QString aim_in_words(const Objective& objective, ValueKind values) {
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

ObjectiveChoice::ObjectiveChoice() {
    drop_down_ = new DropDown("objective", fields(), 20);
    drop_down_->setAccessibleName("Objective");
    drop_down_->setToolTip(as_tooltip("The objective: discounted, or a number of steps (Ctrl+D)."));
    column_in(this, {drop_down_}, drop_down_, 0);
    for (QRadioButton* kind : {endless_, finite_}) {
        connect(kind, &QRadioButton::clicked, this, [this, kind] {
            wants_finite_ = kind == finite_;
            follow();
        });
    }
    for (QLineEdit* field : std::initializer_list<QLineEdit*>{horizon_, terminal_})
        connect(field, &QLineEdit::textEdited, this, [this] { wants_finite_ = true; });
    connect(terminal_, &QLineEdit::textChanged, this, &ObjectiveChoice::read_terminal_values);
    for (QLineEdit* field : std::initializer_list<QLineEdit*>{horizon_, terminal_, discount_}) {
        connect(field, &QLineEdit::textChanged, this, &ObjectiveChoice::follow);
        connect(field, &QLineEdit::returnPressed, this, [this] {
            if (problem().isEmpty()) drop_down_->close_panel();
        });
    }
    follow();
}

QWidget* ObjectiveChoice::fields() {
    endless_->setObjectName("endless");
    finite_->setObjectName("finite");
    terminal_->setObjectName("terminal_values");
    summary_->setObjectName("objective_summary");
    terminal_->setMaxLength(std::numeric_limits<int>::max());
    terminal_->setPlaceholderText("none, or such as  goal: 10, pit: -5");
    terminal_->setMinimumWidth(40 * fontMetrics().averageCharWidth());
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
    auto* panel = new QWidget;
    auto* grid = new QGridLayout(panel);
    grid->setContentsMargins(0, 0, 0, 0);
    grid->addWidget(endless_, 0, 0, 1, 2);
    grid->addWidget(finite_, 1, 0);
    grid->addWidget(horizon_, 1, 1);
    grid->addWidget(caption("Terminal values"), 2, 0, Qt::AlignRight);
    grid->addWidget(terminal_, 2, 1);
    grid->setRowMinimumHeight(3, 4);
    grid->addWidget(caption("Discount"), 4, 0);
    grid->addWidget(discount_, 4, 1);
    grid->addWidget(summary_, 5, 0, 1, 2);
    return panel;
}

void ObjectiveChoice::set_model(const ModelPtr& model) {
    if (model) model_ = model;
    read_terminal_values();
    follow();
}

void ObjectiveChoice::reset() {
    model_.reset();
    set_settings({});
}

bool ObjectiveChoice::is_finite() const {
    if (wants_finite_ || !model_) return wants_finite_.value_or(false);
    const bool has_discount =
        model_->discount().value_or(1.0) < 1.0 || discount_->number().value_or(1.0) < 1.0;
    return model_->horizon() || !has_discount;
}

bool ObjectiveChoice::is_horizon_suggested() const {
    return model_ && !wants_finite_ && is_finite() && !model_->horizon();
}

RunSpec ObjectiveChoice::settings() const {
    RunSpec settings{.discount = discount_->number()};
    const bool has_own = model_ && model_->horizon();
    if (!is_finite()) {
        if (has_own) settings.horizon = no_horizon;
        return settings;
    }
    if (horizon_->number() || !has_own)
        settings.horizon = static_cast<Index>(horizon_->number().value_or(suggested_horizon));
    settings.terminal_values = terminal_values_;
    return settings;
}

void ObjectiveChoice::set_settings(const RunSpec& wanted) {
    const RunSpec own{
        .discount = wanted.discount, .horizon = wanted.horizon, .terminal_values = wanted.terminal_values};
    if (model_ && problem().isEmpty() && own == settings()) return;
    {
        const QSignalBlocker half_set(this);
        wants_finite_ = own.horizon ? std::optional(own.horizon != no_horizon) : std::nullopt;
        horizon_->set_number(own.horizon == no_horizon ? std::nullopt : own.horizon);
        discount_->set_number(own.discount);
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
    if (wanted.discount == model_->discount()) wanted.discount.reset();
    if (wanted.horizon == model_->horizon()) wanted.horizon.reset();
    set_settings(wanted);
}

void ObjectiveChoice::read_terminal_values() {
    if (!model_) return;
    try {
        terminal_values_ = parse_terminal_values(terminal_->text().toStdString(), *model_);
        terminal_problem_.clear();
    } catch (const std::invalid_argument& problem) {
        terminal_values_.clear();
        terminal_problem_ = "Terminal values: " + qs(problem.what());
    }
}

QString ObjectiveChoice::typing_problem() const {
    if (is_finite() && !horizon_->problem().isEmpty()) return horizon_->problem();
    return is_finite() && !terminal_problem_.isEmpty() ? terminal_problem_ : discount_->problem();
}

QString ObjectiveChoice::problem() const {
    if (!model_ || !typing_problem().isEmpty()) return typing_problem();
    return qs(problem_with(settings(), *model_).value_or(""));
}

std::optional<Objective> ObjectiveChoice::objective() const {
    return model_ && problem().isEmpty() ? objective_of(settings(), *model_) : std::nullopt;
}

void ObjectiveChoice::follow() {
    (is_finite() ? finite_ : endless_)->setChecked(true);
    discount_->parentWidget()->setFocusProxy(is_finite() ? horizon_ : discount_);
    if (model_) {
        horizon_->setPlaceholderText(QString::number(model_->horizon().value_or(suggested_horizon)) +
                                     (model_->horizon() ? " (model)" : " (suggested)"));
        const QString unstated = is_finite() ? "1" : "needed";
        discount_->setPlaceholderText(model_->discount() ? qs(exact_text(*model_->discount())) + " (model)"
                                                         : unstated);
    }
    const std::optional<Objective> chosen = objective();
    const QString trouble = problem();
    const QString lack = trouble.isEmpty() ? "Objective" : "Mend the objective";
    drop_down_->setText(
        chosen ? capitalised(qs(chosen->text())).replace(", with terminal values", ", terminal values")
               : lack);
    drop_down_->updateGeometry();
    summary_->setText(chosen ? aim_in_words(*chosen, model_->values()) : trouble);
    set_alarmed(summary_, !trouble.isEmpty());
    emit changed();
}

}  // namespace boundscope::ui
