#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/formats/text/decode.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope::fuzz {

/// The input as text. Counts of four digits are left out: they make large valid models, which only take time.
inline std::optional<std::string> small_text(const std::uint8_t* data, std::size_t size) {
    try {
        std::string text = decode_text(std::string(reinterpret_cast<const char*>(data), size));
        for (std::size_t at = 0; (at = text.find_first_of("123456789", at)) != std::string::npos;) {
            const std::size_t end = std::min(text.find_first_not_of("0123456789", at), text.size());
            if (end - at >= 4 && end - at <= 7 && (at == 0 || text[at - 1] != '.')) return std::nullopt;
            at = end;
        }
        return text.size() <= 100'000 ? std::optional(text) : std::nullopt;
    } catch (const FileError&) {
        return std::nullopt;
    }
}

}  // namespace boundscope::fuzz
