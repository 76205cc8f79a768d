#include "core/decisions/promise_text.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/run/value_text.hpp"

namespace boundscope {

std::string promise_text(const Pomdp& model, const Objective& objective, double reward, int digits) {
    if (reward < 0.0 && std::isinf(reward)) return "nothing, since it is not shown to arrive";
    return fmt::format(
        "a {} of at {} {}", objective.is_probability() ? "probability" : noun_of(model.values()),
        model.values() == ValueKind::Cost ? "most" : "least", policy_text(model, reward, digits));
}

}  // namespace boundscope
