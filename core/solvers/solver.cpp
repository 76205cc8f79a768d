#include "core/solvers/solver.hpp"

namespace boundscope {

std::vector<QTable> SolverSetup::unit_values() const {
    std::vector<QTable> layers;
    for (Index steps = 0; steps < blocks->objective().layer_count(); ++steps) {
        const std::shared_ptr<const QTable> table = start->bound->tables().at(steps);
        QTable& values = layers.emplace_back(0, table->action_count(), 0.0);
        values.reserve(blocks->model().state_count());
        for (Index state = 0; state < blocks->model().state_count(); ++state)
            values.append((*table)[blocks->original(state)]);
    }
    return layers;
}

std::vector<double> SolverSetup::start_values(BeliefView belief, Index steps) const {
    const TableBound& bound = steps == start->bound->steps() ? *start->bound : *start_layers.at(steps);
    return bound.quick_action_values(blocks->to_original(belief));
}

void SolverSetup::for_each_member(Budget& budget, const std::function<void(BeliefView)>& visit) const {
    const OneStepBeliefs* members = start->bound->beliefs().get();
    if (!uses_all_points || members == nullptr) return;
    for (Index member = members->state_count(); member < members->size() && !budget.exhausted(); ++member) {
        if (const auto belief = blocks->from_original((*members)[member])) visit(*belief);
    }
}

ValuedPoints SolverSetup::with_unit_values(const UnitValues& values) const {
    ValuedPoints known{{}, QTable(0, blocks->model().action_count(), 0.0), {}, 0, most_result_entries};
    for (Index steps = 0; steps < blocks->objective().layer_count(); ++steps) {
        known.state_values.push_back(
            start->bound->tables().at(steps)->first_rows(blocks->original_state_count()));
        for (Index state = 0; state < blocks->model().state_count(); ++state)
            known.tighten_state(blocks->original(state), steps, values(state, steps));
    }
    return known;
}

}  // namespace boundscope
