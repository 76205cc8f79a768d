#pragma once

#include <QMainWindow>

#include "ui/runs/findings.hpp"
#include "ui/window/layout_memory.hpp"
#include "ui/window/memory.hpp"
#include "ui/window/proof_actions.hpp"
#include "ui/window/run_actions.hpp"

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

    /// Brings the last state back, or else a first model. Then it offers to recover lost edits, and opens
    /// `name`.
    void begin(const QString& name = {});
    /// A model, a bundled name, a folder of models, a workspace, a policy, a certificate, results or a curve.
    void open(const QString& name);
    void show_tab(Tab tab);

    ModelDocument& document() { return document_; }
    DocumentFiles& files() { return files_; }
    RunList& runs() { return runs_; }
    Findings& findings() { return findings_; }
    RunSetup& setup() { return *setup_; }
    const ProofActions& proofs() const { return proofs_; }
    const WorkspaceFiles& workspace() const { return workspace_; }
    Memory& memory() { return memory_; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void build_tabs();
    QWidget* build_toolbar();
    QWidget* build_runs();
    void connect_document();
    void remember_layout();
    void new_model();
    bool confirm_losing_runs(const QString& loss);
    bool save_workspace_as();
    void add_file_menu();
    void add_edit_menu();
    void add_run_menu();
    void add_view_menu();
    void add_help_menu();

    ModelDocument document_;
    DocumentFiles files_;
    RunList runs_;
    Findings findings_;
    Prover prover_;
    RunSetup* setup_;
    RunActions actions_;
    ProofActions proofs_;
    WorkspaceFiles workspace_;
    Memory memory_;
    std::optional<LayoutMemory> layout_;
    DropDown* models_ = nullptr;
    QAction* show_runs_ = nullptr;
    QTabWidget* tabs_ = nullptr;
    Gallery* gallery_ = nullptr;
    PolicyTab* policy_tab_ = nullptr;
    ModelTab* model_tab_ = nullptr;
    ExperimentsTab* experiments_tab_ = nullptr;
};

}  // namespace boundscope::ui
