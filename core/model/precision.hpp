#pragma once

namespace boundscope {

/// No interval around 0 is narrow as a share of its value. So where rounding allows no tighter one, it counts
/// as converged if it is within the precision of this. Being tested only then, it cannot end a run early,
/// whatever the unit of reward.
inline constexpr double scale_of_zero = 1e-6;

/// For an interval that rounding keeps from narrowing further.
inline bool is_zero_within_rounding(double lower, double upper, double precision) {
    return lower <= 0.0 && upper >= 0.0 && upper - lower <= precision * scale_of_zero;
}

}  // namespace boundscope
