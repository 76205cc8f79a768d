#pragma once

#include "core/formats/policy/policy_formats.hpp"

/// pomdp-solve's ".alpha": for each vector, its action's number and then a line of values.
namespace boundscope {

PolicyPtr read_alpha_policy(ReadContext& context, const Pomdp& model);
void write_alpha_policy(const Policy& policy, const Pomdp& model, std::string_view model_name,
                        std::ostream& out);

}  // namespace boundscope
