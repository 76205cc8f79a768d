#pragma once

#include "core/formats/policy/policy_formats.hpp"

/// APPL's ".policy": XML, with a set of vectors for each value of the fully observed variables.
namespace boundscope {

PolicyPtr read_appl_policy(ReadContext& context, const Pomdp& model);
/// In the shape that APPL gives the model's own file.
void write_appl_policy(const Policy& policy, const Pomdp& model, std::string_view model_name,
                       std::ostream& out);

}  // namespace boundscope
