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

/// The format is told by content. A controller comes without values: see evaluate_controller.
PolicyLoadResult read_policy(std::string_view text, const Pomdp& model);
/// "-" is standard input.
PolicyLoadResult load_policy(const std::filesystem::path& path, const Pomdp& model);

/// What a format must be able to hold.
enum class PolicyShape { Vectors, VectorsBySteps, Controller };

PolicyShape shape_of(const Policy& policy);
/// That of a solver's policy.
PolicyShape shape_under(const Objective& objective);
bool can_hold(const PolicyFormat& format, PolicyShape shape);

/// `format` where one is given, and otherwise the one that the name asks for. Where it asks for none, that is
/// APPL's, Boundscope's with a horizon, and JSON for a controller. Throws FileError if it cannot hold the
/// policy.
const PolicyFormat& policy_format_for(PolicyShape shape, const std::filesystem::path& path,
                                      const PolicyFormat* format = nullptr);

/// As write_text_file does, in policy_format_for's format. Under a goal, give the posed model. Returns what
/// the file could not keep. Throws FileError.
std::vector<std::string> save_policy(const Policy& policy, const Pomdp& model, std::string_view model_name,
                                     const std::filesystem::path& path, const PolicyFormat* format = nullptr);

}  // namespace boundscope
