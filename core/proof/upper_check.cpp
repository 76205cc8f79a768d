#include "core/proof/upper_check.hpp"

#include <fmt/format.h>

#include <atomic>

#include "core/proof/outward.hpp"
#include "core/proof/splitter.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::proof {
namespace {

/// Per observation that can follow a state and an action, a bound on its posterior for each next action.
struct OneStepBounds {
    std::vector<Index> observations;
    std::vector<double> values;
};

/// The right-hand sides of the rules, rounded upward. Each thread needs its own.
class UpperRules {
public:
    UpperRules(const ExactModel& model, double discount, const UpperProof& proof)
        : model_(model),
          proof_(proof),
          discount_(discount),
          states_(model.held().state_count()),
          actions_(model.held().action_count()),
          posteriors_(model),
          splitter_(proof, states_),
          sums_(model.held().observation_count()) {}

    std::span<const double> row_of(const std::vector<double>& table, Index row) const {
        return std::span(table).subspan(std::size_t{row} * actions_, actions_);
    }

    /// B(c, a) for each action: the least, over the splits of c, of
    /// scale x the sum of w_j Q(p_j, a) + surplus . Q(., a) + deficit . floors(., a).
    const std::vector<double>& bound(const Masses& c, std::span<const Index> set) {
        least_.assign(actions_, std::numeric_limits<double>::infinity());
        splitter_.for_each_split(c, set, [&](const Split& split) {
            total_.assign(actions_, 0.0);
            for (std::size_t j = 0; j < split.mixture.size(); ++j)
                add(exactly(split.mixture.values[j]), row_of(proof_.values, split.mixture.indices[j]));
            for (double& value : total_) value *= split.scale;
            for (const auto& [state, rest] : split.surplus) add(rest, row_of(proof_.values, state));
            for (const auto& [state, rest] : split.deficit) add(rest, row_of(proof_.floors, state));
            std::ranges::transform(least_, total_, least_.begin(), std::ranges::min);
        });
        return least_;
    }

    /// U1: B(p, a).
    const std::vector<double>& interpolated(Index row, std::span<const Index> set) {
        const SparseView point = belief_of_row(proof_, states_, row);
        point_.clear();
        for (std::size_t i = 0; i < point.size(); ++i)
            point_.push_back({point.indices[i], exactly(point.values[i])});
        return bound(point_, set);
    }

    /// U2: r(p, a) + discount x the sum over o of the largest B(c_o, a').
    double backed_up(Entry entry, std::span<const Link> links) {
        const SparseView point = belief_of_row(proof_, states_, entry.row);
        double next = 0.0;
        for (const Index observation : posteriors_.form(point, entry.action))
            next +=
                std::ranges::max(bound(posteriors_.after(observation), set_for(proof_, links, observation)));
        return model_.reward(point, entry.action).high + discount_ * next;
    }

    /// U3: r(s, a) + discount x the sum over s' of T(s' | s, a) x the largest Q(s', a').
    double revealed(Entry entry) const {
        const SparseView row = model_.held().transition(entry.row, entry.action);
        double next = 0.0;
        for (std::size_t k = 0; k < row.size(); ++k)
            next += row.values[k] * std::ranges::max(row_of(proof_.values, row.indices[k]));
        return model_.held().reward(entry.row, entry.action) +
               discount_ * most(model_.transition_scale(entry.row, entry.action), next);
    }

    OneStepBounds one_step_bounds(Index state, Index action) {
        const std::span<const Link> links = proof_.one_step_links[std::size_t{action} * states_ + state];
        OneStepBounds bounds{posteriors_.form(belief_of_row(proof_, states_, state), action), {}};
        for (const Index observation : bounds.observations) {
            std::ranges::copy(bound(posteriors_.after(observation), set_for(proof_, links, observation)),
                              std::back_inserter(bounds.values));
        }
        return bounds;
    }

