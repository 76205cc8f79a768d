#include "core/proof/goal_check.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "core/proof/exact_points.hpp"
#include "core/proof/open_actions.hpp"
#include "core/proof/outward.hpp"
#include "core/proof/splitter.hpp"
#include "core/proof/staying_game.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::proof {
namespace {

constexpr double unclaimed = std::numeric_limits<double>::infinity();
/// A redefinition that is further off would only widen every enclosure.
constexpr double loosest_redefinition = 1e-6;

/// What all threads share.
struct GoalTable {
    const ExactModel& model;
    const Objective& objective;
    const UpperProof& proof;
    OpenActions open;
    ExactPoints exact;
    /// By row: what its weights are to be multiplied by.
    std::vector<Range> scales = {};

    double value(Index row, Index action) const {
        return proof.values[std::size_t{row} * model.held().action_count() + action];
    }
};

/// Each rule's right side less the value q that it is to prove, rounded up. Since no mass is lost, q can be
/// taken from every term; a loop of equal values then comes to exactly 0. Each thread needs its own.
class GoalRules {
public:
    explicit GoalRules(const GoalTable& table)
        : table_(table),
          model_(table.model.held()),
          posteriors_(table.model),
          splitter_(table.proof, model_.state_count(), table.scales) {}

    bool holds(Entry entry, std::span<const Link> links, bool has_backup) {
        const double q = table_.value(entry.row, entry.action);
        const bool is_state = entry.row < model_.state_count();
        if (q >= table_.objective.most_possible()) return true;
        if (is_state && table_.objective.has_ended(entry.row)) return true;  // never read
        if (!is_state && on_states(entry, q) <= 0.0) return true;
        // Staying for ever is worth 0 here, so a loop must not prove less.
        const bool is_strict = table_.objective.is_probability() && q < 0.0;
        const auto suffices = [is_strict](double excess) { return is_strict ? excess < 0.0 : excess <= 0.0; };
        if (is_state && suffices(revealed(entry, q))) return true;
        return (is_state || has_backup) &&
               (suffices(backed_up(entry, links, q, false)) || suffices(backed_up(entry, links, q, true)));
    }

    /// The ended states' terminal values, and the most that an open action's best split gives for the others.
    /// `same` is a row that they are known to be a multiple of.
    double bound(const Masses& c, std::span<const Index> set, double q, Index same = no_index) {
        double ended = 0.0;
        Range mass;
        going_.clear();
        states_.clear();
        for (const Mass& part : c) {
            if (table_.objective.has_ended(part.state)) {
                ended += term(part.range, table_.objective.terminal(part.state), q);
            } else {
                going_.push_back(part);
                states_.push_back(part.state);
                mass = mass + part.range;
            }
        }
        if (going_.empty()) return ended;
        table_.open.list(states_, actions_);
        least_.assign(actions_.size(), unclaimed);
        splitter_.for_each_split(going_, set, [&](const Split& split) {
            for (std::size_t i = 0; i < actions_.size(); ++i)
                least_[i] = std::min(least_[i], value_of(split, actions_[i], q));
        });
        for (std::size_t i = 0; same != no_index && i < actions_.size(); ++i)
            least_[i] = std::min(least_[i], term(mass, table_.value(same, actions_[i]), q));
        return least_.empty() ? -unclaimed : ended + std::ranges::max(least_);
    }

private:
    static double term(Range weight, double value, double q) {
        return value == unclaimed ? unclaimed : most(weight, value - q);
    }

    double value_of(const Split& split, Index action, double q) const {
        double total = 0.0;
        for (std::size_t j = 0; j < split.mixture.size(); ++j) {
            total += term(exactly(split.scale) * exactly(split.mixture.values[j]),
                          table_.value(split.mixture.indices[j], action), q);
        }
        for (const auto& [state, rest] : split.surplus) total += term(rest, table_.value(state, action), q);
        return total;
    }

    double on_states(Entry entry, double q) const {
        const SparseView point = belief_of_row(table_.proof, model_.state_count(), entry.row);
        double total = 0.0;
        for (std::size_t i = 0; i < point.size(); ++i) {
            total += term(exactly(point.values[i]) * table_.scales[entry.row],
                          table_.value(point.indices[i], entry.action), q);
        }
        return total;
    }

    double revealed(Entry entry, double q) {
        const SparseView row = model_.transition(entry.row, entry.action);
        const Range scale = table_.model.transition_scale(entry.row, entry.action);
        double total = model_.reward(entry.row, entry.action);
        for (std::size_t k = 0; k < row.size(); ++k) {
            scaled_.assign(1, {row.indices[k], exactly(row.values[k]) * scale});
            total += bound(scaled_, {}, q);
        }
        return total;
    }

