#include "core/solvers/pessimistic_values.hpp"

#include "core/bounds/first_guess.hpp"
#include "core/bounds/value_iteration.hpp"
#include "core/model/reachable.hpp"
#include "core/solvers/tuning.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

/// The largest loss that can be reached, suffered for ever. `repeats` says that the action never changes.
QTable first_losses(const BlockModel& blocks, bool repeats) {
    const Pomdp& model = blocks.model();
    QTable table(model.state_count(), model.action_count(), 0.0);
    std::vector<double> losses(model.state_count());
    std::vector<double> largest;
    for (Index action = 0; action < model.action_count(); ++action) {
        for (Index state = 0; (repeats || action == 0) && state < model.state_count(); ++state) {
            const auto rewards =
                std::span(model.parts().rewards)
                    .subspan(std::size_t{state} * model.action_count(), model.action_count());
            losses[state] = -(repeats ? rewards[action] : std::ranges::min(rewards));
        }
        if (repeats || action == 0)
            largest = largest_reachable(model, losses, repeats ? std::optional(action) : std::nullopt);
        for (Index state = 0; state < model.state_count(); ++state)
            table.set(state, action, blocks.margin().forever_above(largest[state], blocks.objective()));
    }
    return table;
}

/// The loss of one step, and of what follows: the same action's, or the worst.
bool sweep_losses(const BlockModel& blocks, bool repeats, const QTable& q, QTable& image, Budget& budget) {
    const Pomdp& model = blocks.model();
    std::vector<double> worst(repeats ? 0 : model.state_count());
    for (Index state = 0; state < worst.size(); ++state) worst[state] = q.best(state);
    parallel_ranges(model.state_count(), 256, [&](std::size_t begin, std::size_t end) {
        for (Index action = 0; action < model.action_count() && !budget.exhausted(); ++action) {
            for (auto state = static_cast<Index>(begin); state < end; ++state) {
                const SparseView row = model.transition(state, action);
                double loss = 0.0;
                for (std::size_t i = 0; i < row.size(); ++i)
                    loss += row.values[i] * (repeats ? q[row.indices[i]][action] : worst[row.indices[i]]);
                image.set(state, action,
                          blocks.objective().discount() * loss -
                              blocks.margin().reward_below(model.reward(state, action)));
            }
        }
    });
    return !budget.exhausted();
}

QTable losses_for_ever(const BlockModel& blocks, bool repeats, double precision, Budget& budget) {
    const Pomdp& model = blocks.model();
    const std::uint64_t most_sweeps =
        10 + std::min(shared_tuning.most_pessimistic_sweeps,
                      shared_tuning.most_pessimistic_products / model.parts().transitions.entry_count());
    std::optional<QTable> guess =
        first_guess(model, blocks.objective().discount(),
                    repeats ? Guessed::LossOfRepeating : Guessed::LossOfWorstPolicy, budget);
    ValueIteration iteration(guess ? QTable(model.state_count(), model.action_count(), -blocks.floor(0))
                                   : first_losses(blocks, repeats),
                             {blocks.objective(),
                              blocks.margin(),
                              model.state_count(),
                              {},
                              most_sweeps,
                              [&](const QTable&) { return precision * blocks.magnitude(); }},
                             budget);
    if (guess) iteration.continue_from(std::move(*guess));
    while (!iteration.run(
        [&](const QTable& q, QTable& image) { return sweep_losses(blocks, repeats, q, image, budget); })) {
    }
    return iteration.take_certified();
}

/// When the budget ends, the remaining layers get the floor.
std::vector<QTable> losses_by_steps(const BlockModel& blocks, bool repeats, Budget& budget) {
    const Index states = blocks.model().state_count();
    std::vector<QTable> tables(1, QTable(0, blocks.model().action_count(), 0.0));
    for (Index state = 0; state < states; ++state)
        tables[0].append_filled(-blocks.objective().terminal(blocks.original(state)));
    QTable padded;
    for (Index steps = 1; steps < blocks.objective().layer_count(); ++steps) {
        pad_table(tables.back(), states, {}, blocks.margin(), padded);
        QTable& image = tables.emplace_back(padded);
        if (!sweep_losses(blocks, repeats, padded, image, budget))
            std::ranges::fill(image.entries(), -blocks.floor(steps));
        for (double& loss : image.entries()) loss = std::min(loss, -blocks.floor(steps));
    }
    return tables;
}

/// Value iteration certifies from above, so it works on losses.
std::vector<QTable> values_from_below(const BlockModel& blocks, bool repeats, double precision,
                                      Budget& budget) {
    std::vector<QTable> tables;
    if (blocks.objective().is_finite())
        tables = losses_by_steps(blocks, repeats, budget);
    else
        tables.push_back(losses_for_ever(blocks, repeats, precision, budget));
    for (QTable& table : tables) {
        for (double& value : table.entries()) value = 0.0 - value;
    }
    return tables;
}

}  // namespace

std::vector<QTable> blind_values(const BlockModel& blocks, Budget& budget) {
    return values_from_below(blocks, true, shared_tuning.blind_precision, budget);
}

std::vector<QTable> worst_values(const BlockModel& blocks, Budget& budget) {
    return values_from_below(blocks, false, shared_tuning.floor_precision, budget);
}

}  // namespace boundscope