    /// U4: r(p, a) + discount x the sum over o of the largest sum over s of p(s) B(c_sao, a').
    double delayed(Entry entry, const std::vector<OneStepBounds>& one_step) {
        const SparseView point = belief_of_row(proof_, states_, entry.row);
        seen_.clear();
        for (std::size_t i = 0; i < point.size(); ++i) {
            const OneStepBounds& bounds = one_step[std::size_t{entry.action} * states_ + point.indices[i]];
            for (std::size_t k = 0; k < bounds.observations.size(); ++k) {
                std::vector<double>& sums = sums_[bounds.observations[k]];
                if (sums.empty()) seen_.push_back(bounds.observations[k]);
                sums.resize(actions_, 0.0);
                for (Index next = 0; next < actions_; ++next)
                    sums[next] += point.values[i] * bounds.values[k * actions_ + next];
            }
        }
        double next = 0.0;
        for (const Index observation : seen_) {
            next += std::ranges::max(sums_[observation]);
            sums_[observation].clear();
        }
        return model_.reward(point, entry.action).high + discount_ * next;
    }

    /// U5, rounded down: r(s, a) + discount x the sum over s' of T(s' | s, a) x the least floor(s', a').
    double floor_backed_up(Entry entry) const {
        const SparseView row = model_.held().transition(entry.row, entry.action);
        double next = 0.0;
        for (std::size_t k = 0; k < row.size(); ++k)
            next = sum_down(
                next, product_down(row.values[k], std::ranges::min(row_of(proof_.floors, row.indices[k]))));
        return sum_down(
            model_.held().reward(entry.row, entry.action),
            product_down(discount_, least(model_.transition_scale(entry.row, entry.action), next)));
    }

    /// U6: p . floors(., a).
    const std::vector<double>& on_floors(Index row) {
        const SparseView point = belief_of_row(proof_, states_, row);
        total_.assign(actions_, 0.0);
        for (std::size_t i = 0; i < point.size(); ++i)
            add(exactly(point.values[i]), row_of(proof_.floors, point.indices[i]));
        return total_;
    }

private:
    void add(Range weight, std::span<const double> values) {
        for (std::size_t action = 0; action < values.size(); ++action)
            total_[action] += most(weight, values[action]);
    }

    const ExactModel& model_;
    const UpperProof& proof_;
    double discount_;
    Index states_;
    Index actions_;
    Posteriors posteriors_;
    Splitter splitter_;
    Masses point_;
    std::vector<double> total_;
    std::vector<double> least_;
    std::vector<std::vector<double>> sums_;
    std::vector<Index> seen_;
};

/// Each entry needs one rule that holds. The cheap ones are tried first.
class UpperCheck {
public:
    UpperCheck(const ExactModel& model, double discount, const UpperProof& proof, Budget& budget)
        : model_(model),
          proof_(proof),
          budget_(budget),
          states_(model.held().state_count()),
          actions_(model.held().action_count()),
          rows_(proof.values.size() / actions_),
          rules_([&model, discount, &proof] { return UpperRules(model, discount, proof); }),
          is_proven_(proof.values.size()) {}

    UpperVerdict run() {
        if (!proof_.floors.empty()) check_floors();
        apply_interpolations();
        std::vector<std::uint8_t> is_backup_used = apply_backups();
        check_remaining_entries();
        return {start_value(), std::move(is_backup_used)};
    }

private:
    Entry entry_at(std::size_t place) const {
        return {static_cast<Index>(place / actions_), static_cast<Index>(place % actions_)};
    }
    std::string name_of(Entry entry) const {
        const std::string row = entry.row < states_
                                    ? fmt::format("state '{}'", model_.held().states()[entry.row])
                                    : fmt::format("point {}", entry.row - states_);
        return fmt::format("{} and action '{}'", row, model_.held().actions()[entry.action]);
    }
    void for_each(std::size_t count, const std::function<void(std::size_t)>& step) {
        first_failure(count, budget_, [&](std::size_t i) { return step(i), true; });
    }

