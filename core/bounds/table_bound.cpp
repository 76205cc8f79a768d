#include "core/bounds/table_bound.hpp"

#include "core/bounds/padding.hpp"

namespace boundscope {

TableBound::TableBound(BoundTables tables, Index steps)
    : tables_(std::move(tables)),
      steps_(steps),
      margin_(model(), model().state_count()),
      table_(tables_.at(steps)) {
    const PointAt point_at = [this](Index row) { return (*beliefs())[row]; };
    pad_table(*table_, model().state_count(), point_at, margin_, padded_);
    if (steps > 0)
        pad_table(*tables_.at(steps - 1), model().state_count(), point_at, margin_, next_padded_.emplace());
}

std::vector<double> TableBound::mixed(SparseView weights) const {
    return mixed_above(padded_, weights, margin_);
}

std::vector<double> TableBound::next_mixed(SparseView weights) const {
    return mixed_above(next_padded(), weights, margin_);
}

BackupBranch TableBound::branch_of(double probability, BeliefView posterior, SparseView weights,
                                   Index next_action) const {
    BackupBranch branch;
    branch.probability = probability;
    branch.posterior = Belief::copy_of(posterior);
    branch.next_action = next_action;
    branch.value = next_mixed(weights)[next_action];
    for (std::size_t i = 0; i < weights.size(); ++i) {
        const Index row = weights.indices[i];
        branch.members.push_back({beliefs() ? beliefs()->origin(row) : Origin{Origin::Kind::Unit, row},
                                  beliefs() ? Belief::copy_of((*beliefs())[row]) : Belief::unit(row),
                                  weights.values[i], next_padded()[row][next_action]});
    }
    return branch;
}

Backup TableBound::backup_of(BeliefView belief, Index action, std::vector<BackupBranch> branches) const {
    double future = 0.0;
    for (const BackupBranch& branch : branches) future += branch.probability * branch.value;
    return {action, model().expected_reward(belief, action), objective().discount(),
            margin_.reward_above(model(), belief, action) + objective().discount() * future,
            std::move(branches)};
}

double start_value(const Pomdp& model, const QTable& table, const OneStepBeliefs* beliefs, bool rounds_down) {
    std::size_t widest = 0;
    for (const StartBelief& start : model.start()) widest = std::max(widest, start.belief.size());
    const Margin upward(model, widest + model.start().size());
    const Margin margin = rounds_down ? upward.reversed() : upward;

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
