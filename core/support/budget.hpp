#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <optional>
#include <stop_token>

#include "core/support/stop_reason.hpp"

namespace boundscope {

/// The stop request, time and memory that a computation answers to. Safe from several threads.
class Budget {
public:
    /// `bytes` limits how far the process may grow from now on. Free memory limits it as well.
    explicit Budget(std::stop_token stop = {}, std::optional<double> seconds = {},
                    std::optional<std::size_t> bytes = {});

    /// Cheap enough for inner loops. Once true, it stays true.
    bool exhausted();
    /// Asked before a large allocation. A refusal exhausts the budget.
    bool has_room_for(std::size_t bytes);
    /// The same for memory that would only be nice to have.
    bool could_spare(std::size_t bytes) const;
    /// Ends sooner by these shares of the time and the memory, which are left for what comes after. Call it
    /// while no other thread uses the budget.
    void keep_back(double share_of_time, double share_of_memory);
    void exhaust(StopReason reason);

    /// Converged while the budget lasts.
    StopReason reason() const { return reason_.load(std::memory_order_relaxed); }
    double seconds_used() const;
    std::optional<double> seconds_left() const;

private:
    std::stop_token stop_;
    std::chrono::steady_clock::time_point begun_ = std::chrono::steady_clock::now();
    std::optional<double> all_seconds_;
    std::optional<double> seconds_;
    std::size_t resident_at_first_;
    std::size_t all_bytes_;
    std::size_t resident_ceiling_;
    std::atomic<double> next_memory_check_{0.0};
    std::atomic<StopReason> reason_{StopReason::Converged};
};

}  // namespace boundscope
