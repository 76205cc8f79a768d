#include "ui/window/main_window.hpp"

#include <QCloseEvent>
#include <QFileInfo>
#include <QMimeData>
#include <QSettings>

#include "core/formats/policy/policy_formats.hpp"
#include "core/formats/text/words.hpp"
#include "core/proof/certificate_file.hpp"
#include "core/run/bundled_programs.hpp"
#include "core/run/model_source.hpp"
#include "ui/beliefs/beliefs_tab.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/compare/compare_tab.hpp"
#include "ui/convergence/convergence_tab.hpp"
#include "ui/experiments/experiments_tab.hpp"
#include "ui/gallery/gallery.hpp"
#include "ui/model/model_tab.hpp"
#include "ui/policy/policy_tab.hpp"
#include "ui/runs/runs_tree.hpp"
#include "ui/window/activity_bar.hpp"
#include "ui/window/headline.hpp"

// Qt's macro must stand outside any namespace.
static void load_icons() {
    Q_INIT_RESOURCE(icons);
}

namespace boundscope::ui {
namespace {

constexpr const char* first_model = "k-out-of-n-2";

bool begins_with(const QString& path, std::string_view text) {
    QFile file(path);
    return QFileInfo(path).isFile() && file.open(QIODevice::ReadOnly) &&
           file.read(64).contains(QByteArrayView(text));
}

}  // namespace

MainWindow::MainWindow()
    : files_(document_, this),
      findings_(runs_),
      prover_(runs_),
      setup_(new RunSetup(document_)),
      actions_(document_, files_, findings_, prover_, *setup_),
      proofs_(prover_, runs_, this),
      workspace_{this, document_, files_, runs_, *setup_},
      memory_(workspace_) {
    load_icons();
    const QSettings settings;
    apply_theme(settings.value("window/is_dark", current_theme() == Theme::Dark).toBool() ? Theme::Dark
                                                                                          : Theme::Light);
    setWindowIcon(QIcon(":/boundscope.svg"));
    setAcceptDrops(true);
    connect_document();
    build_tabs();
    QWidget* toolbar = build_toolbar();
    auto* headline = new Headline(runs_, *setup_, proofs_);
    QSplitter* body = split(Qt::Vertical, {{tabs_, 73}, {build_runs(), 27}});
    setCentralWidget(column_in(
        new QWidget, {toolbar, headline, body, new ActivityBar(show_runs_, findings_, prover_, files_)}, body,
        0));
    centralWidget()->layout()->setSpacing(0);
    // An experiment has a model and settings of its own, and a sweep does not.
    const auto follow_tab = [this, headline] {
        for (QWidget* part : std::initializer_list<QWidget*>{setup_, headline})
            part->setEnabled(tabs_->currentWidget() != experiments_tab_ || experiments_tab_->shows_sweep());
    };
    connect(tabs_, &QTabWidget::currentChanged, this, follow_tab);
    connect(experiments_tab_, &ExperimentsTab::page_changed, this, follow_tab);
    for (const auto add : {&MainWindow::add_file_menu, &MainWindow::add_edit_menu, &MainWindow::add_run_menu,
                           &MainWindow::add_view_menu, &MainWindow::add_help_menu}) {
        (this->*add)();
    }
    resize(1280, 720);
    remember_layout();
    tabs_->setFocus();
}

/// The views refer to the members, so they go first.
MainWindow::~MainWindow() {
    tabs_->disconnect(this);
    experiments_tab_->disconnect();
    layout_.reset();
    if (QWidget* focused = focusWidget()) focused->blockSignals(true);  // losing the focus would end an edit
    delete centralWidget();
}

void MainWindow::connect_document() {
    connect(&document_, &ModelDocument::replaced, this, [this] {
        runs_.stop();
        setup_->objective().reset();
    });
    connect(&document_, &ModelDocument::version_changed, this, [this](bool is_after_edit) {
        setup_->set_model(document_.version()->model());
        if (is_after_edit) return;
        // The edits that started these were never saved, and are left behind now.
        runs_.remove_if([open = document_.version()->fingerprint](const RunEntry& entry) {
            return entry.is_automatic && entry.version->source.isEmpty() &&
                   entry.version->fingerprint != open;
        });
    });
    connect(setup_, &RunSetup::changed, this, [this] {
        runs_.set_subject(document_.version(), setup_->objective().objective());
        set_figure_subject(this, runs_.subject());
    });
    connect(&document_, &ModelDocument::identity_changed, this, [this] {
        setWindowTitle(QString(document_.title()).replace("[*]", "[*][*]") + "[*] – Boundscope");
        setWindowModified(document_.is_modified());
    });
    const auto name_model = [this] {
        const QString constants = document_.version() ? document_.version()->constants_text() : QString();
        models_->set_title(document_.title() +
                           (constants.isEmpty() ? "" : " (" + QString(constants).replace(",", ", ") + ')'));
    };
    connect(&document_, &ModelDocument::identity_changed, this, name_model);
    connect(&document_, &ModelDocument::version_changed, this, name_model);
    connect(&files_, &DocumentFiles::editor_wanted, this, [this] {
        show_tab(Tab::Model);
        model_tab_->focus_missing_constant();
    });
    connect(&actions_, &RunActions::started, this, [this] {
        if (tabs_->currentWidget() == experiments_tab_) show_tab(Tab::Convergence);
    });
}

void MainWindow::build_tabs() {
    tabs_ = new QTabWidget;
    tabs_->setObjectName("tabs");
    tabs_->addTab(new ConvergenceTab(runs_), "Convergence");
    tabs_->addTab(make_compare_tab(findings_, [this] { show_tab(Tab::Beliefs); }), "Compare");
    tabs_->addTab(new BeliefsTab(findings_), "Beliefs");
    tabs_->addTab(policy_tab_ = new PolicyTab(findings_), "Policy");
    tabs_->addTab(model_tab_ = new ModelTab(document_, files_, runs_), "Model");
    tabs_->addTab(experiments_tab_ = new ExperimentsTab(document_, runs_), "Experiments");
}

QWidget* MainWindow::build_toolbar() {
    gallery_ = new Gallery(document_, files_, this);
    models_ = new DropDown("model_choice", gallery_, 22);
    models_->setAccessibleName("Model");
    models_->setToolTip(as_tooltip("The model. Click to search the benchmarks and your own files (Ctrl+M)."));
    connect(gallery_, &Gallery::finished, models_, &DropDown::close_panel);
    connect(gallery_, &Gallery::folder_added, models_, &DropDown::open_panel);
    for (DropDown* panel : {models_, &setup_->objective().drop_down(), &setup_->methods()})
        panel->pass_on({actions_.run});
    QPushButton* run = button_for(actions_.run, "▶  Run");
    run->setStyleSheet(
        "QPushButton { background: #2a7ab9; color: white; font-weight: bold; border: none; border-radius: "
        "3px; "
        "padding: 5px 22px; }"
        "QPushButton:hover, QPushButton:focus { background: #1f6aa6; }"
        "QPushButton:disabled { background: rgba(128, 128, 128, 50); color: gray; }");
    QWidget* buttons =
        row_of({run, button_for(actions_.stop, "■  Stop"), button_for(actions_.go_on, "Continue")});
    // A click leaves the focus where it is, as F5 does.
    for (QWidget* made : buttons->findChildren<QPushButton*>()) made->setFocusPolicy(Qt::TabFocus);
    QWidget* toolbar = row_of({models_, setup_, buttons, nullptr});
    toolbar->setObjectName("toolbar");
    toolbar->layout()->setContentsMargins(8, 5, 8, 3);
    toolbar->layout()->setSpacing(14);
    return toolbar;
}

QWidget* MainWindow::build_runs() {
    auto* tree = new RunsTree(runs_);
    tree->add_run_actions(QList{proofs_.prove_selected, proofs_.save} + actions_.on_selected +
                          actions_.on_all);
    tree->hide();
    show_runs_ = new QAction("&Runs", this);
    show_runs_->setObjectName("show_runs");
    show_runs_->setShortcut(Qt::CTRL | Qt::Key_J);
    show_runs_->setCheckable(true);
    connect(show_runs_, &QAction::toggled, tree, &QWidget::setVisible);
    connect(tree, &RunsTree::hovered, this, [this](const QString& name) {
        for (ChartView* chart : tabs_->findChildren<ChartView*>())
            chart->bring_forward(chart->isVisible() ? name : "");
    });
    connect(tree, &RunsTree::group_wanted, this,
            [this](const VersionPtr& version, const std::optional<Objective>& objective) {
                const auto is_open = [&] { return document_.version()->fingerprint == version->fingerprint; };
                if (!is_open()) files_.open_version(version);
                if (!is_open()) return;
                objective ? setup_->objective().set_objective(*objective)
                          : setup_->objective().set_settings({});
            });
    return tree;
}

void MainWindow::remember_layout() {
    layout_.emplace(*this);
    layout_->add(
        "shows_runs", [this] { return show_runs_->isChecked(); },
        [this](const QVariant& is_shown) { show_runs_->setChecked(is_shown.toBool()); });
    connect(show_runs_, &QAction::toggled, &*layout_, &LayoutMemory::note_change);
    ExperimentForm* form = &experiments_tab_->form();
    layout_->add(
        "experiment", [form] { return form->state(); },
        [form](const QVariant& state) { form->restore(state.toMap()); });
    connect(form, &ExperimentForm::changed, &*layout_, &LayoutMemory::note_change);
    SweepForm* sweep = &experiments_tab_->sweep_form();
    layout_->add(
        "sweep", [sweep] { return sweep->state(); },
        [sweep](const QVariant& state) { sweep->restore(state.toMap()); });
    connect(sweep, &SweepForm::changed, &*layout_, &LayoutMemory::note_change);
}

void MainWindow::show_tab(Tab tab) {
    tabs_->setCurrentIndex(static_cast<int>(tab));
}

void MainWindow::begin(const QString& name) {
    layout_->recall();
    if (!memory_.recall()) {
        VersionPtr first;
        if (wait_for(this, "The first model could not be made.", [&] {
                first = ModelVersion::read(qs(find_benchmark(first_model)->name), first_model,
                                           qs(bundled_text(first_model)));
            })) {
            document_.adopt(first, {}, true);
        }
    }
    files_.offer_recovery();
    if (!name.isEmpty()) open(name);
}

void MainWindow::open(const QString& name) {
    const QFileInfo file(name);
    const QString ending = file.suffix().toLower();
    const Benchmark* benchmark = find_benchmark(name.toStdString());
    const bool is_bundled = (benchmark != nullptr && benchmark->family != nullptr) ||
                            find_bundled_program(name.toStdString()) != nullptr;
    if (!file.isFile() && is_bundled) return files_.open_bundled(name);
    if (file.isDir()) return gallery_->add_folder(name);
    if (ending == "boundscope" || begins_with(name, "boundscope-workspace")) {
        workspace_.open(name);
    } else if (ending == "certificate" || begins_with(name, proof::certificate_signature)) {
        prover_.open(name);
    } else if (begins_with(name, "model,discount,")) {
        show_tab(Tab::Experiments);
        experiments_tab_->open_results({name});
    } else if (begins_with(name, "at,lower,upper,")) {
        show_tab(Tab::Experiments);
        experiments_tab_->open_sweep(name);
    } else if (begins_with(name, "run,seconds,") || ending == "log") {
        workspace_.import_curves_from(name);
    } else if (policy_formats().claiming(to_path(name)) != nullptr) {
        show_tab(Tab::Policy);
        policy_tab_->open_policy(name);
    } else {
        files_.open_file(name);
    }
}

bool MainWindow::confirm_losing_runs(const QString& loss) {
    if (runs_.entries().empty()) return true;
    const int answer =
        ask(this, loss, "Do you want to save the runs in a workspace?", {"Save", "Discard", "Cancel"});
    return answer == 1 || (answer == 0 && save_workspace_as());
}

void MainWindow::closeEvent(QCloseEvent* event) {
    if (!files_.confirm_discard()) return event->ignore();
    if (QWidget* focused = focusWidget()) focused->clearFocus();  // a run's name may be half typed
    files_.cancel_loading();
    experiments_tab_->stop();
    actions_.stop->trigger();
    // A stopped run hands over its policy within moments. One that does not keeps just its curve.
    QTimer patience;
    patience.setSingleShot(true);
    patience.start(3000);
    handle_events_while([&] { return runs_.is_busy() && patience.isActive(); });
    const bool is_kept = memory_.keep_now();
    const QString loss = is_kept ? "There is too much to remember: " + qs(counted(memory_.losses(), "run")) +
                                       " will not come back in full."
                                 : "This window's runs will not come back at the next start.";
    if ((!is_kept || memory_.losses() > 0) && !confirm_losing_runs(loss)) return event->ignore();
    files_.discard_recovery();
    layout_->keep_now();
    event->accept();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (event->mimeData()->urls().value(0).isLocalFile()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
    // Later, so that a question does not hold up the program that the file came from.
    QTimer::singleShot(0, this,
                       [this, path = event->mimeData()->urls().value(0).toLocalFile()] { open(path); });
    event->acceptProposedAction();
}

}  // namespace boundscope::ui
