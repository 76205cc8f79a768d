#include "core/experiment/sweep.hpp"

#include <chrono>

#include "core/api/internals.hpp"
#include "core/generators/catalogue.hpp"

namespace boundscope::api {
namespace {

Sweep::Point public_point(const SweepPoint& point) {
    return {.at = point.at,
            .bracket = bracket_of(point.interval),
            .stop = point.stop ? std::optional(public_reason(*point.stop)) : std::nullopt,
            .action = point.action,
            .is_proven = point.is_proven,
            .unchanged = point.unchanged,
            .remark = point.remark};
}

SweepBase base_of(const Model& model, const std::stop_token& stop) {
    const auto& contents = Internals::of(model);
    SweepBase base{contents.name, {contents.model, nullptr, {}}};
    if (const auto& program = contents.program) {
        // Only the reader can tell which constants there are.
        base = sweep_base_of(contents.name, program->text, program->choices,
                             read_model(program->text, {stop, {}, false, program->choices}));
    } else if (const Benchmark* benchmark = contents.is_generated ? find_benchmark(contents.name) : nullptr) {
        base.family = benchmark->family;
        base.parameters = benchmark->parameters;
    }
    return base;
}

std::vector<Sweep::Point> swept(const Model& given, ModelPtr other, const Sweep& sweep,
                                const Options& options) {
    const Model model = given.with_objective({.discount = options.discount});
    const boundscope::Sweep plan{
        .base = base_of(model, options.stop),
        .varied = sweep.varied,
        .from = sweep.from,
        .to = sweep.to,
        .other = std::move(other),
        .steps = sweep.steps,
        .settings = checked_spec(options, Internals::of(model).asked, *Internals::of(model).model)};
    std::vector<Sweep::Point> points;
    if (options.stop.stop_requested()) return points;
    with_callbacks([&](const auto& guarded) {
        const auto begun = std::chrono::steady_clock::now();
        SweepListener listener;
        listener.on_progress = [&](double /*at*/, const Interval& interval) {
            const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - begun;
            if (options.on_progress)
                guarded([&] { options.on_progress(seconds.count(), bracket_of(interval)); });
        };
        listener.on_point = [&](const SweepPoint& point, const std::vector<SweepPoint>& /*points*/) {
            if (sweep.on_point) guarded([&] { sweep.on_point(public_point(point)); });
        };
        for (const SweepPoint& point : run_sweep(plan, sweep.results, options.stop, listener))
            points.push_back(public_point(point));
    });
    return points;
}

}  // namespace

std::vector<Sweep::Point> Model::sweep(const Sweep& sweep, const Options& options) const {
    return swept(*this, nullptr, sweep, options);
}

std::vector<Sweep::Point> Model::blend(const Model& other, const Sweep& sweep, const Options& options) const {
    const RunSpec& asked = other.contents_->asked;
    if (asked != RunSpec() && asked != contents_->asked)
        throw Error(
            "a blend keeps to the first model's objective, but the other has been given a different one");
    return swept(*this, other.contents_->model, sweep, options);
}

}  // namespace boundscope::api
