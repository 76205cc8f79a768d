#include "core/goals/upper/graph_proof.hpp"

namespace boundscope::goals {
namespace {

/// By posterior: its set, or no_index where it has only its states. The checker works out each rest itself.
std::vector<Index> add_sets(const UpperGraph& graph, proof::UpperProof& proof) {
    std::vector<Index> sets(graph.posterior_count(), no_index);
    for (Index id = 0; id < graph.posterior_count(); ++id) {
        if (graph.posterior(id).mixtures.empty()) continue;
        for (const Mixture& mixture : graph.posterior(id).mixtures) {
            std::size_t count = 0;
            while (count < mixture.size() && mixture.indices[count] >= graph.table().state_count()) ++count;
            proof.sets.push_back(proof.add_mixture(
                {std::span(mixture.indices).first(count), std::span(mixture.values).first(count)}));
        }
        sets[id] = proof.sets.end_list();
    }
    return sets;
}

}  // namespace

proof::UpperProof proof_of(const UpperGraph& graph, const ExactLoops& loops) {
    const PointTable& table = graph.table();
    proof::UpperProof proof;
    for (Index row = table.state_count(); row < table.row_count(); ++row)
        proof.points.append_row(table.belief(row));
    proof.values = table.values();
    proof.values.resize(table.place(table.row_count(), 0));
    proof.redefinitions = loops.redefinitions();

    const std::vector<Index> sets = add_sets(graph, proof);
    for (const Node& node : graph.nodes()) {
        proof.backups.push_back({node.row, node.action});
        for (const Branch& branch : graph.branches(node)) {
            if (sets[branch.posterior] != no_index)
                proof.backup_links.push_back({branch.observation, sets[branch.posterior]});
        }
        proof.backup_links.end_list();
    }
    for (Index start = 0; start < graph.starts().size(); ++start) {
        const Index id = graph.starts()[start];
        if (id != no_index && sets[id] != no_index) proof.starts.push_back({start, sets[id]});
    }
    return proof;
}

}  // namespace boundscope::goals
