#pragma once

#include "core/formats/policy/policy_formats.hpp"

/// Policies that are not read. Each is refused by its name, and not taken for a faulty ".alpha".
namespace boundscope {

bool looks_like_zmdp(std::string_view text);
PolicyPtr refuse_zmdp(ReadContext& context, const Pomdp& model);

bool looks_like_dot(std::string_view text);
PolicyPtr refuse_dot(ReadContext& context, const Pomdp& model);

}  // namespace boundscope
