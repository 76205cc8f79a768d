#pragma once

#include "core/solvers/flow/node_backup.hpp"

namespace boundscope::flow {

/// Changes to a controller that are on trial.
///
/// Each was chosen for the mass that came before. But together they move the mass, and may send it round a
/// loop for ever. The exact gain is
///
///   new value - old value = Σ_n new μ_n · (the new choice's backup of the old α - old α_n),
///
/// so once every change that loses under the new μ is undone, the value cannot have fallen. That takes sweeps
/// of the mass only, and the vectors must stay as they were meanwhile. A few sweeps show most such loops.
class Changes {
public:
    explicit Changes(FlowGraph& graph) : graph_(graph) {}

    /// Once for a link. It may lose up to `allowed_loss`.
    void link(Index node, Index branch, Index target, float allowed_loss = 0.0F);
    void choose(Index node, Choice choice);

    /// By the present mass. Returns what the others gain.
    double undo_losses(NodeBackup& backup);
    void undo_all();

private:
    struct OldLink {
        Index node = 0;
        Index branch = 0;
        Index target = 0;
        float allowed_loss = 0.0F;
    };

    FlowGraph& graph_;
    std::vector<OldLink> links_;
    std::vector<std::pair<Index, Choice>> choices_;
};

}  // namespace boundscope::flow
