#include "core/solvers/sarsop/tree_proof.hpp"

namespace boundscope::sarsop {
namespace {

class TreeWriter {
public:
    TreeWriter(const BeliefTree& tree, const BlockModel& blocks, const UpperLedger& ledger, UpperDraft& draft)
        : tree_(tree), blocks_(blocks), ledger_(ledger), draft_(draft), sets_(tree.size(), no_index) {}

    /// The set that offers just this node, which is written with all that it rests on by the next `finish`.
    Index set_of(Index id) {
        if (sets_[id] == no_index) {
            sets_[id] = draft_.proof.add_set_of_row(write_row(id));
            waiting_.push_back(id);
        }
        return sets_[id];
    }

    bool has_values(Index id) const { return id != no_index && std::isfinite(tree_[id].proven); }

    void finish(bool with_children) {
        while (!waiting_.empty()) {
            const Index id = waiting_.back();
            waiting_.pop_back();
            for (Index action = 0; action < tree_[id].choices.size(); ++action)
                write_backup(id, action, with_children);
        }
    }

private:
    Index row_of(Index id) const {
        const BeliefView belief = tree_.belief(id);
        return belief.size() == 1 ? blocks_.original(belief.indices[0]) : draft_.row_of_point(id);
    }

    Index write_row(Index id) {
        const Node& node = tree_[id];
        values_.assign(blocks_.model().action_count(), node.proven);
        for (std::size_t action = 0; action < node.choices.size(); ++action)
            values_[action] = std::min(node.proven, node.choices[action].upper);
        if (tree_.belief(id).size() > 1)
            ledger_.write_point(draft_, id, tree_.belief(id), {node.steps, node.steps}, values_);
        return row_of(id);
    }

    void write_backup(Index id, Index action, bool with_children) {
        const std::vector<Edge>& edges = tree_[id].choices[action].edges;
        if (edges.empty()) return;
        proof::UpperProof& proof = draft_.proof;
        for (const Edge& edge : edges) {
            const bool has_child = with_children && has_values(edge.child) && edge.child != edge.witness;
            if (edge.witness != no_index && has_child) {
                const std::array both{proof.sets[set_of(edge.witness)][0], proof.sets[set_of(edge.child)][0]};
                proof.backup_links.push_back({edge.observation, proof.sets.append(both)});
            } else if (edge.witness != no_index || has_child) {
                proof.backup_links.push_back(
                    {edge.observation, set_of(has_child ? edge.child : edge.witness)});
            }
        }
        ledger_.close_backup(draft_, {row_of(id), action}, {tree_[id].steps, tree_[id].steps});
    }

    const BeliefTree& tree_;
    const BlockModel& blocks_;
    const UpperLedger& ledger_;
    UpperDraft& draft_;
    std::vector<Index> sets_;
    std::vector<Index> waiting_;
    std::vector<double> values_;
};

}  // namespace

UpperDraft draft_of(const BeliefTree& tree, std::span<const Index> roots, const UnitValues& unit_values,
                    const SolverSetup& setup, const UpperLedger& ledger, bool with_children) {
    UpperDraft draft = ledger.begin(unit_values);
    TreeWriter writer(tree, *setup.blocks, ledger, draft);
    for (Index start = 0; start < roots.size(); ++start) {
        if (writer.has_values(roots[start]))
            draft.proof.starts.push_back({start, writer.set_of(roots[start])});
    }
    for (Index id = 0; id < tree.size(); ++id) {
        if (tree.belief(id).size() == 1 && writer.has_values(id)) writer.set_of(id);
    }
    writer.finish(with_children);
    return draft;
}

}  // namespace boundscope::sarsop
