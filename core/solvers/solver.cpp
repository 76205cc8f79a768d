#include "core/solvers/solver.hpp"

namespace boundscope {

QTable SolverSetup::unit_values() const {
    QTable values(0, blocks->model().action_count(), 0.0);
    for (Index state = 0; state < blocks->model().state_count(); ++state)
        values.append(start_bound->table()[blocks->original(state)]);
    return values;
}

void SolverSetup::for_each_member(
    Budget& budget, const std::function<void(BeliefView, std::span<const double>)>& visit) const {
    const OneStepBeliefs* members = start_bound->beliefs().get();
    if (!uses_all_points || members == nullptr) return;
    for (Index member = members->state_count(); member < members->size() && !budget.exhausted(); ++member) {
        if (const auto belief = blocks->from_original((*members)[member]))
            visit(*belief, start_bound->table()[member]);
    }
}

}  // namespace boundscope
