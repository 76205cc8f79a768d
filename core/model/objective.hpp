#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/model/goal.hpp"

namespace boundscope {

/// What a policy is to maximise: the sum of discount^t x reward, for ever or over a finite horizon; or the
/// sum of the rewards until a goal. All that relies on which it is, or on the discount being below 1, is
/// here.
///
/// With a horizon, values depend on the steps to go, from the horizon down to 0, and are held in a layer for
/// each. Without one there is a single layer, numbered 0, which follows itself.
class Objective {
public:
    /// Far beyond where a discount would serve as well, and short enough for rounding to stay small.
    static constexpr Index most_steps = 100'000;
    static constexpr double largest_terminal_size = 1e40;

    /// These throw std::invalid_argument for what the tests below would refuse.
    static Objective discounted(double discount);
    /// `terminal` has a reward for each state that the last step may lead to, or is empty for zeros.
    static Objective finite(double discount, Index horizon, std::vector<double> terminal = {});
    /// It is about the model that `posed` makes. Its discount is 1.
    static Objective until(Goal goal, Index state_count);
    static bool is_usable_discount(double discount, bool has_horizon = false) {
        return discount >= 0.0 && (has_horizon ? discount <= 1.0 : discount < 1.0);
    }
    static bool is_usable_horizon(std::uint64_t horizon) { return horizon >= 1 && horizon <= most_steps; }

    double discount() const { return discount_; }
    std::optional<Index> horizon() const { return is_finite() ? std::optional(horizon_) : std::nullopt; }
    bool is_finite() const { return horizon_ > 0; }
    bool has_goal() const { return ends_ != nullptr; }
    bool is_discounted() const { return !is_finite() && !has_goal(); }
    /// Only where there is one.
    const Goal& goal() const { return ends_->goal; }
    bool is_probability() const { return has_goal() && goal().is_probability(); }
    /// Whether the state is one to reach or to avoid, and whether it is one to reach.
    bool has_ended(Index state) const { return has_goal() && ends_->by_state[state] != End::None; }
    bool has_arrived(Index state) const { return has_goal() && ends_->by_state[state] == End::Arrived; }
    /// Under a goal, what an episode is worth that never ends: 0 for a probability, infinity for the most
    /// reward, and minus infinity otherwise.
    double value_of_missing() const;
    /// Under a goal, what every policy earns at least and at most: -1, 0, 1, or an infinity.
    double least_possible() const;
    double most_possible() const;

    /// What a state is worth at the horizon, or when it ends an episode: for a probability, arriving is worth
    /// 1 or -1. Empty where all are 0.
    std::span<const double> terminal_values() const {
        return terminal_ ? *terminal_ : std::span<const double>();
    }
    double terminal(Index state) const { return terminal_ ? (*terminal_)[state] : 0.0; }
    double least_terminal() const;
    double largest_terminal() const;

    Index layer_count() const { return horizon_ + 1; }
    Index steps_at_start() const { return horizon_; }
    /// The layer that an action leads to. It must not be asked of an end.
    Index steps_after(Index steps) const { return is_finite() ? steps - 1 : 0; }
    bool is_end(Index steps) const { return is_finite() && steps == 0; }

    /// The sum of discount^t over all steps: what a reward of 1 at every step comes to. Infinite under a
    /// goal.
    double effective_steps() const;
    /// The share of the value that each step stands for. Without a horizon, that is 1 - discount.
    double decay() const { return is_finite() ? 1.0 / effective_steps() : 1.0 - discount_; }
    /// Without a horizon: the effective steps after the first.
    double later_steps() const { return discount_ / decay(); }
    /// How many steps an episode takes: the horizon, or until the discount has fallen to `share`. Under a
    /// goal, at most most_steps.
    std::size_t steps_until(double share) const;

    /// "discount 0.95", "20 steps, discount 1", "the most probability of reaching 2 states", or a goal's
    /// text.
    std::string text() const;

    bool operator==(const Objective& other) const;

private:
    enum class End : std::uint8_t { None, Arrived, Failed };
    struct Ends {
        Goal goal;
        std::vector<End> by_state;
    };

    explicit Objective(double discount) : discount_(discount + 0.0) {}

    double discount_;
    Index horizon_ = 0;
    std::shared_ptr<const std::vector<double>> terminal_;
    std::shared_ptr<const Ends> ends_;
};

}  // namespace boundscope
