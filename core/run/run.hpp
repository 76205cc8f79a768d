#pragma once

#include <functional>
#include <memory>
#include <stop_token>

#include "core/run/run_result.hpp"

namespace boundscope {

/// Called on the thread that executes the run, for each record of the curve and now and then between.
using ProgressListener = std::function<void(const Progress&)>;

/// One bound, or one solver with its starting bound. The window and the command line both go through it.
class Run {
public:
    /// Quick. Throws std::invalid_argument with the text of problem_with.
    Run(ModelPtr model, const RunSpec& spec);
    ~Run();
    Run(const Run&) = delete;
    Run& operator=(const Run&) = delete;

    /// Works until the precision, a limit or a stop. A solver may be executed again, from any thread, and
    /// then continues: its clock and curve go on, and the limits on time and iterations count afresh.
    /// This and `prove` throw InternalError where the program finds itself at fault.
    RunResult execute(const std::stop_token& stop = {}, const ProgressListener& listener = {});

    /// The certificate for exactly the last execution's interval, which the checker has accepted. Null after
    /// a stop, and for a value that is truly infinite.
    proof::CertificatePtr prove(const std::stop_token& stop = {});
    /// For the next execution.
    void set_goal(const RunLimits& limits, std::optional<double> precision);

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace boundscope
