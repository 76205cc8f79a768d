#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

/// A text as an edit of another: a list of pieces, each either new text or [offset, length] in the other.
namespace boundscope {

/// Null unless most of `text` is taken from `base`.
nlohmann::ordered_json pieces_of(std::string_view text, std::string_view base);
/// Throws FileError.
std::string text_from(const nlohmann::ordered_json& pieces, std::string_view base);

}  // namespace boundscope
