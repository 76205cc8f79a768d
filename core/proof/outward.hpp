#pragma once

#include <algorithm>
#include <functional>

#include "core/proof/exact_model.hpp"
#include "core/support/budget.hpp"

/// Arithmetic for when the processor rounds upward: a result is then never below the exact one, and is exact
/// whenever it can be. To round down, negate before and after. Only core/proof may include this, since only
/// it is compiled to respect the rounding mode.
namespace boundscope::proof {

inline double sum_down(double first, double second) {
    return -(-first - second);
}
inline double product_down(double first, double second) {
    return -(-first * second);
}
inline double quotient_down(double dividend, double divisor) {
    return -(-dividend / divisor);
}

inline Range operator+(Range first, Range second) {
    return {sum_down(first.low, second.low), first.high + second.high};
}
inline Range operator-(Range first, Range second) {
    return {sum_down(first.low, -second.high), first.high - second.low};
}
/// Neither may be negative.
inline Range operator*(Range first, Range second) {
    return {product_down(first.low, second.low), first.high * second.high};
}
inline Range exactly(double number) {
    return {number, number};
}

/// The most and the least that weight x value can be.
inline double most(Range weight, double value) {
    return std::max(weight.low * value, weight.high * value);
}
inline double least(Range weight, double value) {
    return -most(weight, -value);
}

/// Thrown when the budget ends, which is no verdict.
struct Interrupted {};

/// The first of 0 to `count` - 1 for which `holds` is false, or `count`. It works on all threads, each of
/// which rounds upward meanwhile.
std::size_t first_failure(std::size_t count, Budget& budget, const std::function<bool(std::size_t)>& holds);

}  // namespace boundscope::proof
