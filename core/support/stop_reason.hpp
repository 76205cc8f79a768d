#pragma once

#include <optional>
#include <string_view>

namespace boundscope {

/// Why a computation ended. Each of these leaves a sound result.
enum class StopReason { Converged, TimeLimit, IterationLimit, MemoryLimit, Cancelled, PrecisionLimit };

/// As the command line and saved files spell it: "converged", "time-limit", ...
std::string_view key_of(StopReason reason);
std::optional<StopReason> stop_reason_from_key(std::string_view key);

}  // namespace boundscope
