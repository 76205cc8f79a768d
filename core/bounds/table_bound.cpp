#include "core/bounds/table_bound.hpp"

namespace boundscope {

BackupBranch TableBound::branch_of(double probability, BeliefView posterior, SparseView weights,
                                   Index next_action) const {
    BackupBranch branch;
    branch.probability = probability;
    branch.posterior = Belief::copy_of(posterior);
    branch.next_action = next_action;
    for (std::size_t i = 0; i < weights.size(); ++i) {
        const Index row = weights.indices[i];
        const double value = table_[row][next_action];
        branch.value += weights.values[i] * value;
        branch.members.push_back({beliefs_ ? beliefs_->origin(row) : Origin{Origin::Kind::Unit, row},
                                  beliefs_ ? Belief::copy_of((*beliefs_)[row]) : Belief::unit(row),
                                  weights.values[i], value});
    }
    return branch;
}

Backup TableBound::backup_of(BeliefView belief, Index action, std::vector<BackupBranch> branches) const {
    const double reward = model_->expected_reward(belief, action);
    double future = 0.0;
    for (const BackupBranch& branch : branches) future += branch.probability * branch.value;
    return {action, reward, discount_, reward + discount_ * future, std::move(branches)};
}

double start_value(const Pomdp& model, const QTable& table, const OneStepBeliefs* beliefs) {
    double total = 0.0;
    for (std::size_t part = 0; part < model.start().size(); ++part) {
        const StartBelief& start = model.start()[part];
        total += start.weight * (beliefs != nullptr ? table.best(beliefs->start_members()[part])
                                                    : std::ranges::max(table.mixed(start.belief)));
    }
    return total;
}

}  // namespace boundscope
