#pragma once

#include "core/formats/policy/policy_formats.hpp"

/// Other tools' policies that are not read. Each is refused by its name, and not taken for a faulty ".alpha".
namespace boundscope {

bool looks_like_zmdp(std::string_view text);
PolicyPtr refuse_zmdp(ReadContext& context, const Pomdp& model);

/// pomdp-solve's ".pg". Its lines could pass for vectors, on a model with one state more than observations.
bool looks_like_graph(std::string_view text);
PolicyPtr refuse_graph(ReadContext& context, const Pomdp& model);

}  // namespace boundscope
