#include <algorithm>
#include <cmath>

#include "core/model/margin.hpp"
#include "core/proof/check.hpp"
#include "core/prover/chain_solver.hpp"
#include "core/prover/settle.hpp"
#include "core/prover/trim.hpp"

namespace boundscope::prover {
namespace {

/// Each widening quadruples the margins, after linear solves that were too inexact for them.
constexpr int most_widenings = 5;
constexpr int most_strategies = 40;
/// Policy iteration takes a few steps as a rule, but one per state along a corridor.
constexpr int most_policies = 2000;

/// A sum, and the sum of its terms' sizes.
struct Sum {
    double value = 0.0;
    double size = 0.0;

    double padded(double margin) const { return value + margin * size; }
};

class StrategyIteration {
public:
    StrategyIteration(const UpperSystem& system, const proof::UpperProof& proof, const Pomdp& model,
                      Budget& budget)
        : system_(system),
          floors_(proof.floors),
          budget_(budget),
          actions_(model.action_count()),
          rows_(static_cast<Index>(proof.values.size() / actions_)),
          underflow_(Margin(model, 1).underflow()),
          x_(proof.values),
          chosen_rules_(x_.size() + 1, nullptr),
          chosen_options_(std::size_t{system.groups.size()} * actions_),
          trial_options_(chosen_options_) {
        x_.push_back(0.0);
    }

    std::span<const double> table() const { return std::span(x_).first(x_.size() - 1); }
    double work() const { return work_; }
    void widen() { widening_ *= 4; }

    /// False if the margins are too narrow, the equations have no solution, or the budget ends.
    bool solve() {
        improve_strategy();
        for (int round = 1; solve_policies(); ++round) {
            if (round == most_strategies || !improve_strategy()) return true;
        }
        return false;
    }

    /// What the margins and the doubtful weights add up to along the best actions from the start.
    std::optional<double> rounding_loss() {
        linearise();
        chain_.constants = losses_;
        std::vector<double> total(x_.size(), 0.0);
        return solve_chain(chain_, total, budget_) ? std::optional(total.back()) : std::nullopt;
    }

private:
    double margin_of(const UpperSystem::Rule& rule) const { return widening_ * rule.margin; }
    double value_at(Index row, Index action) const {
        return row < rows_ ? x_[std::size_t{row} * actions_ + action]
                           : floors_[std::size_t{row - rows_} * actions_ + action];
    }

    Sum sum_of(Index option, Index action) {
        Sum sum;
        for (const UpperSystem::Term& term : system_.options[option]) {
            const double value = value_at(term.row, action);
            const double product = (value > 0.0 ? term.weight.high : term.weight.low) * value;
            sum = {sum.value + product, sum.size + std::abs(product)};
        }
        work_ += 3.0 * static_cast<double>(system_.options[option].size() + 2);
        return sum;
    }

    /// The rule's right-hand side. `option_for(group, action)` picks an option, and `on_best(option, action)`
    /// is told the largest of each group.
    template <class OptionFor, class OnBest>
    Sum evaluate(const UpperSystem::Rule& rule, OptionFor option_for, OnBest on_best) {
        Sum total{rule.reward.high, std::abs(rule.reward.high)};
        for (Index group = rule.first_group; group < rule.end_group; ++group) {
            Sum best;
            Index best_option = no_index;
            Index best_action = 0;
            for (Index action = rule.action.value_or(0); action <= rule.action.value_or(actions_ - 1);
                 ++action) {
                const Index option = option_for(group, action);
                const Sum sum = sum_of(option, action);
                if (best_option != no_index && sum.padded(margin_of(rule)) <= best.padded(margin_of(rule)))
                    continue;
                std::tie(best, best_option, best_action) = std::tuple(sum, option, action);
            }
            on_best(best_option, best_action);
            total = {total.value + rule.factor * best.value, total.size + rule.factor * best.size};
        }
        return total;
    }

    /// With the lowest options, which it notes in trial_options_.
    Sum evaluate_afresh(const UpperSystem::Rule& rule) {
        const auto lowest = [&](Index group, Index action) {
            const std::span<const Index> options = system_.groups[group];
            const auto value_of = [&](Index option) {
                return sum_of(option, action).padded(margin_of(rule));
            };
            return trial_options_[std::size_t{group} * actions_ + action] =
                       options.size() == 1 ? options[0] : std::ranges::min(options, {}, value_of);
        };
        return evaluate(rule, lowest, [](Index, Index) {});
    }

    void choose(const UpperSystem::Rule& rule) {
        chosen_rules_[rule.unknown] = &rule;
        for (std::size_t group = rule.first_group; group < rule.end_group; ++group) {
            for (Index action = rule.action.value_or(0); action <= rule.action.value_or(actions_ - 1);
                 ++action)
                chosen_options_[group * actions_ + action] = trial_options_[group * actions_ + action];
        }
    }

