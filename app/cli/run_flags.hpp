#pragma once

#include "app/cli/command.hpp"
#include "core/saved/run_record.hpp"

namespace boundscope::cli {

/// The flags that bounds, solve and experiment share.
void add_run_flags(CLI::App& command, RunSpec& spec, const std::string& precision_help);
void add_solver_flags(CLI::App& command, RunSpec& spec);

void add_init_flag(CLI::App& command, std::string& key);
/// Without a key, the default for the spec's solver.
BoundKind start_named(const std::string& key, const RunSpec& spec, const Pomdp& model);

std::vector<std::string> bound_keys();
std::vector<std::string> solver_keys();
/// The bounds that checked keys name, each once; "all" stands for every one.
std::vector<BoundKind> bounds_named(const std::vector<std::string>& keys);
CLI::Option* add_bound_list(CLI::App& command, const std::string& flag, std::vector<std::string>& keys);

/// Runs with a progress line.
RunResult execute_run(const ModelPtr& model, const RunSpec& spec, const std::stop_token& stop);

/// --trace.
class TraceFlag {
public:
    explicit TraceFlag(CLI::App& command);
    void require_writable() const;
    void write(std::span<const RunRecord> runs) const;

private:
    std::string path_;
};

/// --certificate.
class CertificateFlag {
public:
    explicit CertificateFlag(CLI::App& command);
    bool is_given() const { return !path_.empty(); }
    /// Asks the run for one, if it could be written.
    void prepare(RunSpec& spec) const;
    void write(const RunResult& result, bool says_so) const;

private:
    std::string path_;
};

}  // namespace boundscope::cli
