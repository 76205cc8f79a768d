#pragma once

#include "ui/common/widgets.hpp"
#include "ui/runs/run_groups.hpp"
#include "ui/runs/run_setup.hpp"
#include "ui/window/proof_actions.hpp"

namespace boundscope::ui {

/// The answer so far in one line, over every tab, with whether it is proven, and beside it what keeps Run
/// from starting.
class Headline : public QWidget {
public:
    Headline(RunList& runs, RunSetup& setup, const ProofActions& proofs);

private:
    void follow();
    QString warnings() const;
    /// Empty unless a run has gone wrong, or two contradict each other.
    QString internal_error(const BestInterval& best) const;
    void show_proof(const BestInterval& best, bool has_answer);

    RunList& runs_;
    RunSetup& setup_;
    QLabel* answer_ = new LineLabel("verdict");
    QLabel* proof_ = caption({});
    QPushButton* prove_;
    QPushButton* save_;
    QLabel* notice_ = new LineLabel("notice");
};

}  // namespace boundscope::ui
