#pragma once

#include "core/formats/policy/policy_formats.hpp"

namespace boundscope {

/// Boundscope's own format, and the only one that holds a policy for each number of steps to go.
/// docs/formats.md has the layout.
bool looks_like_steps_policy(std::string_view text);
PolicyPtr read_steps_policy(ReadContext& context, const Pomdp& model);
void write_steps_policy(const Policy& policy, const Pomdp& model, std::string_view model_name,
                        std::ostream& out);

}  // namespace boundscope
