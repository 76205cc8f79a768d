#include "core/decisions/promise_text.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/run/value_text.hpp"

namespace boundscope {

std::string promise_text(const Pomdp& model, double reward, int digits) {
    if (reward < 0.0 && std::isinf(reward))
        return fmt::format("no finite {}, since it is not shown to arrive", noun_of(model));
    if (std::isinf(reward)) return "an infinite reward, since it may never arrive";
    return fmt::format("a {} of at {} {}", noun_of(model),
                       model.values() == ValueKind::Cost ? "most" : "least",
                       policy_text(model, reward, digits));
}

}  // namespace boundscope
