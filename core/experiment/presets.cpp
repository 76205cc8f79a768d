#include "core/experiment/presets.hpp"

#include <algorithm>

#include "core/generators/catalogue.hpp"
#include "core/run/model_source.hpp"
#include "core/run/paper_figures.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

Experiment as_in_paper(std::vector<std::string> models, std::vector<Method> methods,
                       std::vector<double> budgets = {}, std::vector<double> discounts = {paper_discount}) {
    Experiment experiment{
        std::move(models), {}, std::move(discounts), std::move(methods), std::move(budgets), {}, true};
    experiment.settings.precision = 1e-3;
    return experiment;
}

std::vector<Preset> make_presets() {
    using enum BoundKind;
    std::vector<std::string> all;
    for (const Benchmark& benchmark : all_benchmarks()) all.emplace_back(benchmark.key);
    std::vector<Method> table = all_pairs({Fib, Tib, Etib, Otib}, {std::nullopt});
    table.push_back({Fib, SolverKind::Sarsop});
    const std::vector<Method> sarsop = all_pairs({Fib, Tib, Etib}, {SolverKind::Sarsop});
    const std::vector<std::string> large{"grid",    "rocksample-7-8", "k-out-of-n-3", "tag",   "tiger-grid",
                                         "hallway", "hallway2",       "pentagon",     "fourth"};
    return {
        {"bounds", "Bounds table",
         "How tight FIB, TIB, ETIB and OTIB are and what they cost, beside SARSOP's lower bound.", 2, 1200,
         as_in_paper(all, table)},
        {"ctib", "CTIB table", "CTIB beside TIB and ETIB.", 2, 1200,
         as_in_paper(all, all_pairs({Tib, Ctib, Etib}, {std::nullopt}))},
        {"sarsop-small", "SARSOP's times on small models",
         "How long SARSOP takes to converge from each bound.", 20, 3600,
         as_in_paper({"guessing", "tiger", "rocksample-5-3", "k-out-of-n-2", "aloha-30"}, sarsop)},
        {"sarsop-large", "SARSOP's gaps on large models",
         "The gap that SARSOP leaves from each bound, at three time budgets.", 12, 3600,
         as_in_paper(large, sarsop, {600, 1200, 3600})},
        {"curves", "K-out-of-N curves", "SARSOP's two bounds over time on K-out-of-N (2), from each bound.",
         10, 60, as_in_paper({"k-out-of-n-2"}, sarsop)},
        {"discount", "Time against discount",
         "How SARSOP's time to converge grows with the discount, from each bound.", 20, 3600,
         as_in_paper({"tiger", "rocksample-5-3", "k-out-of-n-2"}, sarsop, {},
                     {0.8, 0.9, 0.95, 0.97, 0.98, 0.99})},
    };
}

}  // namespace

std::span<const Preset> all_presets() {
    static const std::vector<Preset> presets = make_presets();
    return presets;
}

const Preset* find_preset(std::string_view key) {
    const auto found = std::ranges::find(all_presets(), key, &Preset::key);
    return found == all_presets().end() ? nullptr : &*found;
}

PresetExperiment scaled_preset(const Preset& preset, double seconds,
                               const std::vector<std::filesystem::path>& folders) {
    PresetExperiment scaled{preset.experiment, {}};
    Experiment& experiment = scaled.experiment;
    experiment.model_folders = folders;
    experiment.settings.limits.timeout_seconds = seconds;
    for (double& budget : experiment.budgets) {
        budget =
            budget == preset.paper_seconds
                ? seconds
                : parse_number(rounded_text(budget * seconds / preset.paper_seconds, 3)).value_or(seconds);
    }
    std::erase_if(experiment.models, [&](const std::string& key) {
        if (find_benchmark(key)->family != nullptr || find_benchmark_file(key, folders)) return false;
        scaled.left_out.push_back(key);
        return true;
    });
    return scaled;
}

}  // namespace boundscope
