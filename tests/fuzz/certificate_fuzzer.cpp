#include <zlib.h>

#include <cstdlib>

#include "core/formats/model_file.hpp"
#include "core/proof/certificate_file.hpp"
#include "core/proof/check.hpp"

/// Any bytes are refused, or claim something true of Tiger, whose optimum is 19.3713.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace boundscope;
    static const ModelPtr tiger =
        read_model(
            "values: reward states: 2 actions: 3 observations: 2 T: * uniform T: 0 identity O: * uniform "
            "O: 0 0.85 0.15 0.15 0.85 R: 0:*:*:* -1 R: 1:*:*:* 10 R: 2:*:*:* 10 R: 1:0:*:* -100 R: 2:1:*:* "
            "-100")
            .model;

    // With a wrong checksum, no input would reach the checker.
    std::string bytes(reinterpret_cast<const char*>(data), size - std::min<std::size_t>(size, 4));
    const auto checksum = static_cast<std::uint32_t>(crc32_z(0, data, bytes.size()));
    bytes.append(reinterpret_cast<const char*>(&checksum), sizeof(checksum));
    try {
        const proof::Certificate certificate = proof::read_certificate(bytes);
        static Budget budget;
        if (proof::check(*tiger, Objective::discounted(0.95), certificate, budget) &&
            !(certificate.lower <= 19.37137 && certificate.upper >= 19.37136)) {
            std::abort();
        }
    } catch (const proof::Refusal&) {
        return 0;
    }
    return 0;
}
