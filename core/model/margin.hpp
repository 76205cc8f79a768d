#pragma once

#include <cmath>

#include "core/model/objective.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope {

/// The most that rounding changes one operation's result by, as a share of it.
inline constexpr double unit_roundoff = 0x1p-53;

/// Keeps ordinary arithmetic on the safe side.
///
/// A backup is a sum of terms weight x value, with maxima in between. Rounding, rows that do not sum to 1
/// exactly, and merged beliefs each change a weight by a share of itself. `share` exceeds all of those
/// together, and what the checker's own outward rounding adds. So if each value is replaced by above(value)
/// before it is used, the result is above the exact one, and the checker accepts it.
///
/// Each value pays for its own size only: a penalty that is never chosen costs nothing.
class Margin {
public:
    /// For backups of beliefs that have at most `widest_belief` states, as have their posteriors.
    Margin(const Pomdp& model, std::size_t widest_belief);

    double share() const { return share_; }
    double above(double value) const { return value + share_ * std::abs(value); }
    double below(double value) const { return value - share_ * std::abs(value); }
    /// More than a backup loses to products that are too small for a double.
    double underflow() const { return underflow_; }

    /// The reward of one step, ready to have padded values added to it.
    double reward_above(const Pomdp& model, BeliefView belief, Index action) const;
    double reward_below(double reward) const { return below(reward) - underflow_; }

    /// One that errs the other way, to measure what this one costs.
    Margin reversed() const {
        Margin other = *this;
        other.share_ = -share_;
        other.underflow_ = -underflow_;
        return other;
    }

    /// Whether the discount outweighs the margin. Otherwise no value can be above its own padded backup.
    bool suits(const Objective& objective) const { return objective.decay() > 8 * share_; }
    /// For each layer, a constant that is above its padded backup, if no reward is above `reward`, and no
    /// terminal value above `terminal`. Exact for 0.
    std::vector<double> constants_above(double reward, double terminal, const Objective& objective) const;
    std::vector<double> constants_below(double reward, double terminal, const Objective& objective) const;

    /// The rest is for objectives without a horizon. A constant that is above its own padded backup, if no
    /// reward is above `reward`. Exact for 0.
    double forever_above(double reward, const Objective& objective) const;
    /// The same as discount / (1 - discount) x change, which is what a change at every later step comes to,
    /// with the margin that it needs itself.
    double later_steps_above(double change, const Objective& objective) const;

private:
    double share_;
    double underflow_;
};

}  // namespace boundscope
