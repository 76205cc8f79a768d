#pragma once

#include <filesystem>

#include "core/formats/policy/policy_formats.hpp"

/// Policy files hold rewards, so a cost model's values are negated.
namespace boundscope {

struct PolicyLoadResult {
    /// Null when the file is faulty, or does not fit the model.
    PolicyPtr policy;
    std::vector<Diagnostic> diagnostics;
};

/// The format is told by content.
PolicyLoadResult read_policy(std::string_view text, const Pomdp& model);
/// "-" is standard input.
PolicyLoadResult load_policy(const std::filesystem::path& path, const Pomdp& model);

/// As write_text_file does. Without a `format`, in the one that the name asks for, unless the
/// policy has a horizon and that cannot hold it. Throws FileError.
void save_policy(const Policy& policy, const Pomdp& model, std::string_view model_name,
                 const std::filesystem::path& path, const PolicyFormat* format = nullptr);

}  // namespace boundscope
