#pragma once

#include "core/experiment/experiment.hpp"

/// An experiment's results as CSV, with a row per run. Faults throw FileError.
namespace boundscope {

std::string results_text(const std::vector<ExperimentRow>& rows);
std::vector<ExperimentRow> parse_results(std::string_view text);

void save_results(const std::filesystem::path& path, const std::vector<ExperimentRow>& rows);
std::vector<ExperimentRow> load_results(const std::filesystem::path& path);

/// In the experiment's order, and each run once. Runs that differ in their settings are refused.
std::vector<ExperimentRow> merge_results(const std::vector<std::filesystem::path>& paths);

}  // namespace boundscope
