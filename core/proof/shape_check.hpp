#pragma once

#include "core/proof/certificate.hpp"

namespace boundscope::proof {

/// Checks that the certificate is about a model of these sizes and this objective, that all it refers to
/// exists, and that no sum of its numbers can overflow. Throws Refusal.
void check_shape(const Pomdp& model, const Objective& objective, const Certificate& certificate);

}  // namespace boundscope::proof
