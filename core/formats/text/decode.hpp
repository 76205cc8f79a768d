#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <ostream>
#include <stop_token>
#include <string>

namespace boundscope {

/// Turns a file's bytes into plain text. It takes gzip, byte-order marks, UTF-16, UTF-32 and Windows-1252
/// (which covers Latin-1). Throws FileError for what is not text.
std::string decode_text(std::string bytes, const std::stop_token& stop = {}, std::size_t room = SIZE_MAX);

/// UTF-8 with every line end as LF, no-break spaces as spaces, and without a terminal's colour codes.
std::string plain_text(std::string utf8);

/// "-" is standard input. Throws FileError, whose text gives the cause without the path.
/// This and decode_text throw std::bad_alloc for a text of more than `room` bytes.
std::string read_text_file(const std::filesystem::path& path, const std::stop_token& stop = {},
                           std::size_t room = SIZE_MAX);

/// As write_atomically does, and through gzip when the name ends in ".gz".
void write_text_file(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);
void write_text_file(const std::filesystem::path& path, std::string_view text);

}  // namespace boundscope
