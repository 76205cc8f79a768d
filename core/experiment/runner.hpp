#pragma once

#include <functional>
#include <stop_token>

#include "core/experiment/experiment.hpp"

namespace boundscope {

struct ExperimentListener {
    /// Before each run that is not in the file yet; `done` and `total` count this shard's runs.
    std::function<void(const ExperimentRow& run, std::size_t done, std::size_t total)> on_begin;
    /// After each run has been saved, with all rows of the file.
    std::function<void(const ExperimentRow& run, const std::vector<ExperimentRow>& rows)> on_row;
};

/// Runs what the results file does not hold yet, and saves it after each run. A run that failed before is
/// tried again; one that is stopped is not saved. Returns all rows of the file.
///
/// Throws FileError when the file cannot be written, holds something else, or has these runs with other
/// settings; and std::invalid_argument as cases_of does.
std::vector<ExperimentRow> run_experiment(const Experiment& experiment, const std::filesystem::path& results,
                                          Shard shard = {}, const std::stop_token& stop = {},
                                          const ExperimentListener& listener = {});

}  // namespace boundscope
