#pragma once

#include <cstdint>
#include <stop_token>
#include <string>
#include <string_view>

namespace boundscope {

bool is_gzip(std::string_view bytes);

/// Throws FileError for damaged data, and for more text than the limit, before allocating it.
std::string gunzip(std::string_view bytes, const std::stop_token& stop, std::size_t room = SIZE_MAX);

std::string gzip(std::string_view text);

}  // namespace boundscope
