#include "core/run/remark.hpp"

#include <fmt/format.h>

namespace boundscope {
namespace {

std::string advice_on_precision(const RunResult& result) {
    if (result.interval.holds_zero() && !result.spec.absolute)
        return "Rounding hides whether the value is 0, so no share of it can be reached. Ask for an absolute "
               "precision.";
    if (result.model->parts().is_posed)
        return "No further belief or plan tightens the result. Ask for a coarser precision.";
    return "Rounding allows no tighter result. Ask for a coarser precision, or lower the discount, or shrink "
           "rewards that are far larger than the value.";
}

}  // namespace

std::string remark_on_stand_in(BoundKind wanted, BoundKind reached) {
    return fmt::format("Ended before {} had a value; the bound is {}'s.", info_of(wanted).name,
                       info_of(reached).name);
}

std::string remark_on(const RunResult& result, bool has_solver_begun) {
    const RunSpec& spec = result.spec;
    if (result.stop == StopReason::PrecisionLimit) return advice_on_precision(result);
    if (result.reached != spec.bound && result.stop == StopReason::MemoryLimit) {
        return fmt::format("{} {} not fit in memory; the bound is {}'s.", info_of(spec.bound).name,
                           info_of(spec.bound).holds_posteriors ? "and its posteriors do" : "does",
                           info_of(result.reached).name);
    }
    if (result.reached != spec.bound) return remark_on_stand_in(spec.bound, result.reached);
    if (spec.solver && !has_solver_begun)
        return fmt::format("Ended before {} began.", info_of(*spec.solver).name);
    if (result.stop == StopReason::Converged && !spec.absolute && result.interval.holds_zero() &&
        result.interval.gap() > 0.0)
        return "The value is 0, to within rounding.";
    return {};
}

}  // namespace boundscope
