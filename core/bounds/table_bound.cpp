#include "core/bounds/table_bound.hpp"

#include "core/bounds/padding.hpp"

namespace boundscope {

TableBound::TableBound(ModelPtr model, const Objective& objective, QTable table,
                       std::shared_ptr<const OneStepBeliefs> beliefs)
    : model_(std::move(model)),
      objective_(objective),
      margin_(*model_, model_->state_count()),
      table_(std::move(table)),
      beliefs_(std::move(beliefs)) {
    pad_table(
        table_, model_->state_count(), [this](Index row) { return (*beliefs_)[row]; }, margin_, padded_);
}

std::vector<double> TableBound::mixed(SparseView weights) const {
    return mixed_above(padded_, weights, margin_);
}

BackupBranch TableBound::branch_of(double probability, BeliefView posterior, SparseView weights,
                                   Index next_action) const {
    BackupBranch branch;
    branch.probability = probability;
    branch.posterior = Belief::copy_of(posterior);
    branch.next_action = next_action;
    branch.value = mixed(weights)[next_action];
    for (std::size_t i = 0; i < weights.size(); ++i) {
        const Index row = weights.indices[i];
        branch.members.push_back({beliefs_ ? beliefs_->origin(row) : Origin{Origin::Kind::Unit, row},
                                  beliefs_ ? Belief::copy_of((*beliefs_)[row]) : Belief::unit(row),
                                  weights.values[i], padded_[row][next_action]});
    }
    return branch;
}

Backup TableBound::backup_of(BeliefView belief, Index action, std::vector<BackupBranch> branches) const {
    double future = 0.0;
    for (const BackupBranch& branch : branches) future += branch.probability * branch.value;
    return {action, model_->expected_reward(belief, action), objective_.discount(),
            margin_.reward_above(*model_, belief, action) + objective_.discount() * future,
            std::move(branches)};
}

double start_value(const Pomdp& model, const QTable& table, const OneStepBeliefs* beliefs) {
    std::size_t widest = 0;
    for (const StartBelief& start : model.start()) widest = std::max(widest, start.belief.size());
    const Margin margin(model, widest + model.start().size());

    // As pad_table and mixed_above would, for these rows alone.
    double total = 0.0;
    bool is_exact = true;
    for (std::size_t part = 0; part < model.start().size(); ++part) {
        const auto& [weight, belief] = model.start()[part];
        std::vector<double> sizes(table.action_count(), 0.0);
        for (std::size_t i = 0; i < belief.size(); ++i) {
            const std::span<const double> row = table[belief.indices[i]];
            for (std::size_t action = 0; action < row.size(); ++action) {
                sizes[action] += belief.values[i] * std::abs(row[action]);
                is_exact = is_exact && row[action] <= 0.0;
            }
        }
        std::vector<double> values = table.mixed(belief);
        for (std::size_t action = 0; action < values.size(); ++action) {
            if (beliefs != nullptr)
                values[action] = margin.above(table[beliefs->start_members()[part]][action]);
            values[action] += margin.share() * sizes[action];
        }
        total += weight * std::ranges::max(values);
    }
    return is_exact && total == 0.0 ? 0.0 : total + margin.underflow();
}

}  // namespace boundscope
