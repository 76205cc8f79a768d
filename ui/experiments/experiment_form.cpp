#include "ui/experiments/experiment_form.hpp"

#include <QFileInfo>
#include <cmath>

#include "core/experiment/cases.hpp"
#include "core/generators/catalogue.hpp"
#include "core/run/bundled_programs.hpp"
#include "core/run/model_source.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/document/document_files.hpp"
#include "ui/gallery/model_folders.hpp"

namespace boundscope::ui {
namespace {

constexpr double experiment_precision = 1e-3;

NumberEdit::Rule as_list(NumberEdit::Rule rule) {
    rule.is_list = true;
    return rule;
}

NumberEdit::Rule horizons_rule() {
    NumberEdit::Rule rule = as_list(horizon_rule());
    rule.requirement.replace(rule.requirement.size() - 1, 1, ", or inf.");
    rule.takes_infinity = true;
    return rule;
}

template <class Items, class Text>
std::string joined(const Items& items, Text text) {
    std::string all;
    for (const auto& item : items) all += (all.empty() ? "" : ",") + std::string(text(item));
    return all;
}

}  // namespace

ExperimentForm::ExperimentForm()
    : bounds_(new MethodBoxes<BoundKind>(all_bounds(), this, [this] { emit changed(); })),
      solvers_(new MethodBoxes<SolverKind>(all_solvers(), this, [this] { emit changed(); })),
      methods_(column_in(new QWidget, {bounds_, alone_, solvers_}, nullptr, 0)),
      horizons_(new NumberEdit("horizons", horizons_rule(), "each model's own")),
      discounts_(new NumberEdit("discounts", as_list(discount_rule()), "each model's own")),
      timeout_(new NumberEdit("experiment_timeout", positive_rule("The time limit"))),
      budgets_(new NumberEdit("budgets", as_list(positive_rule("Each time")), "the end only")) {
    preset_->setObjectName("preset");
    for (const Preset& one : all_presets()) preset_->addItem("Paper: " + qs(one.name));
    preset_->addItem("My own experiment");
    preset_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    models_->setObjectName("experiment_models");
    for (const Benchmark& benchmark : all_benchmarks())
        (new QListWidgetItem(qs(benchmark.name), models_))->setData(Qt::UserRole, qs(benchmark.key));
    for (const BundledProgram& program : all_bundled_programs())
        (new QListWidgetItem(qs(program.name), models_))->setData(Qt::UserRole, qs(program.key));
    bounds_->choose({BoundKind::Fib, BoundKind::Tib, BoundKind::Etib});
    alone_->setObjectName("alone");
    alone_->setChecked(true);
    QPushButton* add = button("Add model files…", this, [this] {
        for (const QString& path : choose_files_to_open(this, "Add models", model_filters(), true))
            add_model_file(path);
    });
    column_in(this, {preset_, description_, models_, add, methods_, make_fields()}, models_, 0);

    connect(preset_, &QComboBox::currentIndexChanged, this, &ExperimentForm::apply_preset);
    connect(models_, &QListWidget::itemChanged, this, &ExperimentForm::changed);
    connect(alone_, &QCheckBox::toggled, this, &ExperimentForm::changed);
    for (QLineEdit* edit : fields()) connect(edit, &QLineEdit::textChanged, this, &ExperimentForm::changed);
    connect(this, &ExperimentForm::changed, this, [this] {
        for (QLineEdit* edit : {constants_, properties_}) rows_->setRowVisible(edit, may_take_choices());
    });
    connect(timeout_, &QLineEdit::textChanged, this, [this] {
        if (preset() != nullptr && timeout_->number())
            budgets_->set_numbers(scaled_preset(*preset(), *timeout_->number(), {}).experiment.budgets);
    });
    apply_preset();
}

QWidget* ExperimentForm::make_fields() {
    timeout_->setToolTip(as_tooltip("For each run of a solver. Bounds on their own always finish."));
    budgets_->setToolTip(as_tooltip("Times at which each run's gap is recorded as well, such as 1, 5, 10."));
    horizons_->setToolTip(
        as_tooltip("Numbers of steps, such as 5, 10, 20. inf stands for a discounted run without end."));
    discounts_->setToolTip(
        as_tooltip("A discount or a horizon takes the place of a PRISM model's property."));
    constants_->setObjectName("experiment_constants");
    constants_->setPlaceholderText("such as N=4,5,6, p=0.1");
    constants_->setToolTip(
        as_tooltip("Each PRISM model runs with every combination of those that it leaves open."));
    properties_->setObjectName("experiment_properties");
    properties_->setPlaceholderText("each model's own");
    properties_->setToolTip(
        as_tooltip("For PRISM and DRN models: properties or their names, between semicolons."));
    auto* all = new QWidget;
    rows_ = new QFormLayout(all);
    rows_->setContentsMargins(0, 0, 0, 0);
    rows_->addRow(caption("Discounts"));
    rows_->addRow(discounts_);  // a preset has many
    rows_->addRow("Horizons", horizons_);
    rows_->addRow("Constants", constants_);
    rows_->addRow("Properties", properties_);
    rows_->addRow("Time limit (s)", timeout_);
    rows_->addRow("Record at (s)", budgets_);
    return all;
}

/// The times to record at come last, since they follow the time limit.
std::vector<QLineEdit*> ExperimentForm::fields() const {
    return {horizons_, discounts_, constants_, properties_, timeout_, budgets_};
}

bool ExperimentForm::may_take_choices() const {
    return std::ranges::any_of(ticked_models(), [](const QString& name) {
        const ModelFormat* named = model_formats().claiming(to_path(name));
        return find_benchmark(name.toStdString()) == nullptr && (named == nullptr || named->takes_choices);
    });
}

const Preset* ExperimentForm::preset() const {
    const auto chosen = static_cast<std::size_t>(preset_->currentIndex());
    return chosen < all_presets().size() ? &all_presets()[chosen] : nullptr;
}

void ExperimentForm::showEvent(QShowEvent* event) {
    QWidget::showEvent(event);
    if (folders_ != model_folder_paths()) apply_preset();
}

void ExperimentForm::apply_preset() {
    folders_ = model_folder_paths();
    methods_->setVisible(preset() == nullptr);
    description_->setText("Each ticked solver starts from each ticked bound.");
    if (preset() == nullptr) return emit changed();
    const PresetExperiment scaled = scaled_preset(*preset(), preset()->seconds, folders_);
    const QString missing = scaled.left_out.empty()
                                ? ""
                                : " For Pentagon and Fourth, add their folder with File > Add Model Folder.";
    description_->setText(qs(preset()->description) + " The paper gave SARSOP " +
                          qs(grouped_text(static_cast<std::uint64_t>(preset()->paper_seconds))) + " s." +
                          missing);
    for (int row = 0; row < models_->count(); ++row) {
        const bool is_in =
            std::ranges::count(scaled.experiment.models,
                               models_->item(row)->data(Qt::UserRole).toString().toStdString()) > 0;
        models_->item(row)->setCheckState(is_in ? Qt::Checked : Qt::Unchecked);
    }
    horizons_->clear();
    discounts_->set_numbers(scaled.experiment.discounts);
    timeout_->set_number(preset()->seconds);
    budgets_->set_numbers(scaled.experiment.budgets);
    emit changed();
}

void ExperimentForm::add_model_file(const QString& path) {
    auto* item = new QListWidgetItem(QFileInfo(path).fileName(), models_);
    item->setData(Qt::UserRole, path);
    item->setToolTip(as_tooltip(path));
    item->setCheckState(Qt::Checked);
    models_->scrollToItem(item);
}

QVariantMap ExperimentForm::state() const {
    QStringList files;
    for (auto row = static_cast<int>(all_benchmarks().size() + all_bundled_programs().size());
         row < models_->count(); ++row)
        files.push_back(models_->item(row)->data(Qt::UserRole).toString());
    QVariantMap state{{"preset", preset() != nullptr ? qs(preset()->key) : QString()},
                      {"files", files},
                      {"models", ticked_models()}};
    for (const QCheckBox* box : findChildren<QCheckBox*>()) state[box->objectName()] = box->isChecked();
    for (const QLineEdit* edit : fields()) state[edit->objectName()] = edit->text();
    return state;
}

void ExperimentForm::restore(const QVariantMap& state) {
    if (state.isEmpty()) return;
    const auto chosen =
        std::ranges::find(all_presets(), state["preset"].toString().toStdString(), &Preset::key);
    preset_->setCurrentIndex(static_cast<int>(chosen - all_presets().begin()));
    for (const QString& path : state["files"].toStringList()) add_model_file(path);
    for (int row = 0; row < models_->count(); ++row) {
        const QString model = models_->item(row)->data(Qt::UserRole).toString();
        models_->item(row)->setCheckState(state["models"].toStringList().contains(model) ? Qt::Checked
                                                                                         : Qt::Unchecked);
    }
    for (QCheckBox* box : findChildren<QCheckBox*>()) box->setChecked(state[box->objectName()].toBool());
    for (QLineEdit* edit : fields()) edit->setText(state[edit->objectName()].toString());
}

QStringList ExperimentForm::ticked_models() const {
    QStringList names;
    for (int row = 0; row < models_->count(); ++row) {
        if (models_->item(row)->checkState() == Qt::Checked)
            names.push_back(models_->item(row)->data(Qt::UserRole).toString());
    }
    names.removeDuplicates();
    return names;
}

Experiment ExperimentForm::experiment() const {
    std::vector<std::optional<SolverKind>> solvers;
    if (alone_->isChecked()) solvers.emplace_back();
    std::ranges::copy(solvers_->chosen(), std::back_inserter(solvers));
    Experiment experiment{
        {},
        folders_,
        discounts_->numbers(),
        preset() != nullptr ? preset()->experiment.methods : all_pairs(bounds_->chosen(), solvers),
        budgets_->numbers(),
        {.precision = experiment_precision, .limits = {.timeout_seconds = timeout_->number()}},
        true};
    for (const QString& name : ticked_models()) experiment.models.push_back(to_path(name));
    for (const double steps : horizons_->problem().isEmpty() ? horizons_->numbers() : std::vector<double>())
        experiment.horizons.push_back(std::isinf(steps) ? no_horizon : static_cast<Index>(steps));
    if (!may_take_choices()) return experiment;
    add_constant_lists(constants_->text().toStdString(), experiment.constants);
    for (const QString& property : properties_->text().split(';')) {
        if (!property.trimmed().isEmpty()) experiment.properties.push_back(property.trimmed().toStdString());
    }
    return experiment;
}

QString ExperimentForm::problem() const {
    for (const NumberEdit* edit : {horizons_, discounts_, timeout_, budgets_}) {
        if (!edit->problem().isEmpty()) return edit->problem();
    }
    if (std::ranges::any_of(budgets_->numbers(),
                            [this](double seconds) { return seconds > timeout_->number(); }))
        return "A time to record at is past the time limit.";
    try {
        if (const std::optional<std::string> conflict = conflict_in(experiment())) return qs(*conflict);
    } catch (const std::invalid_argument& fault) {
        return "Constants: " + qs(fault.what());
    }
    if (ticked_models().isEmpty()) return "Tick a model.";
    return experiment().methods.empty() ? "Tick a bound, and a solver or 'on its own'." : "";
}

std::vector<std::string> ExperimentForm::arguments() const {
    const Experiment planned = experiment();
    const auto key_of_kind = [](auto kind) { return info_of(kind).key; };
    std::vector<std::string> words{"--models", joined(planned.models, std::identity()), "--timeout",
                                   exact_text(timeout_->number().value_or(0.0))};
    const auto add = [&words](const std::string& flag, const std::string& value) {
        if (!value.empty()) words.insert(words.end(), {flag, value});
    };
    if (preset() != nullptr) {
        add("--preset", std::string(preset()->key));
    } else {
        const std::string solvers = joined(solvers_->chosen(), key_of_kind);
        add("--bounds", joined(bounds_->chosen(), key_of_kind));
        add("--solvers", alone_->isChecked() && !solvers.empty() ? "none," + solvers : solvers);
        add("--precision", exact_text(experiment_precision));
    }
    add("--horizons", joined(planned.horizons, [](Index steps) {
            return steps == no_horizon ? "inf" : std::to_string(steps);
        }));
    add("--discounts", joined(planned.discounts, exact_text));
    add("--const", joined(planned.constants, [](const ConstantValues& constant) {
            return constant.name + '=' + joined(constant.values, std::identity());
        }));
    for (const std::string& property : planned.properties) add("--property", property);
    add("--budgets", joined(planned.budgets, exact_text));
    for (const std::filesystem::path& folder : folders_) add("--model-folder", folder);
    return words;
}

}  // namespace boundscope::ui
