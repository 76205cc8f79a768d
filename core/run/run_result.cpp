#include "core/run/run_result.hpp"

#include <algorithm>
#include <cmath>

#include "core/model/precision.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {

Interval Interval::of_rewards(double lower, double upper, ValueKind values) {
    const auto known = [&](double value, double outermost) {
        return value == outermost && lower != upper ? std::nullopt : std::optional(value + 0.0);
    };
    constexpr double infinity = std::numeric_limits<double>::infinity();
    return values == ValueKind::Cost ? Interval{known(-upper, -infinity), known(-lower, infinity)}
                                     : Interval{known(lower, -infinity), known(upper, infinity)};
}

bool Interval::is_infinite() const {
    return (lower && std::isinf(*lower)) || (upper && std::isinf(*upper));
}

std::optional<double> Interval::gap() const {
    if (!lower || !upper) return std::nullopt;
    return *lower == *upper ? 0.0 : difference_above(*upper, *lower);
}

std::optional<double> Interval::relative_gap(ValueKind values) const {
    if (!lower || !upper || *lower == *upper) return gap();
    const double policy_value = std::abs(values == ValueKind::Cost ? *upper : *lower);
    // Files and charts need a finite number.
    if (policy_value == 0.0) return std::max(*gap(), 1.0) / scale_of_zero;
    return std::min(quotient_above(*gap(), policy_value), std::numeric_limits<double>::max());
}

std::optional<double> RunResult::relative_gap() const {
    const bool is_zero = stop == StopReason::Converged && !spec.absolute && interval.holds_zero();
    return is_zero ? quotient_above(*interval.gap(), scale_of_zero) : interval.relative_gap(model->values());
}

Interval interval_of(const proof::Certificate& certificate) {
    return Interval::of_rewards(certificate.lower, certificate.upper, certificate.values);
}

}  // namespace boundscope
