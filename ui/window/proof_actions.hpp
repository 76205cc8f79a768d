#pragma once

#include <QAction>

#include "ui/runs/prover.hpp"

namespace boundscope::ui {

/// Proving runs, and their certificates as files.
class ProofActions : public QObject {
public:
    ProofActions(Prover& prover, RunList& runs, QWidget* window);

    /// For the runs that give the headline's interval.
    QAction* const prove;
    QAction* const prove_selected;
    QAction* const save;
    QAction* const open;

    /// It shows its own failure.
    bool save_to(const QString& path) const;

private:
    /// The runs that give the ends of the best interval, unless they are proven.
    std::vector<int> unproven_ends() const;
    /// The selected run if it is proven, or else the proven one with the narrowest interval.
    const RunEntry* run_to_save() const;
    void update();

    RunList& runs_;
    QWidget* window_;
};

}  // namespace boundscope::ui
