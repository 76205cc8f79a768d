#include "core/solvers/memory_watch.hpp"

#include "core/solvers/tuning.hpp"
#include "core/support/memory.hpp"

namespace boundscope {
namespace {

/// A look reads a system file, which takes longer than a small trial.
constexpr double seconds_between_looks = 0.004;

/// To within a factor of 1.1.
std::size_t room_in(const Budget& budget) {
    std::size_t room = std::size_t{1} << 16U;
    while (room < std::size_t{1} << 48U && budget.could_spare(8 * room)) room *= 8;
    for (const std::size_t tenths : {28U, 17U, 13U, 11U}) {
        if (budget.could_spare(room / 10 * tenths)) room = room / 10 * tenths;
    }
    return room;
}

}  // namespace

MemoryWatch::MemoryWatch(const Budget& budget)
    : room_(room_in(budget)),
      reserve_(static_cast<std::size_t>(shared_tuning.first_memory_reserve * static_cast<double>(room_))) {}

std::size_t MemoryWatch::kept_free() const {
    return static_cast<std::size_t>(shared_tuning.share_kept_free * static_cast<double>(room_));
}

void MemoryWatch::after_step(Solver& solver, Budget& budget) {
    if (budget.seconds_used() < next_look_ || budget.exhausted()) return;
    next_look_ = budget.seconds_used() + seconds_between_looks;
    const double gap = solver.upper() - solver.lower();
    const bool has_stopped_growing = !budget.could_spare(kept_free());
    if (!has_stopped_growing || gap < shared_tuning.idle_gap_share * gap_at_gain_) {
        work_at_gain_ = solver.work();
        gap_at_gain_ = gap;
    } else if (solver.work() > shared_tuning.idle_work_at_standstill * work_at_gain_) {
        budget.exhaust(StopReason::MemoryLimit);
        return;
    }
    if (reliefs_ >= shared_tuning.most_reliefs || budget.could_spare(reserve_)) return;
    reserve_ /= 2;
    ++reliefs_;
    solver.make_room(budget);
    release_freed_memory();
}

}  // namespace boundscope
