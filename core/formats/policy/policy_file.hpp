#pragma once

#include <filesystem>

#include "core/formats/diagnostic.hpp"
#include "core/model/pomdp.hpp"
#include "core/policy/policy.hpp"

/// APPL's XML ".policy" and pomdp-solve's ".alpha". Both hold rewards, so a cost model's values are negated.
namespace boundscope {

enum class PolicyFormat { Appl, Alpha };

struct PolicyLoadResult {
    /// Null when the file is faulty, or does not fit the model.
    PolicyPtr policy;
    std::vector<Diagnostic> diagnostics;
};

/// The format is told by content.
PolicyLoadResult read_policy(std::string_view text, const Pomdp& model);
PolicyLoadResult load_policy(const std::filesystem::path& path, const Pomdp& model);

void write_policy(const Policy& policy, const Pomdp& model, PolicyFormat format, std::string_view model_name,
                  std::ostream& out);
/// Atomically; as ".alpha" when the name ends so. Throws FileError.
void save_policy(const Policy& policy, const Pomdp& model, std::string_view model_name,
                 const std::filesystem::path& path);

}  // namespace boundscope
