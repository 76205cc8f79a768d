#include "ui/runs/run_setup.hpp"

#include <QFormLayout>

#include "core/formats/text/words.hpp"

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

RunSetup::RunSetup(ModelDocument& document)
    : document_(document),
      bounds_(new MethodBoxes<BoundKind>(all_bounds(), this, [this] { emit changed(); })),
      solvers_(new MethodBoxes<SolverKind>(all_solvers(), this, [this] { emit changed(); })),
      objective_(new ObjectiveChoice(document)) {
    QWidget* columns = row_of({method_settings(), further_settings()});
    columns->layout()->setSpacing(24);
    methods_ = new DropDown("methods", column_in(new QWidget, {columns, summary_}, nullptr, 0), 24);
    methods_->setAccessibleName("Methods and settings");
    methods_->setToolTip(as_tooltip("The bounds and solvers to run, and their settings."));
    timeout_ =
        add_number(new NumberEdit("timeout", positive_rule("The time limit"), "none"), "For each run.");
    timeout_->setFixedWidth(8 * fontMetrics().averageCharWidth());
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 0, 0, 0);
    row->setSpacing(14);
    for (QWidget* part : std::initializer_list<QWidget*>{
             objective_, methods_, row_of({caption("Time limit"), timeout_, caption("s")})})
        row->addWidget(part);

    connect(objective_, &ObjectiveChoice::changed, this, &RunSetup::changed);
    connect(init_points_, &QComboBox::currentIndexChanged, this, &RunSetup::changed);
    for (QCheckBox* box : {absolute_, glpk_only_})
        connect(box, &QCheckBox::toggled, this, &RunSetup::changed);
    connect(solver_start_, &QComboBox::currentIndexChanged, this, &RunSetup::changed);
    connect(this, &RunSetup::changed, this, &RunSetup::describe);
    RunPlan first;
    first.solver_start = BoundKind::Fib;  // from each bound, the first chart would have eleven curves
    first.settings.precision = default_solver_precision;
    first.settings.limits.timeout_seconds = 10.0;
    set_plan(first);
}

NumberEdit* RunSetup::add_number(NumberEdit* edit, const QString& tooltip) {
    edit->setToolTip(as_tooltip(tooltip));
    numbers_.push_back(edit);
    connect(edit, &QLineEdit::textChanged, this, &RunSetup::changed);
    return edit;
}

QWidget* RunSetup::method_settings() {
    auto* fields = new QWidget;
    QFormLayout* form = form_in(fields);
    solver_start_->setObjectName("solver_start");
    solver_start_->addItem("Each bound");
    for (const BoundInfo& info : all_bounds())
        solver_start_->addItem(swatch(colour_of(info.kind)), qs(info.name));
    QString meaning = "With 'Each bound':";
    for (const SolverInfo& info : all_solvers()) {
        meaning += '\n' + qs(info.name) +
                   (info.compares_starts ? " runs once from each ticked bound." : " runs once, from FIB.");
    }
    meaning += "\nWhere FIB is slow, Refine begins from QMDP, and catches up.";
    solver_start_->setToolTip(as_tooltip(meaning));
    form->addRow("Start from", solver_start_);
    gap_goal_ = add_number(new NumberEdit("gap_goal", positive_rule("The gap goal")),
                           "A solver is done when its interval is this narrow, as a share of the policy's "
                           "value: 0.001 is 0.1%.");
    form->addRow("Gap goal", gap_goal_);
    return column_in(new QWidget, {heading("Bounds"), bounds_, heading("Solvers"), solvers_, fields}, nullptr,
                     0);
}

