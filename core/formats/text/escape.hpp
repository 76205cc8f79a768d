#pragma once

#include <string>
#include <string_view>

/// Keeps people's text as text in what is written for other programs.
namespace boundscope {

std::string xml_escaped(std::string_view text);
/// With its quotes.
std::string dot_quoted(std::string_view text);
/// One word for a POSIX shell.
std::string shell_quoted(std::string_view text);
std::string latex_escaped(std::string_view text);
std::string markdown_escaped(std::string_view text);

}  // namespace boundscope
