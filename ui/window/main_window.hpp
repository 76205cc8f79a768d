#pragma once

#include <QMainWindow>

#include "ui/runs/findings.hpp"
#include "ui/window/run_actions.hpp"
#include "ui/window/workspace_files.hpp"

class QTabWidget;

namespace boundscope::ui {

class ExperimentsTab;
class Gallery;
class ModelTab;
class PolicyTab;

class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    enum class Tab { Convergence, Compare, Beliefs, Policy, Model, Experiments };

    MainWindow();
    ~MainWindow() override;

    /// Offers to recover lost edits, and otherwise opens `name`, or a first model.
    void begin(const QString& name = {});
    /// A model, a bundled name, a folder of models, a workspace, a policy, results or a curve.
    void open(const QString& name);
    void show_tab(Tab tab);

    ModelDocument& document() { return document_; }
    DocumentFiles& files() { return files_; }
    RunList& runs() { return runs_; }
    Findings& findings() { return findings_; }
    RunSetup& setup() { return *setup_; }
    const WorkspaceFiles& workspace() const { return workspace_; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void build_tabs();
    void build_docks();
    void build_status_bar();
    void connect_document();
    void give_room_to_experiments(bool is_shown);
    void add_file_menu();
    void add_edit_menu();
    void add_run_menu();
    void add_view_menu();
    void add_help_menu();

    ModelDocument document_;
    DocumentFiles files_;
    RunList runs_;
    Findings findings_;
    RunSetup* setup_;
    RunActions actions_;
    WorkspaceFiles workspace_;
    QTabWidget* tabs_ = nullptr;
    Gallery* gallery_ = nullptr;
    PolicyTab* policy_tab_ = nullptr;
    ModelTab* model_tab_ = nullptr;
    ExperimentsTab* experiments_tab_ = nullptr;
    QList<QDockWidget*> docks_;
    QByteArray first_layout_;
    /// While the Experiments tab has the whole window.
    QByteArray layout_set_aside_;
};

}  // namespace boundscope::ui
