#pragma once

#include "core/solvers/solver.hpp"

namespace boundscope {

/// Watches a solver's memory through one execution, and has it make room as the limit comes near.
class MemoryWatch {
public:
    explicit MemoryWatch(const Budget& budget);

    /// How far the process could grow when this was made.
    std::size_t room() const { return room_; }
    /// For Solver::keep_free.
    std::size_t kept_free() const;
    /// Between steps. It exhausts the budget once a solver that has stopped growing has also stopped gaining.
    void after_step(Solver& solver, Budget& budget);

private:
    std::size_t room_;
    /// The solver makes room when less than this is left.
    std::size_t reserve_;
    int reliefs_ = 0;
    double next_look_ = 0.0;
    /// When it was last seen to gain, after it had to stop growing.
    double work_at_gain_ = 0.0;
    double gap_at_gain_ = 0.0;
};

}  // namespace boundscope
