#pragma once

#include <string>

#include "core/run/run_spec.hpp"

/// What Krale et al. (2025) print for their benchmarks, at discount 0.95 and on their own hardware.
/// Whatever shows these must label them as the paper's.
namespace boundscope {

inline constexpr double paper_discount = 0.95;

/// The benchmark that a bundled name or a file's name stands for; otherwise empty.
std::string benchmark_key_of(std::string_view model);

/// As printed, or empty. `quantity` is "value", "time", "lower", "gap-600", "gap-1200" or "gap-3600".
std::string paper_figure(std::string_view benchmark, BoundKind bound, std::optional<SolverKind> solver,
                         std::string_view quantity);
/// `set` is "one-step" or "two-step".
std::string paper_belief_count(std::string_view benchmark, std::string_view set);

/// Whether a model has the benchmark's sizes. A file may share a name with one and be another model.
bool has_benchmark_size(std::string_view benchmark, std::size_t states, std::size_t actions);

}  // namespace boundscope
