#include "core/formats/text/decode.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>
#include <optional>
#include <sstream>

#include "core/formats/limits.hpp"
#include "core/formats/text/gzip.hpp"
#include "core/support/atomic_file.hpp"
#include "core/support/memory.hpp"

namespace boundscope {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
    iconv_t handle = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(handle) == -1) return std::nullopt;
    const std::unique_ptr<void, decltype(&iconv_close)> cleanup(handle, iconv_close);
    std::string text;
    std::array<char, 16384> piece{};
    char* in = bytes.data();
    for (std::size_t in_left = bytes.size(); in_left > 0;) {
        char* out = piece.data();
        std::size_t out_left = piece.size();
        const bool has_stopped =
            iconv(handle, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
        if (has_stopped && errno != E2BIG) return std::nullopt;
        text.append(piece.data(), out);
    }
    return text;
}

/// Without a mark, UTF-16 shows as a zero in every other byte.
const char* wide_encoding(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
    if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
    if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
    if (bytes.size() < 4 || (bytes[0] == 0) == (bytes[1] == 0) || (bytes[2] == 0) == (bytes[3] == 0))
        return nullptr;
    return bytes[1] == 0 ? "UTF-16LE" : "UTF-16BE";
}

bool is_ascii(std::string_view bytes) {
    unsigned char all_bits = 0;
    for (const char byte : bytes) all_bits |= static_cast<unsigned char>(byte);
    return all_bits < 0x80U;
}

void require_text(std::string_view text) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 7> signatures{{
        {"\x89PNG", "a PNG image"},
        {"\xFF\xD8\xFF", "a JPEG image"},
        {"%PDF", "a PDF document"},
        {"PK\x03\x04", "a zip archive or an office document"},
        {"BZh9", "a bzip2 archive"},
        {"\xFD"
         "7zXZ",
         "an xz archive"},
        {"version https://git-lfs", "a Git LFS pointer to a file that was not downloaded"},
    }};
    for (const auto& [signature, kind] : signatures) {
        if (text.starts_with(signature))
            throw FileError(fmt::format("this is {}, not text that can be read", kind));
    }
    const std::size_t nul = text.find('\0');
    if (nul == std::string_view::npos) return;
    throw FileError(fmt::format("this is binary data, not text: line {} has a NUL byte",
                                1 + std::ranges::count(text.substr(0, nul), '\n')));
}

/// Of the code for a terminal's colour that the text begins with, such as "ESC[1;32m". 0 without one.
std::size_t colour_code_length(std::string_view text) {
    if (!text.starts_with("\033[")) return 0;
    const std::size_t end = text.find_first_not_of("0123456789;", 2);
    return end != std::string_view::npos && (text[end] == 'm' || text[end] == 'K') ? end + 1 : 0;
}

std::string read_bytes(const std::filesystem::path& path, const std::stop_token& stop, std::size_t room) {
    std::error_code error;
    const bool is_named = path != "-";
    if (is_named && std::filesystem::is_directory(path, error))
        throw FileError("this is a folder, not a file");
    const std::size_t most = std::min(limits::text_bytes, free_bytes() / 3);
    const auto too_large = [] {
        return FileError("the file is too large; the limit is 2 GB, or a third of free memory");
    };
    const std::uintmax_t size = is_named ? std::filesystem::file_size(path, error) : 0;
    if (!error && size > most) throw too_large();
    if (!error && size > room) throw std::bad_alloc();
    std::string bytes;
    if (!error) bytes.reserve(size);
    error = read_pieces(path, stop, [&](std::string_view piece) {
        bytes += piece;
        if (bytes.size() > most) throw too_large();
        if (bytes.size() > room) throw std::bad_alloc();
    });
    if (error) throw FileError("the file cannot be read: " + error.message());
    return bytes;
}

}  // namespace

std::string plain_text(std::string utf8) {
    if (utf8.find('\r') == std::string::npos && utf8.find('\033') == std::string::npos && is_ascii(utf8))
        return utf8;
    constexpr std::array<std::pair<std::string_view, std::string_view>, 13> replacements{{
        {"\r\r\n", "\n"},
        {"\r\n", "\n"},
        {"\r", "\n"},
        {"\u0085", "\n"},
        {"\u2028", "\n"},
        {"\u2029", "\n"},
        {"\u00A0", " "},
        {"\u2007", " "},
        {"\u2009", " "},
        {"\u202F", " "},
        {"\u3000", " "},
        {"\uFEFF", ""},
        {"\u200B", ""},
    }};
    std::size_t kept = 0;
    for (std::size_t at = 0; at < utf8.size();) {
        const std::string_view rest = std::string_view(utf8).substr(at);
        if (const std::size_t length = colour_code_length(rest)) {
            at += length;
            continue;
        }
        const bool is_ordinary = rest[0] != '\r' && static_cast<unsigned char>(rest[0]) < 0xC0U;
        const auto* found =
            is_ordinary ? replacements.end() : std::ranges::find_if(replacements, [&](const auto& pair) {
                return rest.starts_with(pair.first);
            });
        if (found == replacements.end()) {
            utf8[kept++] = utf8[at++];
            continue;
        }
        at += found->first.size();
        for (const char character : found->second) utf8[kept++] = character;
    }
    utf8.resize(kept);
    return utf8;
}

std::string decode_text(std::string bytes, const std::stop_token& stop, std::size_t room) {
    if (is_gzip(bytes)) bytes = gunzip(bytes, stop, room);
    if (const char* encoding = wide_encoding(bytes)) {
        std::optional<std::string> text = to_utf8(bytes, encoding);
        if (!text) throw FileError(fmt::format("this is binary data, or {} text that is damaged", encoding));
        bytes = std::move(*text);
    }
    require_text(bytes);
    if (is_ascii(bytes)) return plain_text(std::move(bytes));
    if (bytes.starts_with("\uFEFF")) bytes.erase(0, 3);
    // The choice of code page can change only how names and comments look, never the model.
    for (const char* encoding : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"}) {
        if (std::optional<std::string> text = to_utf8(bytes, encoding)) return plain_text(std::move(*text));
    }
    throw FileError("the text's encoding is not known; save it as UTF-8");
}

std::string read_text_file(const std::filesystem::path& path, const std::stop_token& stop, std::size_t room) {
    return decode_text(read_bytes(path, stop, room), stop, room);
}

void write_text_file(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write) {
    if (path.extension() != ".gz") return write_atomically(path, write);
    std::ostringstream text;
    text.imbue(std::locale::classic());
    write(text);
    if (!text) throw std::bad_alloc();
    write_atomically(path, gzip(text.view()));
}

void write_text_file(const std::filesystem::path& path, std::string_view text) {
    write_text_file(path, [text](std::ostream& out) { out << text; });
}

}  // namespace boundscope
