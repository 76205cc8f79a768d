#include "core/support/budget.hpp"

#include <algorithm>

#include "core/support/memory.hpp"

namespace boundscope {
namespace {

constexpr double seconds_between_memory_checks = 0.004;

}  // namespace

Budget::Budget(std::stop_token stop, std::optional<double> seconds, std::optional<std::size_t> bytes)
    : stop_(std::move(stop)), all_seconds_(seconds), seconds_(seconds), resident_at_first_(resident_bytes()) {
    // The rest is left for assembling the result, and for other programs.
    const std::size_t usable = free_bytes() / 10 * 7;
    all_bytes_ = std::min(usable, bytes.value_or(usable));
    resident_ceiling_ = resident_at_first_ + all_bytes_;
}

void Budget::keep_back(double share_of_time, double share_of_memory) {
    if (all_seconds_) seconds_ = (1.0 - share_of_time) * *all_seconds_;
    resident_ceiling_ = resident_at_first_ +
                        static_cast<std::size_t>((1.0 - share_of_memory) * static_cast<double>(all_bytes_));
}

bool Budget::exhausted() {
    if (reason() != StopReason::Converged) return true;
    const double now = seconds_used();
    if (stop_.stop_requested()) {
        exhaust(StopReason::Cancelled);
    } else if (seconds_ && now >= *seconds_) {
        exhaust(StopReason::TimeLimit);
    } else if (now >= next_memory_check_.load(std::memory_order_relaxed)) {
        next_memory_check_.store(now + seconds_between_memory_checks, std::memory_order_relaxed);
        has_room_for(0);
    }
    return reason() != StopReason::Converged;
}

bool Budget::could_spare(std::size_t bytes) const {
    return bytes <= resident_ceiling_ && resident_bytes() <= resident_ceiling_ - bytes;
}

bool Budget::has_room_for(std::size_t bytes) {
    if (could_spare(bytes)) return true;
    exhaust(StopReason::MemoryLimit);
    return false;
}

void Budget::exhaust(StopReason reason) {
    StopReason none = StopReason::Converged;
    reason_.compare_exchange_strong(none, reason);
}

double Budget::seconds_used() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - begun_).count();
}

std::optional<double> Budget::seconds_left() const {
    if (!seconds_) return std::nullopt;
    return *seconds_ - seconds_used();
}

}  // namespace boundscope
