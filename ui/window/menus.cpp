#include <QApplication>
#include <QDockWidget>
#include <QMenuBar>
#include <QMessageBox>
#include <QSettings>

#include "core/formats/cassandra/text_edits.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/gallery/gallery.hpp"
#include "ui/model/model_tab.hpp"
#include "ui/window/main_window.hpp"

namespace boundscope::ui {
namespace {

constexpr const char* workspace_filter = "Boundscope workspaces (*.boundscope)";

QString glossary() {
    QString html;
    const auto add = [&html](const QString& term, const QString& meaning) {
        html += "<tr><td style='padding: 2px 12px 2px 0'><b>" + term +
                "</b></td><td style='padding: 2px 0'>" + meaning + "</td></tr>";
    };
    add("Belief", "A probability for each state: what the agent knows.");
    add("Upper, lower",
        "The optimal value at the start is certain to lie between them. For rewards, a policy earns the "
        "lower one.");
    add("Gap", "Upper minus lower, as a share of what the policy achieves.");
    add("One-step belief", "What is believed after one action and observation from a known state.");
    for (const BoundInfo& info : all_bounds()) add(qs(info.name), qs(info.explanation));
    for (const SolverInfo& info : all_solvers()) add(qs(info.name), qs(info.explanation));
    return "<table>" + html + "</table>";
}

void export_model(QWidget* window, const VersionPtr& version) {
    if (!version || !version->model())
        return show_error(window, "The model cannot be converted.", "Mend its errors first.");
    const QString path =
        choose_file_to_save(window, "Convert model", "model", "POMDPX (*.pomdpx);;Cassandra (*.pomdp)");
    QStringList losses;
    const bool is_written = !path.isEmpty() && wait_for(window, "The model could not be written.", [&] {
        for (const std::string& loss :
             save_model(*version->model(), version->title.toStdString(), to_path(path)))
            losses.push_back(qs(loss));
    });
    if (is_written && !losses.isEmpty())
        show_error(window, "The model was written, with changes.", losses.join("\n\n"));
}

}  // namespace

void MainWindow::add_file_menu() {
    QMenu* menu = menuBar()->addMenu("&File");
    const auto with_file = [this](const QString& title, const QString& filters,
                                  const std::function<void(const QString&)>& use) {
        return [this, title, filters, use] {
            if (const QString path = choose_file_to_open(this, title, filters); !path.isEmpty()) use(path);
        };
    };
    menu->addAction("&New Blank Model", QKeySequence::New, this,
                    [this] {
                        files_.open_new("New model", cassandra::blank_model_text);
                        if (!files_.is_loading()) return;
                        show_tab(Tab::Model);
                        model_tab_->show_structure();
                    })
        ->setObjectName("new_model");
    menu->addAction("New from &Family…", Qt::CTRL | Qt::SHIFT | Qt::Key_N, gallery_,
                    &Gallery::new_from_family);
    menu->addAction("&Open…", QKeySequence::Open, this,
                    with_file("Open model", model_filters, [this](const QString& path) { open(path); }));
    QMenu* recent = menu->addMenu("Open &Recent");
    connect(menu, &QMenu::aboutToShow, this, [this, recent] {
        recent->clear();
        for (const QString& path : DocumentFiles::recent_files())
            recent->addAction(QString(path).replace('&', "&&"), this, [this, path] { open(path); });
        recent->setEnabled(!recent->isEmpty());
    });
    menu->addAction("Add Model Fol&der…", gallery_, &Gallery::choose_folder);
    menu->addSeparator();
    menu->addAction("&Save Model", QKeySequence::Save, &files_, &DocumentFiles::save);
    menu->addAction("Save Model &As…", Qt::CTRL | Qt::SHIFT | Qt::Key_S, &files_, &DocumentFiles::save_as);
    menu->addAction("&Convert Model…", this, [this] { export_model(this, VersionPtr(document_.version())); });
    menu->addSeparator();
    menu->addAction("Open &Workspace…", this,
                    with_file("Open workspace", workspace_filter,
                              [this](const QString& path) { workspace_.open(path); }));
    menu->addAction("Save Wor&kspace…", this, [this] {
        if (const QString path = choose_file_to_save(this, "Save workspace", "workspace", workspace_filter);
            !path.isEmpty())
            workspace_.save(path);
    });
    menu->addAction("&Import Trace or APPL Log…", this,
                    with_file("Import a curve", "Traces and logs (*.csv *.log *.txt)",
                              [this](const QString& path) { workspace_.import_curves_from(path); }));
    menu->addSeparator();
    menu->addAction("&Quit", Qt::CTRL | Qt::Key_Q, this, &QWidget::close);
}

void MainWindow::add_edit_menu() {
    QMenu* menu = menuBar()->addMenu("&Edit");
    QAction* undo = document_.undo_stack().createUndoAction(menu, "&Undo");
    QAction* redo = document_.undo_stack().createRedoAction(menu, "&Redo");
    undo->setShortcut(QKeySequence::Undo);
    redo->setShortcuts({Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
    menu->addActions({undo, redo});
    menu->addSeparator();
    menu->addAction("&Find in Model…", QKeySequence::Find, this, [this] {
        show_tab(Tab::Model);
        model_tab_->focus_search();
    });
}

void MainWindow::add_run_menu() {
    QMenu* menu = menuBar()->addMenu("&Run");
    for (const QList<QAction*>& group :
         {{actions_.run, actions_.stop}, actions_.on_selected, actions_.on_all}) {
        menu->addActions(group);
        menu->addSeparator();
    }
}

void MainWindow::add_view_menu() {
    QMenu* menu = menuBar()->addMenu("&View");
    for (int tab = 0; tab < tabs_->count(); ++tab) {
        menu->addAction(tabs_->tabText(tab), QKeySequence(QString("Ctrl+%1").arg(tab + 1)), this,
                        [this, tab] { tabs_->setCurrentIndex(tab); });
    }
    menu->addSeparator();
    for (const QDockWidget* dock : docks_) menu->addAction(dock->toggleViewAction());
    menu->addAction("Reset &Layout", this, [this] { restoreState(first_layout_); });
    menu->addSeparator();
    QAction* dark = menu->addAction("&Dark Theme", Qt::CTRL | Qt::SHIFT | Qt::Key_D, this, [](bool is_dark) {
        apply_theme(is_dark ? Theme::Dark : Theme::Light);
        QSettings().setValue("window/is_dark", is_dark);
    });
    dark->setObjectName("dark_theme");
    dark->setCheckable(true);
    dark->setChecked(current_theme() == Theme::Dark);
}

void MainWindow::add_help_menu() {
    QMenu* menu = menuBar()->addMenu("&Help");
    menu->addAction("&Terms", QKeySequence::HelpContents, this,
                    [this] { QMessageBox::about(this, "Terms", glossary()); });
    menu->addAction("&About Boundscope", this, [this] {
        QMessageBox::about(this, "About Boundscope",
                           "<p><b>Boundscope " + QApplication::applicationVersion() +
                               "</b> explores how good a POMDP policy can be.</p><p>TIB, CTIB, ETIB and OTIB "
                               "are from Krale, Koops, Junges, "
                               "Simão and Jansen, <i>Tighter Value-Function Approximations for POMDPs</i>, "
                               "AAMAS 2025, which is called "
                               "“the paper” here. SARSOP is from Kurniawati, Hsu and Lee, 2008.</p>"
                               "<p>It uses Qt Charts and GLPK, which are under the GNU GPL, version 3.</p>");
    });
}

}  // namespace boundscope::ui
