#pragma once

#include "core/bounds/stage.hpp"
#include "core/run/recorder.hpp"
#include "core/run/safest_policy.hpp"
#include "core/solvers/memory_watch.hpp"
#include "core/solvers/pacing.hpp"

namespace boundscope {

/// A solver at work from one starting bound, through any number of executions. Until it fits in the limits,
/// it has a trivial policy, and the starting bound.
class Search {
public:
    /// `start` must outlive it.
    Search(const RunSpec& spec, const BoundOutcome& start, Recorder& recorder);
    ~Search();

    bool has_begun() const { return solver_ != nullptr; }
    std::uint64_t steps() const { return steps_; }

    /// Steps until the goal or a limit. `after_step` is called when the solver could be asked for its proofs.
    StopReason advance(const RunSpec& spec, Budget& budget, const std::function<void()>& after_step);

    /// Adds the policy, and the bound at any belief.
    void fill(RunResult& result);
    /// Adds both sides, for the interval that has been recorded.
    void write_proofs(proof::Certificate& certificate);

private:
    void create_solver(const RunSpec& spec, std::size_t room, Budget& budget);
    StopReason iterate(const RunSpec& spec, MemoryWatch& memory, Budget& budget,
                       const std::function<void()>& after_step);
    double lower() const;
    double upper() const;
    void record();

    const SolverInfo& info_;
    const BoundOutcome& start_;
    Recorder& recorder_;
    SafestPolicy safest_;
    std::unique_ptr<const BlockModel> blocks_;
    std::unique_ptr<Solver> solver_;
    std::optional<Pacing> pacing_;
    std::uint64_t steps_ = 0;
    bool has_failed_ = false;
};

}  // namespace boundscope
