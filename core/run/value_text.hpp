#pragma once

#include <string>

#include "core/run/run_result.hpp"

/// How results are worded for people, the same in the window and on the command line. What is missing is
/// empty.
namespace boundscope {

/// Rounded outward, so that what is shown is a bound too.
std::string lower_text(std::optional<double> value, int digits = 6);
std::string upper_text(std::optional<double> value, int digits = 6);
/// An informed bound, given as a reward: an upper bound on rewards, or a lower bound on costs.
std::string bound_text(const Pomdp& model, double reward, int digits = 6);
/// What a policy earns, given as a reward.
std::string policy_text(const Pomdp& model, double reward, int digits = 6);

/// Rounded up: "3.21%".
std::string gap_text(std::optional<double> relative_gap);
/// "12 ms", "3.4 s".
std::string duration_text(double seconds);
/// "Converged", "Time limit".
std::string_view stop_text(StopReason reason);

/// "upper" for rewards, and "lower" for costs.
std::string_view bound_side(ValueKind values);
std::string_view policy_side(ValueKind values);
/// "reward" or "cost".
std::string_view noun_of(ValueKind values);
/// The same, or "probability" for a model that is posed for one.
std::string_view noun_of(const Pomdp& model);

/// The side of an interval that informed bounds fill, and the side that policies fill.
std::optional<double> bound_of(const Interval& interval, ValueKind values);
std::optional<double> policy_value_of(const Interval& interval, ValueKind values);

}  // namespace boundscope
