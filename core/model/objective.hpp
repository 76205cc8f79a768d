#pragma once

#include <string>

namespace boundscope {

/// What a policy is to maximise: the sum of discount^t x reward over an infinite horizon. All that relies on
/// the discount being below 1 is here.
class Objective {
public:
    /// Throws std::invalid_argument unless it is from 0 to below 1.
    static Objective discounted(double discount);
    static bool is_usable_discount(double discount) { return discount >= 0.0 && discount < 1.0; }

    double discount() const { return discount_; }
    /// The share of the value that each step gives up: 1 - discount.
    double decay() const { return 1.0 - discount_; }
    /// The sum of discount^t: what a reward of 1 at every step comes to.
    double effective_steps() const { return 1.0 / decay(); }
    /// The same without the first step.
    double later_steps() const { return discount_ / decay(); }
    /// How many steps it takes for the discount to fall to `share`.
    double steps_until(double share) const;

    /// "discount 0.95".
    std::string text() const;

    bool operator==(const Objective&) const = default;

private:
    explicit Objective(double discount) : discount_(discount) {}

    double discount_;
};

}  // namespace boundscope
