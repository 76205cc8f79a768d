#include "core/bounds/stage.hpp"

#include <cmath>

#include "core/model/precision.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

/// The most states in a member of B, or in one of their posteriors.
std::size_t widest_belief(const Pomdp& model, const OneStepBeliefs* beliefs) {
    std::size_t widest = 1;
    for (Index member = 0; beliefs != nullptr && member < beliefs->size(); ++member)
        widest = std::max(widest, (*beliefs)[member].size());
    return std::min<std::size_t>(widest * model.row_shapes().widest_transition, model.state_count());
}

}  // namespace

proof::UpperProof BoundOutcome::proof() const {
    std::vector<std::shared_ptr<const QTable>> held;
    std::vector<const QTable*> tables;
    for (Index steps = 0; steps < bound->objective().layer_count(); ++steps)
        tables.push_back(held.emplace_back(bound->tables().at(steps)).get());
    return proof_of(bound->model(), bound->objective(), tables, bound->beliefs().get(), rules);
}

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

bool Stage::begin(std::shared_ptr<const OneStepBeliefs> beliefs) {
    beliefs_ = std::move(beliefs);
    margin_.emplace(model(), widest_belief(model(), beliefs_.get()));
    const std::size_t tables = 4 + std::size_t{objective().layer_count()};
    if (!margin_->suits(objective()) || budget_.exhausted() ||
        !budget_.has_room_for(tables * QTable::bytes_for(row_count(), model().action_count()))) {
        return false;
    }
    pad_rewards(*margin_);
    recursion_ = objective().is_finite() ? make_backward_induction(*this) : make_fixed_point(*this);
    return true;
}

void Stage::pad_rewards(const Margin& margin) {
    constexpr double certain = 1.0;
    rewards_ = QTable(row_count(), model().action_count(), 0.0);
    for (Index row = 0; row < row_count(); ++row) {
        const BeliefView belief = beliefs_ ? (*beliefs_)[row] : BeliefView{{&row, 1}, {&certain, 1}};
        for (Index action = 0; action < model().action_count(); ++action)
            rewards_.set(row, action, margin.reward_above(model(), belief, action));
    }
}

PointAt Stage::point_at() const {
    return [beliefs = beliefs_.get()](Index row) { return (*beliefs)[row]; };
}

QTable Stage::table_before(Index steps) const {
    QTable table = *before()->tables().at(steps);
    if (table.row_count() == row_count()) return table;
    QTable padded;
    pad_table(table, model().state_count(), {}, *margin_, padded);
    for (auto member = static_cast<Index>(table.row_count()); member < row_count(); ++member)
        table.append(mixed_above(padded, (*beliefs_)[member], *margin_));
    return table;
}

void Stage::lower_value(double value) {
    value_ = std::min(value_, value);
    report({}, std::nullopt);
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

double Stage::loss_allowed_per_step() const {
    // The value may still fall, and with a horizon it is not known until the end.
    constexpr double share_for_choices = 0.02;
    return objective().is_finite() ? 0.0 : share_for_choices * acceptable_error() * objective().decay();
}

/// Each step loses a few margins of the values that it meets. Along the best actions, the negative ones are
/// limited by the value at the start and by what can be earned on the way, so penalties do not count.
double Stage::most_rounding_loss(double largest_entry) const {
    const double steps = objective().effective_steps();
    const double earned =
        std::max(model().max_reward(), 0.0) * steps + std::max(objective().largest_terminal(), 0.0);
    return 6 * margin_->share() * std::min(3 * earned + std::abs(value_), largest_entry) * (steps + 1);
}

StopReason Stage::ending_with_loss(double loss) const {
    const bool is_precise =
        loss <= acceptable_error() || is_zero_within_rounding(value_ - loss, value_, options_.precision);
    return is_precise ? StopReason::Converged : StopReason::PrecisionLimit;
}

BoundOutcome Stage::finished(StopReason stop,
                             const std::function<TableBoundPtr(BoundTables, Index)>& make_bound) {
    Recursion::Result result = recursion_->take_result(stop);
    recursion_.reset();
    rewards_ = {};
    if (result.tables.empty()) {
        BoundOutcome outcome = before_;
        outcome.stop = stop;
        return outcome;
    }

    const auto tables = std::make_shared<const std::vector<QTable>>(std::move(result.tables));
    const auto at = [tables](Index steps) {
        return std::shared_ptr<const QTable>(tables, &tables->at(steps));
    };
    result.rules.insert(result.rules.begin(), before_.rules.begin(), before_.rules.end());
    return {make_bound({before()->model_ptr(), objective(), beliefs_, at}, objective().steps_at_start()),
            std::move(result.rules),
            result.has_all_rules,
            kind_,
            value_,
            result.sweeps,
            stop,
            std::nullopt};
}

std::optional<BoundOutcome> Stage::unchanged(
    const std::function<TableBoundPtr(BoundTables, Index)>& make_bound) {
    if (before_.stop != StopReason::Converged) return std::nullopt;
    BoundOutcome outcome = before_;
    outcome.bound = make_bound(before()->tables(), before()->steps());
    outcome.kind = kind_;
    lower_value(value_);
    return outcome;
}

BoundOutcome Stage::abandoned() const {
    BoundOutcome outcome = before_;
    outcome.stop = budget_.reason() == StopReason::Converged ? StopReason::PrecisionLimit : budget_.reason();
    return outcome;
}

}  // namespace boundscope