    double backed_up(Entry entry, std::span<const Link> links, double q, bool uses_fractions) {
        const SparseView point = belief_of_row(table_.proof, model_.state_count(), entry.row);
        const Range scale = table_.scales[entry.row];
        double total = 0.0;
        for (std::size_t i = 0; i < point.size(); ++i)
            total += most(exactly(point.values[i]) * scale, model_.reward(point.indices[i], entry.action));
        for (const Index observation : posteriors_.form(point, entry.action)) {
            scaled_ = posteriors_.after(observation);
            for (Mass& mass : scaled_) mass.range = mass.range * scale;
            const std::span<const Index> set = set_for(table_.proof, links, observation);
            total += bound(scaled_, set, q, uses_fractions ? equal_row(entry, observation, set) : no_index);
        }
        return total;
    }

    Index equal_row(Entry entry, Index observation, std::span<const Index> set) const {
        for (const Index mixture : set) {
            const SparseView weights = table_.proof.mixtures[mixture];
            if (weights.size() == 1 && weights.values[0] == 1.0 &&
                table_.exact.fits({weights.indices[0], entry.row, entry.action, observation}))
                return weights.indices[0];
        }
        return no_index;
    }

    const GoalTable& table_;
    const Pomdp& model_;
    Posteriors posteriors_;
    Splitter splitter_;
    Masses scaled_;
    Masses going_;
    std::vector<Index> states_;
    std::vector<Index> actions_;
    std::vector<double> least_;
};

void require_that_all_arrive(const Pomdp& model, const Objective& objective, Budget& budget) {
    StayingGame game(model, objective);
    const std::optional<Index> state = state_that_misses(model, game, budget);
    if (!state && budget.exhausted()) throw Interrupted();
    if (!state) throw Refusal("there are too many supports to show that every policy arrives (G6)");
    if (*state != no_index) {
        throw Refusal(
            fmt::format("from state '{}' a policy can miss the goal, so the most reward is infinite (G6)",
                        model.states()[*state]));
    }
}

void find_scales(GoalTable& table) {
    const UpperProof& proof = table.proof;
    table.scales.assign(table.model.held().state_count(), exactly(1.0));
    rounding_upward([&] {
        for (std::size_t i = 0; i < proof.points.row_count(); ++i)
            table.scales.push_back(inverse_of_sum(proof.points[i].values));
    });
    for (std::size_t i = 0; i < proof.redefinitions.size(); ++i) {
        const Step& step = proof.redefinitions[i];
        if (!table.exact.redefine(step, loosest_redefinition))
            throw Refusal(fmt::format("redefinition {} is not near the point that it is for (G5)", i));
        table.scales[step.row] = table.exact.scale_of(step.row);
    }
}

std::string name_of_entry(const Pomdp& model, Entry entry) {
    return fmt::format("{} and action '{}'",
                       entry.row < model.state_count()
                           ? fmt::format("state '{}'", model.states()[entry.row])
                           : fmt::format("point {}", entry.row - model.state_count()),
                       model.actions()[entry.action]);
}

}  // namespace

double check_upper_until_goal(const ExactModel& model, const Objective& objective, const UpperProof& proof,
                              Budget& budget) {
    const Pomdp& held = model.held();
    if (objective.value_of_missing() == unclaimed) require_that_all_arrive(held, objective, budget);
    std::vector<Index> rows(held.state_count() + proof.points.row_count());
    std::iota(rows.begin(), rows.end(), 0);
    GoalTable table{model, objective, proof, OpenActions(held, objective), ExactPoints(held, [&](Index row) {
                        return belief_of_row(proof, held.state_count(), rows[row]);
                    })};
    find_scales(table);

    const Index actions = held.action_count();
    std::vector<Index> backups(proof.values.size(), no_index);
    for (Index i = 0; i < proof.backups.size(); ++i)
        backups[std::size_t{proof.backups[i].row} * actions + proof.backups[i].action] = i;
    const auto entry_at = [actions](std::size_t place) {
        return Entry{static_cast<Index>(place / actions), static_cast<Index>(place % actions)};
    };
    PerThread<GoalRules> rules([&] { return GoalRules(table); });
    const std::size_t place = first_failure(backups.size(), budget, [&](std::size_t i) {
        const bool has_backup = backups[i] != no_index;
        return rules.local().holds(
            entry_at(i), has_backup ? proof.backup_links[backups[i]] : std::span<const Link>(), has_backup);
    });
    if (place < backups.size()) {
        throw Refusal(fmt::format("no rule gives the bound {} on the reward for {} (G1 to G4)",
                                  proof.values[place], name_of_entry(held, entry_at(place))));
    }

    std::vector<std::vector<Index>> sets(model.starts().size());
    for (const auto& [start, set] : proof.starts)
        std::ranges::copy(proof.sets[set], std::back_inserter(sets[start]));
    double total = 0.0;
    rounding_upward([&] {
        for (std::size_t i = 0; i < sets.size(); ++i)
            total += rules.local().bound(model.starts()[i], sets[i], 0.0);
    });
    return total;
}

}  // namespace boundscope::proof
