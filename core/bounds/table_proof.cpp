#include "core/bounds/table_proof.hpp"

namespace boundscope {

proof::UpperProof proof_of(const Pomdp& model, const Objective& objective,
                           std::span<const QTable* const> tables, const OneStepBeliefs* beliefs,
                           std::span<const RuleWriter> rules) {
    proof::UpperProof proof;
    for (Index row = 0; row < tables[0]->row_count(); ++row) {
        if (row >= model.state_count()) proof.points.append_row((*beliefs)[row]);
        for (const QTable* table : tables) std::ranges::copy((*table)[row], std::back_inserter(proof.values));
    }
    if (objective.is_finite())
        proof.point_steps.assign(proof.points.row_count(), {0, objective.steps_at_start()});
    for (Index start = 0; beliefs != nullptr && start < model.start().size(); ++start)
        proof.starts.push_back({start, proof.add_set_of_row(beliefs->start_members()[start])});
    for (const RuleWriter& write : rules) {
        if (write) write(proof);
    }
    return proof;
}

void add_one_step_links(const OneStepBeliefs& beliefs, proof::UpperProof& proof) {
    if (!proof.one_step_links.empty()) return;
    const Index first_set = proof.sets.size();
    for (Index member = 0; member < beliefs.size(); ++member) proof.add_set_of_row(member);
    for (Index action = 0; action < beliefs.action_count(); ++action) {
        for (Index state = 0; state < beliefs.state_count(); ++state) {
            const std::span<const Index> observations = beliefs.observation_chances(state, action).indices;
            for (std::size_t i = 0; i < observations.size(); ++i)
                proof.one_step_links.push_back(
                    {observations[i], first_set + beliefs.successors(state, action)[i]});
            proof.one_step_links.end_list();
        }
    }
}

}  // namespace boundscope
