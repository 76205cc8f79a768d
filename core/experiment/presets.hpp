#pragma once

#include "core/experiment/experiment.hpp"

namespace boundscope {

/// One table or figure of the paper's evaluation.
struct Preset {
    std::string_view key;
    std::string_view name;
    std::string_view description;
    /// A solver's time limit here, and in the paper.
    double seconds;
    double paper_seconds;
    Experiment experiment;
};

std::span<const Preset> all_presets();
const Preset* find_preset(std::string_view key);

struct PresetExperiment {
    Experiment experiment;
    /// The benchmarks that are not bundled, and were in none of the folders.
    std::vector<std::string> left_out;
};

/// With its time budgets scaled so that the longest is `seconds`.
PresetExperiment scaled_preset(const Preset& preset, double seconds,
                               const std::vector<std::filesystem::path>& folders);

}  // namespace boundscope
