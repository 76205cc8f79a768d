#pragma once

#include "core/formats/policy/policy_formats.hpp"

/// pomdp-solve's ".pg": on each line a node's number, its action, and for each observation the next node, or
/// X for none. It does not say where to start.
namespace boundscope {

/// By the first line alone, so that a fault further on is reported as one. Its lines could pass for vectors,
/// on a model with one state more than observations.
bool looks_like_pg(std::string_view text);
PolicyPtr read_pg(ReadContext& context, const Pomdp& model);
/// The start comes first.
void write_pg(const Policy& policy, const Pomdp& model, std::string_view model_name, std::ostream& out);
std::vector<std::string> pg_losses(const Policy& policy, const Pomdp& model);

}  // namespace boundscope
