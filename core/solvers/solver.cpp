#include "core/solvers/solver.hpp"

namespace boundscope {

QTable SolverSetup::unit_values() const {
    QTable values(0, blocks->model().action_count(), 0.0);
    for (Index state = 0; state < blocks->model().state_count(); ++state)
        values.append(start->bound->table()[blocks->original(state)]);
    return values;
}

std::vector<double> SolverSetup::start_values(BeliefView belief) const {
    return start->bound->quick_action_values(blocks->to_original(belief));
}

void SolverSetup::for_each_member(Budget& budget, const std::function<void(BeliefView)>& visit) const {
    const OneStepBeliefs* members = start->bound->beliefs().get();
    if (!uses_all_points || members == nullptr) return;
    for (Index member = members->state_count(); member < members->size() && !budget.exhausted(); ++member) {
        if (const auto belief = blocks->from_original((*members)[member])) visit(*belief);
    }
}

ValuedPoints SolverSetup::with_unit_values(const QTable& values) const {
    ValuedPoints known{start->bound->table().first_rows(blocks->original_state_count()), {}, 0};
    for (Index state = 0; state < blocks->model().state_count(); ++state)
        known.tighten_state(blocks->original(state), values[state]);
    return known;
}

}  // namespace boundscope