    /// Switches each unknown to its lowest rule and options, where those gain more than rounding could.
    bool improve_strategy() {
        bool has_changed = false;
        std::size_t unknown = x_.size();
        double to_beat = 0.0;
        for (const UpperSystem::Rule& rule : system_.rules) {
            if (std::exchange(unknown, rule.unknown) != rule.unknown) {
                if (unknown % 256 == 0 && budget_.exhausted()) return false;
                to_beat =
                    chosen_rules_[unknown] != nullptr ? x_[unknown] : std::numeric_limits<double>::infinity();
            }
            const double value = evaluate_afresh(rule).padded(2 * margin_of(rule));
            if (value >= to_beat) continue;
            to_beat = value;
            choose(rule);
            has_changed = true;
        }
        return has_changed;
    }

    /// Policy iteration for the chosen rules, until every unknown is above its backup by half its margin.
    bool solve_policies() {
        SparseRows before;
        for (int policies = 0, repeats = 0; policies < most_policies && repeats < 2 && !budget_.exhausted();
             ++policies) {
            if (linearise() && policies > 0) return true;
            repeats += chain_.weights == before ? 1 : 0;
            before = chain_.weights;
            std::vector<double> solution = x_;
            const std::optional<double> work = solve_chain(chain_, solution, budget_);
            if (!work) return false;
            work_ += *work;
            x_ = std::move(solution);
        }
        return false;
    }

    /// Writes the chain of the best next actions. Returns whether x is above its backup already.
    bool linearise() {
        chain_.clear();
        losses_.clear();
        bool holds = true;
        const auto chosen = [&](Index group, Index action) {
            return chosen_options_[std::size_t{group} * actions_ + action];
        };
        for (const UpperSystem::Rule* rule : chosen_rules_) {
            const double margin = margin_of(*rule);
            // Exact zeros would not survive the allowance for underflow, so only a second try has it.
            const double allowance = widening_ > 1.0 ? underflow_ : 0.0;
            chain_.constants.push_back(rule->reward.high + margin * std::abs(rule->reward.high) + allowance);
            losses_.push_back(rule->reward.high - rule->reward.low + allowance);
            const Sum sum = evaluate(*rule, chosen,
                                     [&](Index option, Index action) { add_terms(*rule, option, action); });
            losses_.back() += 1.5 * margin * sum.size;
            chain_.weights.end_row();
            holds = holds && sum.padded(margin / 2) + allowance / 2 <= x_[rule->unknown];
        }
        return holds;
    }

    void add_terms(const UpperSystem::Rule& rule, Index option, Index action) {
        for (const UpperSystem::Term& term : system_.options[option]) {
            const double value = value_at(term.row, action);
            const double weight = rule.factor * (value >= 0.0 ? term.weight.high : term.weight.low);
            const double padded =
                weight + margin_of(rule) * (value >= 0.0 ? std::abs(weight) : -std::abs(weight));
            losses_.back() += 2 * rule.factor * term.doubt * std::abs(value);
            if (term.row >= rows_) {
                chain_.constants.back() += padded * value;
            } else if (padded > 0.0) {
                chain_.weights.push_back(term.row * actions_ + action, padded);
            }
        }
    }

    const UpperSystem& system_;
    const std::vector<double>& floors_;
    Budget& budget_;
    Index actions_;
    Index rows_;
    double underflow_;
    double widening_ = 1.0;
    double work_ = 0.0;

    std::vector<double> x_;
    std::vector<const UpperSystem::Rule*> chosen_rules_;
    /// Entry group x |A| + next action.
    std::vector<Index> chosen_options_;
    std::vector<Index> trial_options_;
    Chain chain_;
    std::vector<double> losses_;
};

}  // namespace

Settled settle_table(const proof::ExactModel& model, const Objective& objective, proof::UpperProof& proof,
                     StateRule state_rule, Budget& budget) {
    const std::optional<UpperSystem> system = UpperSystem::of(model, objective, proof, state_rule, budget);
    if (!system) return {.value = std::nullopt, .work = 1e9};

    StrategyIteration iteration(*system, proof, model.held(), budget);
    const std::vector<double> before = proof.values;
    Settled settled;
    for (int tries = 0; tries <= most_widenings && !settled.value && !budget.exhausted();
         ++tries, iteration.widen()) {
        settled.work += 100.0 * static_cast<double>(system->options.items().size());
        if (!iteration.solve()) continue;
        // Two tables that each hold under the same rules leave a minimum that holds too.
        std::ranges::transform(before, iteration.table(), proof.values.begin(), std::ranges::min);
        const std::optional<proof::UpperVerdict> verdict = proof::try_upper(model, objective, proof, budget);
        const std::optional<double> loss = verdict ? iteration.rounding_loss() : std::nullopt;
        if (!loss) continue;
        settled.value = verdict->value;
        settled.rounding_loss = *loss;
        proof = with_only_backups(proof, verdict->is_backup_used);
    }
    if (!settled.value) proof.values = before;
    settled.work += iteration.work();
    return settled;
}

}  // namespace boundscope::prover
