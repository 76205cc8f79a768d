#pragma once

#include "core/run/recorder.hpp"

namespace boundscope {

/// A run under a goal, through any number of executions: the bound, and then the solver on the same graph.
class GoalSearch {
public:
    /// The model must be posed.
    GoalSearch(ModelPtr model, const Objective& objective, Recorder& recorder, Budget& budget);
    ~GoalSearch();

    /// `after_step` is called when the proofs could be asked for.
    StopReason advance(const RunSpec& spec, Budget& budget, const std::function<void()>& after_step);
    void fill(RunResult& result) const;
    /// Adds both sides, for the interval that has been recorded. Not for a value that is truly infinite.
    void write_proofs(proof::Certificate& certificate) const;

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace boundscope
