#include "core/saved/certificate_io.hpp"

#include <fmt/format.h>

#include "core/proof/certificate_file.hpp"
#include "core/proof/check.hpp"
#include "core/support/atomic_file.hpp"
#include "core/support/memory.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

/// Gives up as soon as the file shows itself to be something else, or too large: it may have no end.
std::string certificate_bytes(const std::filesystem::path& path, const std::stop_token& stop) {
    // The bytes are held beside what is made of them, which is larger.
    const std::size_t most_bytes = free_bytes() / 8;
    const auto require_room = [most_bytes](std::uintmax_t size) {
        if (size <= most_bytes) return;
        throw proof::Refusal(
            fmt::format("the certificate is too large: the free memory allows {} MB", most_bytes / megabyte));
    };
    std::string bytes;
    std::error_code error;
    if (const std::uintmax_t size = std::filesystem::file_size(path, error); !error) {
        require_room(size);
        bytes.reserve(size);
    }
    error = read_pieces(path, stop, [&](std::string_view piece) {
        require_room(bytes.size() + piece.size());
        bytes += piece;
        if (!proof::certificate_signature.starts_with(
                std::string_view(bytes).substr(0, proof::certificate_signature.size())))
            throw proof::Refusal("this is not a certificate: its first line is wrong");
    });
    if (error && !stop.stop_requested())
        throw FileError(fmt::format("cannot read {}: {}", path.string(), error.message()));
    return bytes;
}

}  // namespace

void save_certificate(const proof::Certificate& certificate, const std::filesystem::path& path) {
    write_atomically(path, [&](std::ostream& out) { proof::write_certificate(certificate, out); });
}

proof::CertificatePtr verify_certificate(const std::filesystem::path& path, const Pomdp& model,
                                         const Objective& objective, const std::stop_token& stop) {
    proof::CertificatePtr certificate;
    if (const std::string bytes = certificate_bytes(path, stop); !stop.stop_requested())
        certificate = std::make_shared<const proof::Certificate>(proof::read_certificate(bytes));
    Budget budget(stop);
    with_threads(0, [&] {
        if (certificate && !proof::check(model, objective, *certificate, budget)) certificate.reset();
    });
    if (budget.reason() == StopReason::MemoryLimit)
        throw proof::Refusal("the certificate is too large to check in the free memory");
    return certificate;
}

}  // namespace boundscope
