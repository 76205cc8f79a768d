#include "core/run/value_text.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

double percent_above(double share) {
    const double percent = 100.0 * share;
    return std::fma(100.0, share, -percent) > 0.0 ? std::nextafter(percent, 2 * percent) : percent;
}

}  // namespace

std::string lower_text(std::optional<double> value, int digits) {
    return value ? rounded_text(*value, digits, Rounding::Down) : "";
}

std::string upper_text(std::optional<double> value, int digits) {
    return value ? rounded_text(*value, digits, Rounding::Up) : "";
}

std::string bound_text(const Pomdp& model, double reward, int digits) {
    return (model.values() == ValueKind::Cost ? lower_text : upper_text)(model.in_file_terms(reward), digits);
}

std::string policy_text(const Pomdp& model, double reward, int digits) {
    return (model.values() == ValueKind::Cost ? upper_text : lower_text)(model.in_file_terms(reward), digits);
}

std::string gap_text(std::optional<double> relative_gap) {
    if (!relative_gap) return {};
    if (*relative_gap > 9.99) return "> 999%";
    return *relative_gap > 0.0 && *relative_gap < 1e-6 ? "< 0.0001%"
                                                       : upper_text(percent_above(*relative_gap), 3) + '%';
}

std::string duration_text(double seconds) {
    if (seconds < 0.001) return "< 1 ms";
    if (seconds < 0.9995) return fmt::format("{:.0f} ms", 1000.0 * seconds);
    return fmt::format("{:.{}f} s", seconds, seconds < 100.0 ? 1 : 0);
}

std::string_view stop_text(StopReason reason) {
    constexpr std::array<std::string_view, 6> texts{"Converged",    "Time limit", "Iteration limit",
                                                    "Memory limit", "Stopped",    "Precision limit"};
    return texts.at(static_cast<std::size_t>(reason));
}

std::string_view bound_side(ValueKind values) {
    return values == ValueKind::Cost ? "lower" : "upper";
}

std::string_view policy_side(ValueKind values) {
    return values == ValueKind::Cost ? "upper" : "lower";
}

std::string_view noun_of(ValueKind values) {
    return values == ValueKind::Cost ? "cost" : "reward";
}

std::string_view noun_of(const Pomdp& model) {
    return model.parts().is_posed && model.goal()->is_probability() ? "probability" : noun_of(model.values());
}

std::optional<double> bound_of(const Interval& interval, ValueKind values) {
    return values == ValueKind::Cost ? interval.lower : interval.upper;
}

std::optional<double> policy_value_of(const Interval& interval, ValueKind values) {
    return values == ValueKind::Cost ? interval.upper : interval.lower;
}

}  // namespace boundscope
