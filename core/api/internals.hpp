#pragma once

#include <boundscope/boundscope.hpp>

#include "core/formats/diagnostic.hpp"
#include "core/formats/model_choices.hpp"
#include "core/run/internal_error.hpp"
#include "core/run/run_result.hpp"

/// What the library's files share. In this namespace the public types hide core's of the same names.
namespace boundscope::api {

using CoreObjective = boundscope::Objective;
using CorePolicy = boundscope::Policy;

/// A text in which constants or a property were chosen. No format that is written can hold all of it.
struct Program {
    std::string text;
    ModelChoices choices;
};

struct Model::Contents {
    ModelPtr model;
    std::string name;
    std::vector<std::string> warnings = {};
    /// Only the objective is set.
    RunSpec asked = {};
    /// Null unless `model` is just what it describes.
    std::shared_ptr<const Program> program = {};
    /// Whether `model` is just the benchmark of that name, so that its family can make others.
    bool is_generated = false;

    /// Throws Error where there is none that can be run.
    CoreObjective objective() const;
    /// With the discount, the horizon and the goal in it.
    ModelPtr as_asked() const;
};

struct Result::Contents {
    Model model;
    RunResult result;
};

struct Policy::Contents {
    Model model;
    CoreObjective objective;
    ModelPtr posed;
    PolicyPtr policy;
    /// What is known of the optimum, where the policy comes from a run.
    Interval optimum = {};
    std::vector<std::string> warnings = {};
};

/// The way from the public classes to their contents, and back.
struct Internals {
    template <class Public>
    static const auto& of(const Public& object) {
        return *object.contents_;
    }
    template <class Public>
    static Public make(typename Public::Contents contents) {
        return Public(std::make_shared<const typename Public::Contents>(std::move(contents)));
    }
};

/// Core's own exception types are private.
template <class Work>
auto with_public_errors(Work work) {
    try {
        return work();
    } catch (const std::invalid_argument& error) {
        throw Error(error.what());
    } catch (const std::runtime_error& error) {
        throw Error(error.what());
    } catch (const InternalError& error) {
        throw Error(error.what());
    }
}

/// The same for work that calls the caller back, which it does as `guarded([&] { callback(...); })`. What a
/// callback throws comes through intact.
template <class Work>
void with_callbacks(Work work) {
    std::exception_ptr thrown;
    const auto guarded = [&thrown](const auto& call) {
        try {
            if (!thrown) call();
        } catch (const std::exception&) {
            thrown = std::current_exception();
        }
        if (thrown) std::rethrow_exception(thrown);
    };
    try {
        with_public_errors([&] { work(guarded); });
    } catch (const Error&) {
        if (!thrown) throw;
    }
    if (thrown) std::rethrow_exception(thrown);
}

/// One line for each of that severity.
std::vector<std::string> described(std::span<const Diagnostic> diagnostics, Severity severity,
                                   std::string_view file);
Error error_of(std::span<const Diagnostic> diagnostics, std::string_view file);

std::vector<std::string> listed(const Names& names);
std::vector<double> dense_of(SparseView sparse, std::size_t size);
inline Bracket bracket_of(const Interval& interval) {
    return {interval.lower, interval.upper};
}
StopReason public_reason(boundscope::StopReason reason);

/// These turn what a caller gave into core's terms, or throw Error.
Belief checked_belief(std::span<const double> dense, const Pomdp& model);
Index checked_index(std::size_t index, const Names& names, std::string_view noun);
/// In ascending order, each once.
std::vector<Index> checked_states(const std::vector<std::size_t>& states, const Names& names);
double checked_discount(double discount);
Index checked_horizon(std::size_t horizon);
/// Without a number, those at the start.
Index checked_steps(std::optional<std::size_t> steps_to_go, const CoreObjective& objective);
std::optional<double> checked_timeout(std::optional<double> seconds);
/// All but the discount, which Model::with_objective takes.
RunSpec checked_spec(const Options& options, RunSpec asked, const Pomdp& model);

}  // namespace boundscope::api
