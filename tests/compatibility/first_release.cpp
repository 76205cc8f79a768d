// Uses every name of release 1.0.0's header, and nothing else. It must never need a change.
#include <array>
#include <boundscope/boundscope.hpp>
#include <cmath>
#include <iostream>

using namespace boundscope::api;

namespace {

int failures = 0;

void expect(bool holds, const char* what) {
    if (holds) return;
    std::cerr << "failed: " << what << '\n';
    ++failures;
}

template <class Thrown = Error, class Work>
bool throws(Work work) {
    try {
        work();
    } catch (const Thrown&) {
        return true;
    }
    return false;
}

void check_models() {
    const Model model = std::invoke(&Model::parse,
                                    "discount: 0.5 values: cost states: here actions: stay observations: 1 "
                                    "T: * identity O: * uniform R: * : * : * : * 3");
    expect(std::invoke(&Model::states, model) == std::vector<std::string>{"here"}, "states");
    expect(std::invoke(&Model::actions, model) == std::vector<std::string>{"stay"}, "actions");
    expect(std::invoke(&Model::observations, model) == std::vector<std::string>{"0"}, "observations");
    expect(std::invoke(&Model::discount, model) == 0.5 && std::invoke(&Model::has_costs, model), "objective");
    expect(std::invoke(&Model::warnings, model).empty(), "warnings");
    const auto [lower, upper] = model.run({}).bracket();
    expect(lower && std::abs(*lower - 6.0) < 1e-3 && !upper, "a cost's bound is a lower one");
    expect(std::abs(*model.run({.discount = 0.75}).bracket().lower - 12.0) < 1e-2, "another discount");
    expect(throws([] { Model::open("no such model"); }), "a missing model");
    expect(throws([&] { model.run({.discount = 1.0}); }), "a discount of 1");
}

void check_runs(const Model& tiger) {
    Bracket last;
    const Options options{
        "tib", "sarsop",  0.95, 1e-4, true, 60.0,
        1000,  1'000'000, 1,    7,    {},   [&last](double /*seconds*/, const Bracket& now) { last = now; }};
    const Result result = std::invoke(&Model::run, tiger, options);
    const Bracket ends = std::invoke(&Result::bracket, result);
    expect(*ends.lower < 19.37137 && *ends.upper > 19.37136 && *ends.upper - *ends.lower <= 1e-4,
           "the optimum");
    expect(last.lower == ends.lower && last.upper == ends.upper, "progress");
    expect(std::invoke(&Result::stop, result) == "converged" && std::invoke(&Result::seconds, result) > 0,
           "ending");
    const double sure = std::invoke(&Result::bound_at, result, std::array{1.0, 0.0});
    expect(std::abs(sure - (10 + 0.95 * 49.6)) < 1.0, "bound_at");
    expect(std::invoke(&Result::action_at, result, std::array{0.5, 0.5}) == 0, "action_at");
    std::invoke(&Result::save_policy, result, "tiger.alpha");
    expect(std::filesystem::file_size("tiger.alpha") > 0, "save_policy");
}

void check_endings(const Model& tiger) {
    std::stop_source stop;
    stop.request_stop();
    expect(tiger.run({.solver = "refine", .stop = stop.get_token()}).stop() == "cancelled", "a stop");
    expect(tiger.run({.max_iterations = 1}).stop() == "iteration-limit", "a limit");
    const auto fail = [](double /*seconds*/, const Bracket& /*now*/) { throw std::range_error("mine"); };
    expect(throws<std::range_error>([&] { tiger.run({.on_progress = fail}); }), "the callback's exception");
}

}  // namespace

int main() {
    try {
        const Model tiger = std::invoke(&Model::open, "tiger");
        check_models();
        check_runs(tiger);
        check_endings(tiger);
    } catch (const std::exception& error) {
        expect(false, error.what());
    }
    return failures;
}
