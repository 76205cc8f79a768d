#include "core/proof/upper_check.hpp"

#include <fmt/format.h>

#include <atomic>

#include "core/proof/outward.hpp"
#include "core/proof/upper_rules.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::proof {
namespace {

/// U4 is worked out for this many steps to go at a time, which limits its memory.
constexpr Index steps_at_a_time = 32;

/// Each value needs one rule that holds.
class UpperCheck {
public:
    UpperCheck(const ExactModel& model, const Objective& objective, const UpperProof& proof, Budget& budget)
        : model_(model),
          objective_(objective),
          proof_(proof),
          budget_(budget),
          states_(model.held().state_count()),
          actions_(model.held().action_count()),
          layers_(proof, model.held(), objective),
          rules_([this] { return UpperRules(model_, objective_, proof_, layers_); }),
          is_proven_(proof.values.size()) {}

    UpperVerdict run() {
        if (!proof_.floors.empty()) check_floors();
        apply_interpolations();
        std::vector<std::uint8_t> is_backup_used = apply_backups();
        for (Index first = objective_.is_finite() ? 1 : 0; first < objective_.layer_count();
             first += steps_at_a_time)
            apply_unlisted_rules({first, std::min(first + steps_at_a_time - 1, objective_.steps_at_start())});
        require_all_proven();
        return {start_value(), std::move(is_backup_used)};
    }

private:
    std::string name_of(Entry entry, Index steps) const {
        return fmt::format("{} and action '{}'{}",
                           entry.row < states_ ? fmt::format("state '{}'", model_.held().states()[entry.row])
                                               : fmt::format("point {}", entry.row - states_),
                           model_.held().actions()[entry.action],
                           objective_.is_finite() ? fmt::format(" with {} to go", steps) : "");
    }
    void for_each(std::size_t count, const std::function<void(Index)>& step) {
        first_failure(count, budget_, [&](std::size_t i) { return step(static_cast<Index>(i)), true; });
    }
    void offer(std::size_t place, double bound) {
        if (proof_.values[place] >= bound) is_proven_[place] = true;
    }
    bool are_proven(Entry entry, Steps steps) const {
        for (Index at = steps.first; at <= steps.last; ++at) {
            if (!is_proven_[layers_.place(entry.row, at, entry.action)]) return false;
        }
        return true;
    }
    /// `bounds` are for the steps from `first` on, of which the row may have only some.
    void offer(Entry entry, Index first, std::span<const double> bounds) {
        for (Index i = 0; i < bounds.size(); ++i) {
            if (layers_.of_row(entry.row).includes({first + i, first + i}))
                offer(layers_.place(entry.row, first + i, entry.action), bounds[i]);
        }
    }

    void check_floors() {
        const auto entry_at = [&](std::size_t place) {
            const auto layer = place / actions_;
            return std::pair(Entry{static_cast<Index>(layer / objective_.layer_count()),
                                   static_cast<Index>(place % actions_)},
                             static_cast<Index>(layer % objective_.layer_count()));
        };
        const std::size_t place = first_failure(proof_.floors.size(), budget_, [&](std::size_t i) {
            const auto [entry, steps] = entry_at(i);
            return proof_.floors[i] <= (objective_.is_end(steps)
                                            ? objective_.terminal(entry.row)
                                            : rules_.local().floor_backed_up(entry, steps));
        });
        if (place < proof_.floors.size()) {
            throw Refusal(fmt::format("the floor of {} is above its backup (U5)",
                                      name_of(entry_at(place).first, entry_at(place).second)));
        }

        const std::size_t row = first_failure(layers_.row_count(), budget_, [&](std::size_t i) {
            const auto number = static_cast<Index>(i);
            return std::ranges::equal(rules_.local().on_floors(number),
                                      layers_.part(proof_.values, number, layers_.of_row(number)),
                                      std::less_equal());
        });
        if (row < layers_.row_count())
            throw Refusal(fmt::format("row {} has a value below its floor (U6)", row));
    }

