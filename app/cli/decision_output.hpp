#pragma once

#include "app/cli/command.hpp"
#include "core/formats/policy/policy_file.hpp"
#include "core/run/run_result.hpp"

/// What the commands print and write about policies.
namespace boundscope::cli {

/// A reward in the file's terms. An infinite one is "inf" or "-inf".
Json reward_json(const Pomdp& model, double reward);

/// Exits now, if such a policy could not be written after a long run.
void require_policy_writable(PolicyShape shape, const std::string& path, const PolicyFormat* format);
/// Prints what the file could not keep.
void write_policy(const Policy& policy, const Pomdp& model, const std::string& model_name,
                  const std::string& path, const PolicyFormat* format, bool says_so);

/// Each action's interval at the start of a solver's run. It does nothing where there are several starts.
void add_first_actions(const RunResult& result, Json& json);
void print_first_actions(const RunResult& result);

}  // namespace boundscope::cli
