#include "ui/runs/run_setup.hpp"

#include <QAction>
#include <QFormLayout>
#include <QScrollArea>
#include <QToolButton>

#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::ui {
namespace {

template <class Count>
std::optional<Count> count_in(const NumberEdit* edit) {
    return edit->number() ? std::optional(static_cast<Count>(*edit->number())) : std::nullopt;
}

QFormLayout* form_in(QWidget* widget) {
    auto* form = new QFormLayout(widget);
    form->setContentsMargins(0, 0, 0, 0);
    form->setVerticalSpacing(4);
    return form;
}

}  // namespace

RunSetup::RunSetup()
    : bounds_(new MethodBoxes<BoundKind>(all_bounds(), this, [this] { emit changed(); })),
      solvers_(new MethodBoxes<SolverKind>(all_solvers(), this, [this] { emit changed(); })) {
    QWidget* basic = basic_settings();
    QWidget* further = further_settings();
    further->hide();
    auto* more = new QToolButton;
    more->setText("More settings");
    more->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    more->setArrowType(Qt::RightArrow);
    more->setAutoRaise(true);
    connect(more, &QToolButton::clicked, this, [more, further] {
        further->setVisible(further->isHidden());
        more->setArrowType(further->isHidden() ? Qt::RightArrow : Qt::DownArrow);
    });
    auto* scroll = new QScrollArea;
    scroll->setFrameShape(QFrame::NoFrame);
    scroll->setWidgetResizable(true);
    scroll->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    scroll->setWidget(column_in(
        new QWidget, {heading("Bounds"), bounds_, heading("Solvers"), solvers_, basic, more, further},
        nullptr, 2));
    scroll->setMinimumWidth(further->minimumSizeHint().width() + 30);
    column_in(this, {scroll, summary_}, scroll);

    connect(solver_start_, &QComboBox::currentIndexChanged, this, &RunSetup::changed);
    connect(this, &RunSetup::changed, this, &RunSetup::describe);
    RunPlan first;
    first.settings.precision = default_solver_precision;
    first.settings.limits.timeout_seconds = 10.0;
    set_plan(first);
}

NumberEdit* RunSetup::add_number(QFormLayout* form, const QString& label, NumberEdit* edit,
                                 const QString& tooltip) {
    edit->setToolTip(as_tooltip(tooltip));
    form->addRow(label, edit);
    numbers_.push_back(edit);
    connect(edit, &QLineEdit::textChanged, this, &RunSetup::changed);
    return edit;
}

QWidget* RunSetup::basic_settings() {
    auto* widget = new QWidget;
    QFormLayout* form = form_in(widget);
    solver_start_->addItem("Each bound");
    for (const BoundInfo& info : all_bounds())
        solver_start_->addItem(swatch(colour_of(info.kind)), qs(info.name));
    solver_start_->setToolTip(
        as_tooltip("With 'Each bound', SARSOP runs once from each ticked bound, as in the paper, and Refine "
                   "once, from FIB."));
    form->addRow("Start from", solver_start_);
    form->addRow(heading("Settings"));
    discount_ = add_number(
        form, "Discount", new NumberEdit("discount", discount_rule(), "the model's"),
        "How much the next step counts, relative to this one. Leave it empty for the model's own.");
    timeout_ =
        add_number(form, "Time limit (s)", new NumberEdit("timeout", positive_rule("The time limit"), "none"),
                   "For each run.");
    gap_goal_ = add_number(form, "Gap goal", new NumberEdit("gap_goal", positive_rule("The gap goal")),
                           "A solver is done when its interval is this narrow, as a share of the policy's "
                           "value: 0.001 is 0.1%.");
    return widget;
}

QWidget* RunSetup::further_settings() {
    auto* widget = new QWidget;
    QFormLayout* form = form_in(widget);
    bound_precision_ =
        add_number(form, "Precision", new NumberEdit("precision", positive_rule("The precision")),
                   "A bound is done when it is this close to its fixed point, as a share of its value.");
    memory_ = add_number(form, "Memory (MB)",
                         new NumberEdit("memory", count_rule("The memory limit", 1), "what is free"),
                         "For each run.");
    iterations_ = add_number(form, "Iterations",
                             new NumberEdit("iterations", count_rule("The iteration limit", 0), "no limit"),
                             "Sweeps of a bound, trials of SARSOP, or rounds of Refine.");
    threads_ =
        add_number(form, "Threads",
                   new NumberEdit("threads", count_rule("The number of threads", 1, 65536), "all cores"), {});
    seed_ = add_number(form, "Seed", new NumberEdit("seed", count_rule("The seed", 0), "0"),
                       "For Refine's random choices.");
    init_points_->addItems({"Corners", "All points"});
    init_points_->setToolTip(
        as_tooltip("Whether a solver takes its starting bound at the unit beliefs only, as in the paper, or "
                   "at all one-step beliefs."));
    form->addRow("Start at", init_points_);
    absolute_->setToolTip(as_tooltip("A difference of values, as in APPL, and not a share."));
    form->addRow(absolute_);
    form->addRow(glpk_only_);
    return widget;
}

