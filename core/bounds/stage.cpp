#include "core/bounds/stage.hpp"

#include <cmath>

#include "core/model/precision.hpp"
#include "core/prover/settle.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

/// The share of the acceptable error that is set aside for rounding. Where that may not do, the table is
/// settled.
constexpr double share_for_rounding = 0.05;

/// The most states in a member of B, or in one of their posteriors.
std::size_t widest_belief(const Pomdp& model, const OneStepBeliefs* beliefs) {
    std::size_t widest = 1;
    for (Index member = 0; beliefs != nullptr && member < beliefs->size(); ++member)
        widest = std::max(widest, (*beliefs)[member].size());
    return std::min<std::size_t>(widest * model.row_shapes().widest_transition, model.state_count());
}

}  // namespace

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

bool Stage::begin(const OneStepBeliefs* beliefs) {
    beliefs_ = beliefs;
    margin_.emplace(model(), widest_belief(model(), beliefs));
    const Index rows = beliefs != nullptr ? beliefs->size() : model().state_count();
    if (!margin_->suits(options_.objective) || budget_.exhausted() ||
        !budget_.has_room_for(5 * QTable::bytes_for(rows, model().action_count()))) {
        return false;
    }

    constexpr double certain = 1.0;
    rewards_ = QTable(rows, model().action_count(), 0.0);
    for (Index row = 0; row < rows; ++row) {
        const BeliefView belief = beliefs != nullptr ? (*beliefs)[row] : BeliefView{{&row, 1}, {&certain, 1}};
        for (Index action = 0; action < model().action_count(); ++action)
            rewards_.set(row, action, margin_->reward_above(model(), belief, action));
    }
    const auto on_sweep = [this](const QTable& certified) {
        lower_value(start_value(model(), certified, beliefs_));
        return (1.0 - share_for_rounding) * acceptable_error();
    };
    iteration_.emplace(table_before(),
                       ValueIteration::Settings{options_.objective, *margin_, model().state_count(),
                                                [beliefs](Index row) { return (*beliefs)[row]; },
                                                options_.max_sweeps, on_sweep},
                       budget_);
    return true;
}

QTable Stage::table_before() const {
    QTable table = before()->table();
    for (auto member = static_cast<Index>(table.row_count()); member < rewards_.row_count(); ++member)
        table.append(before()->mixed((*beliefs_)[member]));
    return table;
}

void Stage::lower_value(double value) {
    operator_value_ = std::min(operator_value_, value);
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

StopReason Stage::converge(const Operator& backup, double share, double relief) {
    // What another operator proved is kept apart, since it needs that operator's mixtures.
    if (!proven_.empty()) iteration_->replace_certified(table_before());
    operator_value_ = before_.value;

    std::optional<StopReason> stop;
    for (last_move_ = 0.0; !stop;) {
        stop = iteration_->run(backup.sweep, share, relief);
        last_move_ = std::max(last_move_, iteration_->first_error());
        const bool is_too_coarse =
            stop == StopReason::Converged && most_rounding_loss() > share_for_rounding * acceptable_error();
        if (stop && !is_too_coarse) break;
        stop = settle(backup);
        if (!stop && budget_.exhausted()) stop = budget_.reason();
        if (!stop && is_too_coarse) stop = StopReason::PrecisionLimit;
    }
    keep(backup);
    return *stop;
}

/// Each step loses a few margins of the values that it meets. Along the best actions, the negative ones are
/// limited by the value at the start and by what can be earned on the way, so penalties do not count.
double Stage::most_rounding_loss() const {
    const double steps = options_.objective.effective_steps();
    const double met = 3 * std::max(model().max_reward(), 0.0) * steps + std::abs(value_);
    return 6 * margin_->share() * std::min(met, iteration_->largest_entry()) * steps;
}

std::optional<StopReason> Stage::settle(const Operator& backup) {
    std::vector<RuleWriter> rules = before_.rules;
    rules.push_back(backup.rules);
    proof::UpperProof proof = proof_of(model(), iteration_->certified(), beliefs_, rules);
    const prover::Settled settled = prover::settle_table(proof::ExactModel(model()), options_.objective,
                                                         proof, backup.state_rule, budget_);
    if (!settled.value) return std::nullopt;

    QTable table = QTable::from_rows(proof.values, model().action_count());
    lower_value(*settled.value);
    // Residuals say nothing at this size, so the move is measured on the tables.
    last_move_ = proven_.empty() ? std::numeric_limits<double>::infinity() : 0.0;
    for (std::size_t i = 0; !proven_.empty() && i < table.entries().size(); ++i) {
        const double fall = proven_.back().table.entries()[i] - table.entries()[i];
        const double scale = std::max(std::abs(value_), std::abs(table.entries()[i]));
        if (fall > settled.rounding_loss)
            last_move_ = std::max(last_move_, fall / (0.1 * options_.precision * scale));
    }
    iteration_->replace_certified(std::move(table));
    iteration_->continue_from_certified();

    const bool is_precise =
        settled.rounding_loss <= acceptable_error() ||
        is_zero_within_rounding(value_ - settled.rounding_loss, value_, options_.precision);
    return is_precise ? StopReason::Converged : StopReason::PrecisionLimit;
}

void Stage::keep(const Operator& backup) {
    const bool is_best = proven_.empty() || operator_value_ <= proven_.front().value;
    if (!is_best && last_move_ <= 1.0) return;
    proven_.resize(is_best ? 0 : 1);
    proven_.push_back({iteration_->certified(), operator_value_, backup.rules});
}

BoundOutcome Stage::finished(StopReason stop, const std::function<TableBoundPtr(QTable)>& make_bound) {
    const std::uint64_t sweeps = iteration_->sweeps();
    if (sweeps == 0 && stop != StopReason::IterationLimit) return abandoned();
    iteration_.reset();
    rewards_ = {};

    QTable table = std::move(proven_.front().table);
    if (proven_.size() > 1)
        std::ranges::transform(table.entries(), proven_.back().table.entries(), table.entries().begin(),
                               std::ranges::min);
    std::vector<RuleWriter> rules = before_.rules;
    for (Proven& proven : proven_) rules.push_back(std::move(proven.rules));
    return {make_bound(std::move(table)), std::move(rules), kind_, value_, sweeps, stop, std::nullopt};
}

BoundOutcome Stage::abandoned() const {
    BoundOutcome outcome = before_;
    outcome.stop = budget_.reason() == StopReason::Converged ? StopReason::PrecisionLimit : budget_.reason();
    return outcome;
}

}  // namespace boundscope
