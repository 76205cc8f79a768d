#pragma once

#include "core/formats/policy/policy_formats.hpp"

/// A controller with the names of its actions and observations. docs/decisions.md has the layout.
namespace boundscope {

bool looks_like_controller_json(std::string_view text);
PolicyPtr read_controller_json(ReadContext& context, const Pomdp& model);
void write_controller_json(const Policy& policy, const Pomdp& model, std::string_view model_name,
                           std::ostream& out);

}  // namespace boundscope
