#include "core/solvers/upper_ledger.hpp"

namespace boundscope {
namespace {

void lower_row(proof::UpperProof& proof, std::size_t row, std::span<const double> values) {
    const auto known = std::span(proof.values).subspan(row * values.size(), values.size());
    std::ranges::transform(known, values, known.begin(), std::ranges::min);
}

}  // namespace

UpperDraft UpperLedger::begin(const UnitValues& unit_values) const {
    UpperDraft draft = settled_ ? *settled_ : UpperDraft{setup_.start->proof(), {}};
    const OneStepBeliefs* members = setup_.start->bound->beliefs().get();
    if (setup_.uses_all_points && members != nullptr) add_one_step_links(*members, draft.proof);
    const Index layers = setup_.blocks->objective().layer_count();
    for (Index state = 0; state < setup_.blocks->model().state_count(); ++state) {
        for (Index steps = 0; steps < layers; ++steps)
            lower_row(draft.proof, std::size_t{setup_.blocks->original(state)} * layers + steps,
                      unit_values(state, steps));
    }
    return draft;
}

bool UpperLedger::write_point(UpperDraft& draft, Index id, BeliefView belief, proof::Steps steps,
                              std::span<const double> values) const {
    proof::UpperProof& proof = draft.proof;
    if (draft.row_of_point(id) != no_index) {
        // It was settled, so there is one layer.
        lower_row(proof, draft.point_rows[id], values);
        return false;
    }
    const auto row = static_cast<Index>(setup_.blocks->original_state_count() + proof.points.row_count());
    draft.point_rows.resize(std::max<std::size_t>(draft.point_rows.size(), id + std::size_t{1}), no_index);
    draft.point_rows[id] = row;
    const Belief original = setup_.blocks->to_original(belief);
    proof.points.append_row(original);
    if (setup_.blocks->objective().is_finite()) proof.point_steps.push_back(steps);
    proof.values.insert(proof.values.end(), values.begin(), values.end());

    // A point that is a member of B may have taken its values from the starting bound.
    const OneStepBeliefs* members = setup_.start->bound->beliefs().get();
    if (const std::optional<Index> member = members != nullptr ? members->find(original) : std::nullopt)
        proof.interpolations.push_back({row, proof.add_set_of_row(*member)});
    return true;
}

void UpperLedger::close_backup(UpperDraft& draft, proof::Entry entry, proof::Steps steps) const {
    draft.proof.backup_links.end_list();
    draft.proof.backups.push_back(entry);
    if (setup_.blocks->objective().is_finite()) draft.proof.backup_steps.push_back(steps);
}

prover::Settled UpperLedger::settle(UpperDraft draft, Budget& budget) {
    const prover::Settled settled =
        prover::settle_table(proof::ExactModel(setup_.blocks->original_model()), setup_.blocks->objective(),
                             draft.proof, prover::StateRule::Fib, budget);
    if (!settled.value) return settled;
    settled_ = std::move(draft);
    settled_value_ = std::min(settled_value_, *settled.value);
    return settled;
}

std::span<const double> UpperLedger::settled_row(Index row) const {
    const std::size_t actions = setup_.blocks->model().action_count();
    return row == no_index ? std::span<const double>()
                           : std::span(settled_->proof.values).subspan(row * actions, actions);
}

std::span<const double> UpperLedger::settled_state(Index state) const {
    return settled_row(setup_.blocks->original(state));
}

std::span<const double> UpperLedger::settled_point(Index id) const {
    return settled_row(settled_->row_of_point(id));
}

}  // namespace boundscope
