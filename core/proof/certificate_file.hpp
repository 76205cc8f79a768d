#pragma once

#include <ostream>
#include <string_view>

#include "core/proof/certificate.hpp"

namespace boundscope::proof {

/// How every certificate file begins. The version follows, and then a line break.
inline constexpr std::string_view certificate_signature = "boundscope certificate ";

void write_certificate(const Certificate& certificate, std::ostream& out);

/// Throws Refusal for bytes that are no certificate. Whether it proves anything is for `check` to say.
Certificate read_certificate(std::string_view bytes);

}  // namespace boundscope::proof
