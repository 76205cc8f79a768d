#include "core/bounds/first_guess.hpp"

#include <cmath>
#include <limits>

#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

/// Smaller tables stay in the cache, where sweeps are quick enough. Wider rows mix so well that few are
/// needed.
constexpr std::size_t least_guessed_entries = 50'000;
constexpr std::size_t most_guessed_row_size = 16;
/// It gives up after so many passes. Each costs a tenth of a sweep or so.
constexpr int most_passes = 60;
/// A pass may change a value by this share of it, and still be the last.
constexpr double settled_share = 1e-13;

/// Values for the best of some of the actions.
class InPlaceIteration {
public:
    InPlaceIteration(const Pomdp& model, double discount, double sign, Index first_action, Index end_action)
        : model_(model),
          discount_(discount),
          sign_(sign),
          first_action_(first_action),
          end_action_(end_action),
          values_(model.state_count(), 0.0) {}

    /// It begins below the values, since from above only the discount wears a useless cycle down.
    bool converge(Budget& budget) {
        const Index states = model_.state_count();
        double least = std::numeric_limits<double>::infinity();
        for (Index state = 0; state < states; ++state) {
            double best = -std::numeric_limits<double>::infinity();
            for (Index action = first_action_; action < end_action_; ++action)
                best = std::max(best, sign_ * model_.reward(state, action));
            least = std::min(least, best);
        }
        std::ranges::fill(values_, least / (1.0 - discount_));
        for (int pass = 0; pass < most_passes && !budget.exhausted(); ++pass) {
            bool has_changed = false;
            for (Index i = 0; i < states; ++i) has_changed |= update(pass % 2 == 0 ? states - 1 - i : i);
            if (!has_changed) return true;
        }
        return false;
    }

    double action_value(Index state, Index action) const {
        const SparseView row = model_.transition(state, action);
        double next = 0.0;
        for (std::size_t i = 0; i < row.size(); ++i) next += row.values[i] * values_[row.indices[i]];
        return sign_ * model_.reward(state, action) + discount_ * next;
    }

private:
    bool update(Index state) {
        double best = -std::numeric_limits<double>::infinity();
        for (Index action = first_action_; action < end_action_; ++action) {
            const SparseView row = model_.transition(state, action);
            double stays = 0.0;
            double next = 0.0;
            for (std::size_t i = 0; i < row.size(); ++i) {
                if (row.indices[i] == state)
                    stays = row.values[i];
                else
                    next += row.values[i] * values_[row.indices[i]];
            }
            best = std::max(
                best, (sign_ * model_.reward(state, action) + discount_ * next) / (1.0 - discount_ * stays));
        }
        return std::abs(best - std::exchange(values_[state], best)) > settled_share * std::abs(best);
    }

    const Pomdp& model_;
    double discount_;
    double sign_;
    Index first_action_;
    Index end_action_;
    std::vector<double> values_;
};

}  // namespace

std::optional<QTable> first_guess(const Pomdp& model, double discount, Guessed what, Budget& budget) {
    const Index actions = model.action_count();
    const std::size_t entries = std::size_t{model.state_count()} * actions;
    if (entries < least_guessed_entries ||
        model.parts().transitions.entry_count() > most_guessed_row_size * entries)
        return std::nullopt;

    const bool repeats = what == Guessed::LossOfRepeating;
    std::vector<InPlaceIteration> iterations;
    for (Index action = 0; action < (repeats ? actions : 1); ++action) {
        iterations.emplace_back(model, discount, what == Guessed::BestPolicy ? 1.0 : -1.0, action,
                                repeats ? action + 1 : actions);
    }
    std::atomic<bool> has_failed = false;
    parallel_ranges(iterations.size(), 1, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end && !has_failed; ++i) {
            if (!iterations[i].converge(budget)) has_failed = true;
        }
    });
    if (has_failed) return std::nullopt;

    QTable table(model.state_count(), actions, 0.0);
    parallel_ranges(model.state_count(), 4096, [&](std::size_t begin, std::size_t end) {
        for (auto state = static_cast<Index>(begin); state < end; ++state) {
            for (Index action = 0; action < actions; ++action)
                table.set(state, action, iterations[repeats ? action : 0].action_value(state, action));
        }
    });
    return table;
}

}  // namespace boundscope
