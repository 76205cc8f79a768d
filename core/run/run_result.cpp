#include "core/run/run_result.hpp"

#include "core/solvers/gap.hpp"

namespace boundscope {

std::optional<double> Interval::gap() const {
    if (!lower || !upper) return std::nullopt;
    return *upper - *lower;
}

std::optional<double> Interval::relative_gap(ValueKind values) const {
    if (!lower || !upper) return std::nullopt;
    return (*upper - *lower) / gap_divisor(values == ValueKind::Cost ? *upper : *lower);
}

}  // namespace boundscope