QWidget* RunSetup::further_settings() {
    auto* fields = new QWidget;
    QFormLayout* form = form_in(fields);
    const auto add = [&](const QString& label, NumberEdit* edit, const QString& tooltip) {
        form->addRow(label, add_number(edit, tooltip));
        return edit;
    };
    bound_precision_ =
        add("Precision", new NumberEdit("precision", positive_rule("The precision")),
            "A bound is done when it is this close to its fixed point, as a share of its value.");
    memory_ = add("Memory (MB)", new NumberEdit("memory", count_rule("The memory limit", 1), "what is free"),
                  "For each run.");
    iterations_ =
        add("Iterations", new NumberEdit("iterations", count_rule("The iteration limit", 0), "no limit"),
            "Sweeps of a bound, or trials or rounds of a solver.");
    threads_ = add("Threads",
                   new NumberEdit("threads", count_rule("The number of threads", 1, 65536), "all cores"), {});
    seed_ =
        add("Seed", new NumberEdit("seed", count_rule("The seed", 0), "0"), "For a solver's random choices.");
    init_points_->addItems({"Corners", "All points"});
    init_points_->setToolTip(
        as_tooltip("Whether a solver takes its starting bound at the unit beliefs only, as in the paper, or "
                   "at all one-step beliefs."));
    form->addRow("Start at", init_points_);
    absolute_->setToolTip(as_tooltip("A difference of values, as in APPL, and not a share."));
    form->addRow(absolute_);
    form->addRow(glpk_only_);
    return column_in(new QWidget, {heading("More settings"), fields}, nullptr, 0);
}

RunPlan RunSetup::plan() const {
    RunSpec objective = objective_->settings();
    const int start = solver_start_->currentIndex();
    return {
        bounds_->chosen(),
        solvers_->chosen(),
        start == 0 ? std::nullopt : std::optional(all_bounds()[static_cast<std::size_t>(start - 1)].kind),
        bound_precision_->number().value_or(default_bound_precision),
        {.init_points = init_points_->currentIndex() == 1 ? InitPoints::All : InitPoints::Corners,
         .discount = objective.discount,
         .precision = gap_goal_->number(),
         .absolute = absolute_->isChecked(),
         .limits = {timeout_->number(), count_in<std::size_t>(memory_), count_in<std::uint64_t>(iterations_)},
         .threads = count_in<unsigned>(threads_).value_or(0),
         .seed = count_in<std::uint64_t>(seed_).value_or(0),
         .lp = glpk_only_->isChecked() ? LpEngine::Glpk : LpEngine::Auto,
         .horizon = objective.horizon,
         .terminal_values = std::move(objective.terminal_values),
         .reach = std::move(objective.reach),
         .avoid = std::move(objective.avoid)}};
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
    objective_->set_settings(settings);
    gap_goal_->set_number(settings.precision.value_or(default_solver_precision));
    absolute_->setChecked(settings.absolute);
    timeout_->set_number(settings.limits.timeout_seconds);
    memory_->set_number(settings.limits.memory_megabytes);
    iterations_->set_number(settings.limits.max_iterations);
    threads_->set_number(unless_zero(settings.threads));
    seed_->set_number(unless_zero(settings.seed));
    glpk_only_->setChecked(settings.lp == LpEngine::Glpk);
}

void RunSetup::set_model(const ModelPtr& model) {
    model_ = model;
    objective_->set_model(model);
}

QString RunSetup::problem() const {
    if (!model_) return document_.version() ? document_.version()->lack() : "There is no model.";
    if (QString problem = objective_->problem(); !problem.isEmpty()) return problem;
    for (const NumberEdit* edit : numbers_) {
        if (!edit->problem().isEmpty()) return edit->problem();
    }
    return plan().specs().empty() ? "Choose a bound or a solver." : "";
}

void RunSetup::describe() {
    const QStringList names = bounds_->chosen_names() + solvers_->chosen_names();
    methods_->set_title(names.isEmpty() ? "Choose methods" : names.join(", "));
    const QString trouble = problem();
    summary_->setText(trouble.isEmpty() ? qs(counted(plan().specs().size(), "run")) + ", one after another."
                                        : trouble);
    set_alarmed(summary_, !trouble.isEmpty());
}

}  // namespace boundscope::ui
