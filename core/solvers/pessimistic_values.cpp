#include "core/solvers/pessimistic_values.hpp"

#include "core/bounds/value_iteration.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

/// Value iteration certifies from above, so it works on losses. `next_loss(q, state, action)` is what
/// follows.
template <class NextLoss>
QTable values_from_below(const BlockModel& blocks, double precision, Budget& budget, NextLoss next_loss) {
    const Pomdp& model = blocks.model();
    const std::uint64_t most_sweeps =
        10 + std::min<std::uint64_t>(2000, 100'000'000 / model.parts().transitions.entry_count());
    ValueIteration iteration(
        QTable(model.state_count(), model.action_count(), -blocks.floor()),
        {blocks.discount(), most_sweeps, [&](const QTable&) { return precision * blocks.magnitude(); }},
        budget);
    iteration.run([&](const QTable& q, QTable& image) {
        parallel_ranges(model.state_count(), 256, [&](std::size_t begin, std::size_t end) {
            for (Index action = 0; action < model.action_count() && !budget.exhausted(); ++action) {
                for (auto state = static_cast<Index>(begin); state < end; ++state) {
                    const SparseView row = model.transition(state, action);
                    double loss = 0.0;
                    for (std::size_t i = 0; i < row.size(); ++i)
                        loss += row.values[i] * next_loss(q, row.indices[i], action);
                    image.set(state, action, blocks.discount() * loss - model.reward(state, action));
                }
            }
        });
        return !budget.exhausted();
    });
    QTable values = iteration.take_certified();
    for (double& value : values.entries()) value = -value;
    return values;
}

}  // namespace

QTable blind_values(const BlockModel& blocks, Budget& budget) {
    return values_from_below(blocks, 1e-9, budget,
                             [](const QTable& q, Index state, Index action) { return q[state][action]; });
}

QTable worst_values(const BlockModel& blocks, Budget& budget) {
    return values_from_below(blocks, 1e-3, budget,
                             [](const QTable& q, Index state, Index) { return q.best(state); });
}

}  // namespace boundscope
