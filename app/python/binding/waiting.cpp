#include "app/python/binding/waiting.hpp"

#include <chrono>
#include <future>
#include <thread>

namespace boundscope::python {
namespace {

/// Short enough for Ctrl-C to feel immediate, and long enough for the waking to cost nothing.
constexpr std::chrono::milliseconds poll_interval{50};

bool has_ended_meanwhile(const std::future<void>& work, std::stop_source& stop) {
    PyThreadState* const state = PyEval_SaveThread();
    const bool has_ended = work.wait_for(poll_interval) == std::future_status::ready;
    try {
        PyEval_RestoreThread(state);
    } catch (...) {
        // The interpreter is ending, and unwinds its daemon threads. Destructors would run without the GIL.
        stop.request_stop();
        for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
    }
    return has_ended;
}

}  // namespace

bool wait_for(const std::function<void(std::stop_token)>& work, const Poll& poll, bool survives_ctrl_c) {
    std::stop_source stop;
    std::future<void> running = std::async(std::launch::async, work, stop.get_token());
    std::exception_ptr raised;
    bool was_interrupted = false;
    for (bool has_ended = false; !has_ended;) {
        has_ended = has_ended_meanwhile(running, stop);
        try {
            if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
            if (poll && !raised && poll()) stop.request_stop();
        } catch (const pybind11::error_already_set& error) {
            if (survives_ctrl_c && error.matches(PyExc_KeyboardInterrupt)) {
                was_interrupted = true;
            } else if (!raised) {
                raised = std::current_exception();
            }
            stop.request_stop();
        } catch (const std::exception&) {
            raised = std::current_exception();
            stop.request_stop();
        }
    }
    if (raised) std::rethrow_exception(raised);
    try {
        running.get();
    } catch (const std::runtime_error&) {
        if (!was_interrupted) throw;
        // There was nothing to show yet.
        PyErr_SetNone(PyExc_KeyboardInterrupt);
        throw pybind11::error_already_set();
    }
    return was_interrupted;
}

}  // namespace boundscope::python
