#include <QApplication>
#include <QMenuBar>
#include <QMessageBox>
#include <QSettings>

#include "ui/common/dialogs.hpp"
#include "ui/gallery/gallery.hpp"
#include "ui/model/model_tab.hpp"
#include "ui/model/new_model_dialog.hpp"
#include "ui/window/main_window.hpp"
#include "ui/window/terms.hpp"

namespace boundscope::ui {
namespace {

constexpr const char* workspace_filter = "Boundscope workspaces (*.boundscope)";

void export_model(QWidget* window, const VersionPtr& version) {
    if (!version || !version->model())
        return show_error(window, "The model cannot be converted.", "Mend its errors first.");
    const QString path =
        choose_file_to_save(window, "Convert model", "model", qs(model_formats().save_filters()));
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

void MainWindow::new_model() {
    // Asked first, so that no answer can throw the typed names away.
    if (!files_.confirm_discard()) return;
    NewModelDialog dialog(this);
    if (dialog.exec() != QDialog::Accepted) return;
    files_.load_new("New model", dialog.text_maker());
    show_tab(Tab::Model);
    model_tab_->show_tables();
}

bool MainWindow::save_workspace_as() {
    const QString path = choose_file_to_save(this, "Save workspace", "workspace", workspace_filter);
    return !path.isEmpty() && workspace_.save(path);
}

void MainWindow::add_file_menu() {
    QMenu* menu = menuBar()->addMenu("&File");
    const auto with_file = [this](const QString& title, const QString& filters,
                                  const std::function<void(const QString&)>& use) {
        return [this, title, filters, use] {
            if (const QString path = choose_file_to_open(this, title, filters); !path.isEmpty()) use(path);
        };
    };
    menu->addAction("&New Model…", QKeySequence::New, this, &MainWindow::new_model)
        ->setObjectName("new_model");
    menu->addAction("New from &Family…", Qt::CTRL | Qt::SHIFT | Qt::Key_N, gallery_,
                    &Gallery::new_from_family);
    menu->addAction("&Open…", QKeySequence::Open, this,
                    with_file("Open model", model_filters(), [this](const QString& path) { open(path); }));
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
    menu->addAction("&Convert Model…", this, [this] {
        if (!files_.take_edits("The model was not converted, because your last edit could not be made."))
            return;
        document_.finish_reading();
        export_model(this, VersionPtr(document_.version()));
    });
    menu->addSeparator();
    menu->addAction("Open &Workspace…", this,
                    with_file("Open workspace", workspace_filter,
                              [this](const QString& path) { workspace_.open(path); }));
    menu->addAction("Save Wor&kspace…", this, &MainWindow::save_workspace_as);
    menu->addSeparator();
    menu->addActions({proofs_.open, proofs_.save});
    menu->addAction("&Import Trace or APPL Log…", this,
                    with_file("Import a curve", "Traces and logs (*.csv *.log *.txt)",
                              [this](const QString& path) { workspace_.import_curves_from(path); }));
    menu->addSeparator();
    menu->addAction("&Quit", Qt::CTRL | Qt::Key_Q, this, &QWidget::close);
}

void MainWindow::add_edit_menu() {
    QMenu* menu = menuBar()->addMenu("&Edit");
    QUndoStack* stack = &document_.undo_stack();
    // An edit that is still on its way into the text is the one to take back.
    const auto add_step = [&](void (QUndoStack::*step)()) {
        return menu->addAction(QString(), this, [this, stack, step] {
            document_.finish_edits();
            (stack->*step)();
        });
    };
    QAction* undo = add_step(&QUndoStack::undo);
    QAction* redo = add_step(&QUndoStack::redo);
    const auto follow = [this, stack, undo, redo] {
        undo->setText(("&Undo " + stack->undoText()).trimmed());
        redo->setText(("&Redo " + stack->redoText()).trimmed());
        undo->setEnabled(stack->canUndo() || !document_.is_settled());
        redo->setEnabled(stack->canRedo());
    };
    connect(stack, &QUndoStack::indexChanged, menu, follow);
    connect(&document_, &ModelDocument::editing_changed, menu, follow);
    connect(&document_, &ModelDocument::version_changed, menu, follow);
    follow();
    undo->setShortcut(QKeySequence::Undo);
    redo->setShortcuts({Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
    menu->addSeparator();
    menu->addAction("&Find in Model…", QKeySequence::Find, this, [this] {
        show_tab(Tab::Model);
        model_tab_->focus_search();
    });
}

void MainWindow::add_run_menu() {
    QMenu* menu = menuBar()->addMenu("&Run");
    for (const QList<QAction*>& group : {{actions_.run, actions_.stop, actions_.go_on},
                                         {proofs_.prove, proofs_.prove_selected},
                                         actions_.on_selected,
                                         actions_.on_all}) {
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
    menu->addAction("&Models", Qt::CTRL | Qt::Key_M, models_, &DropDown::open_panel)
        ->setObjectName("show_models");
    menu->addAction("&Objective", Qt::CTRL | Qt::Key_D, this, [this] {
        if (setup_->isEnabled()) setup_->objective().drop_down().open_panel();
    });
    menu->addAction("Methods and &Settings", Qt::CTRL | Qt::Key_Comma, this, [this] {
        if (setup_->isEnabled()) setup_->methods().open_panel();
    });
    menu->addAction(show_runs_);
    menu->addAction("Reset &Layout", this, [this] {
        show_runs_->setChecked(false);
        layout_->reset_dividers();
    });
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
    menu->addAction("&Terms", QKeySequence::HelpContents, this, [this] { show_terms(this); })
        ->setObjectName("show_terms");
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