    /// U0 and U1.
    void apply_interpolations() {
        for (Index state = 0; objective_.is_finite() && state < states_; ++state) {
            for (Index action = 0; action < actions_; ++action)
                offer(layers_.place(state, 0, action), objective_.terminal(state));
        }
        const auto apply = [&](Index row, std::span<const Index> set) {
            std::size_t place = layers_.place(row, layers_.of_row(row).first, 0);
            for (const double bound : rules_.local().interpolated(row, set)) offer(place++, bound);
        };
        for_each(layers_.row_count() - states_, [&](Index point) { apply(states_ + point, {}); });
        for_each(proof_.interpolations.size(), [&](Index i) {
            apply(proof_.interpolations[i].key, proof_.sets[proof_.interpolations[i].target]);
        });
    }

    /// U2. Of those that prove the same, the last counts as used.
    std::vector<std::uint8_t> apply_backups() {
        std::vector<std::vector<std::size_t>> proven(proof_.backups.size());
        for_each(proven.size(), [&](Index i) {
            const Entry entry = proof_.backups[i];
            Index steps = layers_.of_backup(i).first;
            if (are_proven(entry, layers_.of_backup(i))) return;
            for (const double bound :
                 rules_.local().backed_up(entry, proof_.backup_links[i], layers_.of_backup(i))) {
                const std::size_t place = layers_.place(entry.row, steps++, entry.action);
                if (proof_.values[place] >= bound) proven[i].push_back(place);
            }
        });
        std::vector<std::uint8_t> is_used(proven.size(), 0);
        for (std::size_t i = proven.size(); i-- > 0;) {
            for (const std::size_t place : proven[i]) {
                if (!is_proven_[place].exchange(true)) is_used[i] = 1;
            }
        }
        return is_used;
    }

    /// U3, U4, and for a state U2 without mixtures: the cheapest first, for as long as something is unproven.
    void apply_unlisted_rules(Steps steps) {
        std::vector<OneStepBounds> one_step(proof_.one_step_links.size());
        for_each(one_step.size(), [&](Index list) {
            one_step[list] = rules_.local().one_step_bounds({list % states_, list / states_}, steps);
        });
        for_each(layers_.row_count(), [&](Index row) {
            UpperRules& rules = rules_.local();
            const Steps shared{std::max(steps.first, layers_.of_row(row).first),
                               std::min(steps.last, layers_.of_row(row).last)};
            for (Entry entry{row, 0}; entry.action < actions_; ++entry.action) {
                for (Index at = steps.first; row < states_ && at <= steps.last; ++at)
                    offer(layers_.place(row, at, entry.action), rules.revealed(entry, at));
                if (!one_step.empty() && !are_proven(entry, shared))
                    offer(entry, steps.first, rules.delayed(entry, one_step, steps));
                if (row < states_ && !are_proven(entry, steps))
                    offer(entry, steps.first, rules.backed_up(entry, {}, steps));
            }
        });
    }

    void require_all_proven() const {
        for (Index row = 0; row < layers_.row_count(); ++row) {
            for (Index steps = layers_.of_row(row).first; steps <= layers_.of_row(row).last; ++steps) {
                for (Index action = 0; action < actions_; ++action) {
                    const std::size_t place = layers_.place(row, steps, action);
                    if (is_proven_[place]) continue;
                    throw Refusal(fmt::format("no rule gives the bound {} on the reward for {} (U1 to U4)",
                                              proof_.values[place], name_of({row, action}, steps)));
                }
            }
        }
    }

    /// U7: the sum over start beliefs c of the largest B(c, a).
    double start_value() {
        std::vector<std::vector<Index>> sets(model_.starts().size());
        for (const auto& [start, set] : proof_.starts)
            std::ranges::copy(proof_.sets[set], std::back_inserter(sets[start]));
        const Index steps = objective_.steps_at_start();
        double total = 0.0;
        rounding_upward([&] {
            for (std::size_t i = 0; i < sets.size(); ++i)
                total += std::ranges::max(rules_.local().bound(model_.starts()[i], sets[i], {steps, steps}));
        });
        return total;
    }

    const ExactModel& model_;
    const Objective& objective_;
    const UpperProof& proof_;
    Budget& budget_;
    Index states_;
    Index actions_;
    Layers layers_;
    PerThread<UpperRules> rules_;
    std::vector<std::atomic<bool>> is_proven_;
};

}  // namespace

UpperVerdict check_upper(const ExactModel& model, const Objective& objective, const UpperProof& proof,
                         Budget& budget) {
    return UpperCheck(model, objective, proof, budget).run();
}

}  // namespace boundscope::proof