void RunSetup::add_buttons(QAction* run, QAction* stop, QAction* go_on) {
    const auto button_for = [this](QAction* action, const QString& text) {
        QPushButton* made = button(
            text, this, [action] { action->trigger(); }, action->statusTip());
        made->setObjectName(action->objectName() + "_button");
        made->setEnabled(action->isEnabled());
        connect(action, &QAction::enabledChanged, made, &QWidget::setEnabled);
        return made;
    };
    QPushButton* first = button_for(run, "▶  Run (F5)");
    first->setStyleSheet(
        "QPushButton { background: #2a7ab9; color: white; font-weight: bold; border: none; border-radius: "
        "3px; }"
        "QPushButton:hover, QPushButton:focus { background: #1f6aa6; }"
        "QPushButton:disabled { background: rgba(128, 128, 128, 50); color: gray; }");
    first->setMinimumHeight(34);
    layout()->addWidget(first);
    layout()->addWidget(row_of({button_for(stop, "■  Stop"), button_for(go_on, "Continue")}));
}

RunPlan RunSetup::plan() const {
    const int start = solver_start_->currentIndex();
    return {
        bounds_->chosen(),
        solvers_->chosen(),
        start == 0 ? std::nullopt : std::optional(all_bounds()[static_cast<std::size_t>(start - 1)].kind),
        bound_precision_->number().value_or(default_bound_precision),
        {.init_points = init_points_->currentIndex() == 1 ? InitPoints::All : InitPoints::Corners,
         .discount = discount_->number(),
         .precision = gap_goal_->number(),
         .absolute = absolute_->isChecked(),
         .limits = {timeout_->number(), count_in<std::size_t>(memory_), count_in<std::uint64_t>(iterations_)},
         .threads = count_in<unsigned>(threads_).value_or(0),
         .seed = count_in<std::uint64_t>(seed_).value_or(0),
         .lp = glpk_only_->isChecked() ? LpEngine::Glpk : LpEngine::Auto}};
}

void RunSetup::set_plan(const RunPlan& plan) {
    const RunSpec& settings = plan.settings;
    const auto unless_zero = [](auto count) {
        return count == 0 ? std::nullopt : std::optional(static_cast<double>(count));
    };
    bounds_->choose(plan.bounds);
    solvers_->choose(plan.solvers);
    solver_start_->setCurrentIndex(plan.solver_start ? 1 + static_cast<int>(*plan.solver_start) : 0);
    bound_precision_->set_number(plan.bound_precision);
    init_points_->setCurrentIndex(settings.init_points == InitPoints::All ? 1 : 0);
    discount_->set_number(settings.discount);
    gap_goal_->set_number(settings.precision.value_or(default_solver_precision));
    absolute_->setChecked(settings.absolute);
    timeout_->set_number(settings.limits.timeout_seconds);
    memory_->set_number(settings.limits.memory_megabytes);
    iterations_->set_number(settings.limits.max_iterations);
    threads_->set_number(unless_zero(settings.threads));
    seed_->set_number(unless_zero(settings.seed));
    glpk_only_->setChecked(settings.lp == LpEngine::Glpk);
}

std::optional<double> RunSetup::discount() const {
    return discount_->numbers().empty() && model_ ? model_->discount() : discount_->number();
}

void RunSetup::set_model(const ModelPtr& model) {
    model_ = model;
    if (model)
        discount_->setPlaceholderText(model->discount().value_or(1.0) < 1.0
                                          ? qs(exact_text(*model->discount())) + " (model)"
                                          : "needed");
    emit changed();
}

QString RunSetup::problem() const {
    if (!model_) return "There is no valid model. The Model tab lists its problems.";
    for (const NumberEdit* edit : numbers_) {
        if (!edit->problem().isEmpty()) return edit->problem();
    }
    if (const auto problem = problem_with(plan().settings, *model_)) return qs(*problem);
    return plan().specs().empty() ? "Tick a bound or a solver." : "";
}

void RunSetup::describe() {
    const QString trouble = problem();
    summary_->setText(trouble.isEmpty() ? qs(counted(plan().specs().size(), "run")) + ", one after another."
                                        : trouble);
    set_alarmed(summary_, !trouble.isEmpty());
}

}  // namespace boundscope::ui
