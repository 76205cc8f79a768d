#include "app/cli/run_flags.hpp"

#include <fmt/format.h>

#include "app/cli/model_flags.hpp"
#include "app/cli/progress_line.hpp"
#include "core/run/default_start.hpp"
#include "core/run/run.hpp"
#include "core/saved/certificate_io.hpp"
#include "core/saved/trace.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope::cli {

void add_run_flags(CLI::App& command, RunSpec& spec, const std::string& precision_help) {
    constexpr std::uint64_t huge = std::numeric_limits<std::int64_t>::max();
    command.add_option("--precision", spec.precision, precision_help)
        ->check(positive_number())
        ->type_name("E");
    command
        .add_option("--timeout", spec.limits.timeout_seconds, "Time limit, counted from the end of loading")
        ->check(positive_number())
        ->type_name("SECONDS");
    command.add_option("--memory", spec.limits.memory_megabytes, "Memory limit")
        ->check(whole_number(1, huge))
        ->type_name("MB");
    command
        .add_option("--max-iterations", spec.limits.max_iterations,
                    "Sweeps of a bound, or trials or rounds of a solver")
        ->check(whole_number(0, huge))
        ->type_name("N");
    command.add_option("--threads", spec.threads, "The default is every core")
        ->check(whole_number(1, 65536))
        ->type_name("N");
    command.add_option("--seed", spec.seed, "For a solver's random choices")
        ->check(whole_number(0, huge))
        ->type_name("N");
    command
        .add_option_function<std::string>(
            "--lp",
            [&spec](const std::string& key) { spec.lp = key == "glpk" ? LpEngine::Glpk : LpEngine::Auto; },
            "glpk leaves every linear program to GLPK")
        ->check(CLI::IsMember({"auto", "glpk"}));
}

void add_init_flag(CLI::App& command, std::string& key) {
    command
        .add_option("--init", key,
                    "The bound to start from (default fib; where that is slow, Refine starts from qmdp and "
                    "catches up)")
        ->transform(CLI::IsMember(bound_keys(), CLI::ignore_case));
}

BoundKind start_named(const std::string& key, const RunSpec& spec, const Pomdp& model) {
    return key.empty() ? default_start(spec, model) : *bound_from_key(key);
}

void add_solver_flags(CLI::App& command, RunSpec& spec) {
    command
        .add_option_function<std::string>(
            "--init-points",
            [&spec](const std::string& key) {
                spec.init_points = key == "all" ? InitPoints::All : InitPoints::Corners;
            },
            "Take the starting bound at the unit beliefs (default), or at all one-step beliefs")
        ->check(CLI::IsMember({"corners", "all"}));
    command.add_flag("--absolute", spec.absolute, "The precision is a difference of values, as in APPL");
}

std::vector<std::string> bound_keys() {
    std::vector<std::string> keys;
    for (const BoundInfo& info : all_bounds()) keys.emplace_back(info.key);
    return keys;
}

std::vector<std::string> solver_keys() {
    std::vector<std::string> keys;
    for (const SolverInfo& info : all_solvers()) keys.emplace_back(info.key);
    return keys;
}

std::vector<BoundKind> bounds_named(const std::vector<std::string>& keys) {
    std::vector<BoundKind> kinds;
    for (const std::string& key : keys) {
        for (const BoundInfo& info : all_bounds()) {
            if ((key == "all" || key == info.key) && std::ranges::count(kinds, info.kind) == 0)
                kinds.push_back(info.kind);
        }
    }
    return kinds;
}

CLI::Option* add_bound_list(CLI::App& command, const std::string& flag, std::vector<std::string>& keys) {
    std::vector<std::string> allowed = bound_keys();
    allowed.emplace_back("all");
    return command.add_option(flag, keys, "Separated by commas")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->transform(CLI::IsMember(allowed, CLI::ignore_case))
        ->capture_default_str();
}

RunResult execute_run(const ModelPtr& model, const RunSpec& spec, const std::stop_token& stop) {
    ProgressLine line;
    return Run(model, spec).execute(stop, [&](const Progress& progress) {
        line.show(progress, model->values());
    });
}

TraceFlag::TraceFlag(CLI::App& command) {
    command.add_option("--trace", path_, "Write the bounds over time")
        ->check(output_file())
        ->type_name("CSV");
}

void TraceFlag::require_writable() const {
    if (!path_.empty()) boundscope::require_writable(path_);
}

void TraceFlag::write(std::span<const RunRecord> runs) const {
    if (!path_.empty()) write_atomically(path_, trace_text(runs));
}

CertificateFlag::CertificateFlag(CLI::App& command) {
    command.add_option("--certificate", path_, "Write a proof of the result, for 'verify'")
        ->check(output_file())
        ->type_name("FILE");
}

void CertificateFlag::prepare(RunSpec& spec) const {
    spec.proves = is_given();
    if (is_given()) require_writable(path_);
}

void CertificateFlag::write(const RunResult& result, bool says_so) const {
    if (!is_given()) return;
    if (!result.certificate) {
        return print_diagnostics(
            {{Severity::Warning, 0, 0, "not written, since an infinite value has no certificate", {}}},
            output_name(path_));
    }
    save_certificate(*result.certificate, path_);
    if (says_so) fmt::print("Wrote the certificate to {}\n", output_name(path_));
}

}  // namespace boundscope::cli
