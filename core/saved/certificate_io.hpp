#pragma once

#include <filesystem>
#include <stop_token>

#include "core/proof/certificate.hpp"

namespace boundscope {

/// Throws FileError.
void save_certificate(const proof::Certificate& certificate, const std::filesystem::path& path);

/// Reads a certificate, and checks it against the model and the objective. Null after a stop. Throws
/// FileError for a file that cannot be read, and proof::Refusal for one that proves nothing, or would not fit
/// in memory.
proof::CertificatePtr verify_certificate(const std::filesystem::path& path, const Pomdp& model,
                                         const Objective& objective, const std::stop_token& stop = {});

}  // namespace boundscope
