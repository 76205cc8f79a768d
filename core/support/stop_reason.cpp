#include "core/support/stop_reason.hpp"

#include <array>

namespace boundscope {
namespace {

constexpr std::array<std::string_view, 6> stop_keys{"converged",    "time-limit", "iteration-limit",
                                                    "memory-limit", "cancelled",  "precision-limit"};

}  // namespace

std::string_view key_of(StopReason reason) {
    return stop_keys.at(static_cast<std::size_t>(reason));
}

std::optional<StopReason> stop_reason_from_key(std::string_view key) {
    for (std::size_t i = 0; i < stop_keys.size(); ++i) {
        if (stop_keys[i] == key) return static_cast<StopReason>(i);
    }
    return std::nullopt;
}

}  // namespace boundscope