    void check_floors() {
        const std::size_t place = first_failure(proof_.floors.size(), budget_, [&](std::size_t i) {
            return proof_.floors[i] <= rules_.local().floor_backed_up(entry_at(i));
        });
        if (place < proof_.floors.size())
            throw Refusal(fmt::format("the floor of {} is above its backup (U5)", name_of(entry_at(place))));

        const std::size_t row = first_failure(rows_, budget_, [&](std::size_t i) {
            UpperRules& rules = rules_.local();
            const auto number = static_cast<Index>(i);
            return std::ranges::equal(rules.on_floors(number), rules.row_of(proof_.values, number),
                                      std::less_equal());
        });
        if (row < rows_) throw Refusal(fmt::format("row {} has a value below its floor (U6)", row));
    }

    void apply_interpolations() {
        const auto apply = [&](Index row, std::span<const Index> set) {
            const std::vector<double>& bounds = rules_.local().interpolated(row, set);
            for (Index action = 0; action < actions_; ++action) {
                const std::size_t place = std::size_t{row} * actions_ + action;
                if (proof_.values[place] >= bounds[action]) is_proven_[place] = true;
            }
        };
        for_each(rows_ - states_, [&](std::size_t point) { apply(states_ + static_cast<Index>(point), {}); });
        for_each(proof_.interpolations.size(), [&](std::size_t i) {
            apply(proof_.interpolations[i].key, proof_.sets[proof_.interpolations[i].target]);
        });
    }

    std::vector<std::uint8_t> apply_backups() {
        const auto place_of = [&](std::size_t i) {
            return std::size_t{proof_.backups[i].row} * actions_ + proof_.backups[i].action;
        };
        std::vector<std::uint8_t> is_used(proof_.backups.size(), 0);
        for_each(is_used.size(), [&](std::size_t i) {
            if (is_proven_[place_of(i)]) return;
            const double bound = rules_.local().backed_up(proof_.backups[i], proof_.backup_links[i]);
            is_used[i] = proof_.values[place_of(i)] >= bound ? 1 : 0;
        });
        for (std::size_t i = is_used.size(); i-- > 0;) {
            if (is_used[i] != 0 && is_proven_[place_of(i)].exchange(true)) is_used[i] = 0;
        }
        return is_used;
    }

    void check_remaining_entries() {
        std::vector<OneStepBounds> one_step(proof_.one_step_links.size());
        for_each(one_step.size(), [&](std::size_t list) {
            one_step[list] = rules_.local().one_step_bounds(static_cast<Index>(list % states_),
                                                            static_cast<Index>(list / states_));
        });
        const std::size_t place = first_failure(proof_.values.size(), budget_, [&](std::size_t i) {
            UpperRules& rules = rules_.local();
            const Entry entry = entry_at(i);
            const double value = proof_.values[i];
            return is_proven_[i] || (entry.row < states_ && value >= rules.revealed(entry)) ||
                   (!one_step.empty() && value >= rules.delayed(entry, one_step)) ||
                   (entry.row < states_ && value >= rules.backed_up(entry, {}));
        });
        if (place == proof_.values.size()) return;
        throw Refusal(fmt::format("no rule gives the bound {} on the reward for {} (U1 to U4)",
                                  proof_.values[place], name_of(entry_at(place))));
    }

    /// U7: the sum over start beliefs c of the largest B(c, a).
    double start_value() {
        std::vector<std::vector<Index>> sets(model_.starts().size());
        for (const auto& [start, set] : proof_.starts)
            std::ranges::copy(proof_.sets[set], std::back_inserter(sets[start]));
        double total = 0.0;
        rounding_upward([&] {
            for (std::size_t i = 0; i < sets.size(); ++i)
                total += std::ranges::max(rules_.local().bound(model_.starts()[i], sets[i]));
        });
        return total;
    }

    const ExactModel& model_;
    const UpperProof& proof_;
    Budget& budget_;
    Index states_;
    Index actions_;
    std::size_t rows_;
    PerThread<UpperRules> rules_;
    std::vector<std::atomic<bool>> is_proven_;
};

}  // namespace

UpperVerdict check_upper(const ExactModel& model, const Objective& objective, const UpperProof& proof,
                         Budget& budget) {
    return UpperCheck(model, objective.discount(), proof, budget).run();
}

}  // namespace boundscope::proof
