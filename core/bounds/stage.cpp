#include "core/bounds/stage.hpp"

#include <cmath>

#include "core/support/parallel.hpp"

namespace boundscope {

Stage::Stage(BoundKind kind, const BoundOutcome& before, const BoundOptions& options, Budget& budget,
             const BoundListener& listener)
    : kind_(kind),
      before_(before),
      options_(options),
      budget_(budget),
      listener_(listener),
      value_(before.value) {}

void Stage::report(std::string_view activity, std::optional<double> done) const {
    if (listener_) listener_({kind_, activity, done, value_});
}

std::shared_ptr<const OneStepBeliefs> Stage::one_step_beliefs() const {
    if (before()->beliefs()) return before()->beliefs();
    report("one-step beliefs", std::nullopt);
    return OneStepBeliefs::build(model(), budget_);
}

std::optional<ValueIteration> Stage::begin(const OneStepBeliefs* beliefs) {
    const std::size_t rows = beliefs != nullptr ? beliefs->size() : model().state_count();
    if (budget_.exhausted() || !budget_.has_room_for(3 * QTable::bytes_for(rows, model().action_count()))) {
        return std::nullopt;
    }
    QTable start = before()->table();
    for (auto member = static_cast<Index>(start.row_count()); member < rows; ++member) {
        start.append(before()->action_values((*beliefs)[member]));
    }
    const double smallest_scale =
        std::max(1e-6 * std::max(model().max_reward(), -model().min_reward()), 1e-300);
    const auto on_sweep = [this, beliefs, smallest_scale](const QTable& certified) {
        value_ = std::min(value_, start_value(model(), certified, beliefs));
        report({}, std::nullopt);
        return options_.precision * std::max(std::abs(value_), smallest_scale);
    };
    return ValueIteration(std::move(start), {options_.discount, options_.max_sweeps, on_sweep}, budget_);
}

bool Stage::for_row_ranges(std::size_t rows,
                           const std::function<void(std::size_t, std::size_t)>& body) const {
    constexpr std::size_t rows_between_polls = 32;
    parallel_ranges(rows, rows_between_polls, [&](std::size_t begin, std::size_t end) {
        for (std::size_t row = begin; row < end && !budget_.exhausted(); row += rows_between_polls) {
            body(row, std::min(end, row + rows_between_polls));
        }
    });
    return budget_.reason() == StopReason::Converged;
}

BoundOutcome Stage::finished(TableBoundPtr bound, const ValueIteration& iteration, StopReason stop) const {
    if (iteration.sweeps() == 0 && stop != StopReason::IterationLimit) return abandoned();
    return {std::move(bound), kind_, value_, iteration.sweeps(), stop, std::nullopt};
}

BoundOutcome Stage::abandoned() const {
    BoundOutcome outcome = before_;
    outcome.stop = budget_.reason();
    return outcome;
}

}  // namespace boundscope
