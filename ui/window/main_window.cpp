#include "ui/window/main_window.hpp"

#include <QCloseEvent>
#include <QDockWidget>
#include <QFileInfo>
#include <QMimeData>
#include <QProgressBar>
#include <QSettings>
#include <QStatusBar>

#include "core/run/model_source.hpp"
#include "ui/beliefs/beliefs_tab.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/compare/compare_tab.hpp"
#include "ui/convergence/convergence_tab.hpp"
#include "ui/experiments/experiments_tab.hpp"
#include "ui/gallery/gallery.hpp"
#include "ui/model/model_tab.hpp"
#include "ui/policy/policy_tab.hpp"
#include "ui/runs/runs_table.hpp"

// Qt's macro must stand outside any namespace.
static void load_icons() {
    Q_INIT_RESOURCE(icons);
}

namespace boundscope::ui {
namespace {

constexpr const char* first_model = "k-out-of-n-2";

bool begins_with(const QString& path, const char* text) {
    QFile file(path);
    return QFileInfo(path).isFile() && file.open(QIODevice::ReadOnly) && file.read(64).contains(text);
}

}  // namespace

MainWindow::MainWindow()
    : files_(document_, this),
      findings_(runs_),
      setup_(new RunSetup),
      actions_(document_, files_, runs_, *setup_),
      workspace_{this, document_, files_, runs_, *setup_} {
    load_icons();
    const QSettings settings;
    apply_theme(settings.value("window/is_dark", current_theme() == Theme::Dark).toBool() ? Theme::Dark
                                                                                          : Theme::Light);
    setWindowIcon(QIcon(":/boundscope.svg"));
    setAcceptDrops(true);
    connect_document();
    build_tabs();
    build_docks();
    build_status_bar();
    for (const auto add : {&MainWindow::add_file_menu, &MainWindow::add_edit_menu, &MainWindow::add_run_menu,
                           &MainWindow::add_view_menu, &MainWindow::add_help_menu}) {
        (this->*add)();
    }
    resize(1280, 720);
    first_layout_ = saveState();
    restoreGeometry(settings.value("window/geometry").toByteArray());
    restoreState(settings.value("window/layout").toByteArray());
}

/// The views refer to the members, so they go first.
MainWindow::~MainWindow() {
    tabs_->disconnect(this);
    delete tabs_;
    qDeleteAll(docks_);
}

void MainWindow::connect_document() {
    connect(&document_, &ModelDocument::replaced, this, [this] {
        runs_.stop();
        setup_->clear_discount();
    });
    connect(&document_, &ModelDocument::version_changed, this,
            [this] { setup_->set_model(document_.version()->model()); });
    connect(setup_, &RunSetup::changed, this,
            [this] { runs_.set_subject(document_.version(), setup_->discount()); });
    connect(&document_, &ModelDocument::identity_changed, this, [this] {
        setWindowTitle(QString(document_.title()).replace("[*]", "[*][*]") + "[*] – Boundscope");
        setWindowModified(document_.is_modified());
    });
    connect(&files_, &DocumentFiles::editor_wanted, this, [this] { show_tab(Tab::Model); });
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
    tabs_->addTab(experiments_tab_ = new ExperimentsTab, "Experiments");
    setCentralWidget(tabs_);
    connect(tabs_, &QTabWidget::currentChanged, this,
            [this] { give_room_to_experiments(tabs_->currentWidget() == experiments_tab_); });
}

void MainWindow::build_docks() {
    const auto dock = [this](const QString& title, QWidget* content, Qt::DockWidgetArea area) {
        auto* made = new QDockWidget(title, this);
        made->setObjectName(title);
        made->setFeatures(QDockWidget::DockWidgetClosable | QDockWidget::DockWidgetMovable);
        made->setWidget(content);
        addDockWidget(area, made);
        docks_.push_back(made);
        return made;
    };
    setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
    setCorner(Qt::BottomRightCorner, Qt::RightDockWidgetArea);
    auto* table = new RunsTable(runs_);
    table->insertActions(table->actions().front(), actions_.on_selected + actions_.on_all);
    setup_->add_buttons(actions_.run, actions_.stop, actions_.on_selected.front());
    resizeDocks({dock("Models", gallery_ = new Gallery(document_, files_), Qt::LeftDockWidgetArea),
                 dock("Run setup", setup_, Qt::RightDockWidgetArea)},
                {220, 220}, Qt::Horizontal);
    // Its header says what it is, and the room is better spent on rows.
    dock("Runs", table, Qt::BottomDockWidgetArea)->setTitleBarWidget(new QWidget);
}

void MainWindow::build_status_bar() {
    auto* progress = new QProgressBar;
    progress->setFixedSize(160, 14);
    progress->setTextVisible(false);
    QPushButton* cancel = button("Cancel", this, [this] { files_.cancel_loading(); });
    cancel->setObjectName("cancel_loading");
    cancel->setFixedHeight(fontMetrics().height() + 4);
    QWidget* loading = row_of({caption("Loading…"), progress, cancel});
    statusBar()->addPermanentWidget(loading);
    statusBar()->setSizeGripEnabled(false);
    statusBar()->setFixedHeight(cancel->height() + 5);
    loading->hide();
    connect(&files_, &DocumentFiles::loading_changed, loading, [this, loading, progress] {
        progress->setValue(0);
        loading->setVisible(files_.is_loading());
    });
    connect(&files_, &DocumentFiles::loading_progressed, progress,
            [progress](double done) { progress->setValue(qRound(100 * done)); });
}

/// An experiment has models and settings of its own, so the panels would only mislead.
void MainWindow::give_room_to_experiments(bool is_shown) {
    if (is_shown == !layout_set_aside_.isEmpty()) return;
    if (!is_shown) {
        restoreState(std::exchange(layout_set_aside_, {}));
        return;
    }
    layout_set_aside_ = saveState();
    for (QDockWidget* dock : docks_) dock->hide();
}

void MainWindow::show_tab(Tab tab) {
    tabs_->setCurrentIndex(static_cast<int>(tab));
}

void MainWindow::begin(const QString& name) {
    if (!files_.offer_recovery()) {
        VersionPtr first;
        if (wait_for(this, "The first model could not be made.", [&] {
                first = ModelVersion::read(qs(find_benchmark(first_model)->name), first_model,
                                           qs(bundled_text(first_model)));
            })) {
            document_.adopt(first, {}, true);
        }
    }
    if (!name.isEmpty()) open(name);
}

void MainWindow::open(const QString& name) {
    const QFileInfo file(name);
    const QString ending = file.suffix().toLower();
    const Benchmark* benchmark = find_benchmark(name.toStdString());
    if (!file.isFile() && benchmark != nullptr && benchmark->family != nullptr)
        return files_.open_bundled(name);
    if (file.isDir()) return gallery_->add_folder(name);
    if (ending == "boundscope" || begins_with(name, "boundscope-workspace")) {
        workspace_.open(name);
    } else if (begins_with(name, "model,discount,")) {
        show_tab(Tab::Experiments);
        experiments_tab_->open_results({name});
    } else if (begins_with(name, "run,seconds,") || ending == "log") {
        workspace_.import_curves_from(name);
    } else if (ending == "policy" || ending == "alpha") {
        show_tab(Tab::Policy);
        policy_tab_->open_policy(name);
    } else {
        files_.open_file(name);
    }
}

void MainWindow::closeEvent(QCloseEvent* event) {
    if (!files_.confirm_discard()) return event->ignore();
    files_.discard_recovery();
    files_.cancel_loading();
    runs_.stop();
    experiments_tab_->stop();
    QSettings settings;
    settings.setValue("window/geometry", saveGeometry());
    settings.setValue("window/layout", layout_set_aside_.isEmpty() ? saveState() : layout_set_aside_);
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
