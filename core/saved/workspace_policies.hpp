#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "core/policy/policy.hpp"

/// A policy in a workspace. Its shape is JSON. Its values, of which there can be millions, are little-endian
/// IEEE doubles in a block of their own. One with a horizon is a list of such, for 1 step to go and up.
namespace boundscope {

/// Appends its values to `numbers`.
nlohmann::ordered_json policy_json(const Policy& policy, std::string& numbers);
/// Takes its values off the front of `numbers`. Throws FileError.
PolicyPtr policy_from(const nlohmann::ordered_json& json, std::string_view& numbers);

}  // namespace boundscope
