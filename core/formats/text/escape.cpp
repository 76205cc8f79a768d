#include "core/formats/text/escape.hpp"

#include <initializer_list>
#include <utility>

#include "core/formats/text/words.hpp"

namespace boundscope {
namespace {

using Replacements = std::initializer_list<std::pair<char, std::string_view>>;

/// Control characters become spaces, and those in `backslashed` get a backslash.
std::string escaped(std::string_view text, std::string_view backslashed, Replacements replacements) {
    std::string result;
    for (const char character : text) {
        std::string_view written = is_blank(character) ? " " : std::string_view(&character, 1);
        for (const auto& [special, replacement] : replacements) {
            if (special == character) written = replacement;
        }
        if (backslashed.find(character) != std::string_view::npos) result += '\\';
        result += written;
    }
    return result;
}

}  // namespace

std::string xml_escaped(std::string_view text) {
    return escaped(text, {}, {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}});
}

std::string dot_quoted(std::string_view text) {
    return '"' + escaped(text, "\"\\", {{'\n', "\\n"}, {'&', "&amp;"}}) + '"';
}

std::string shell_quoted(std::string_view text) {
    constexpr std::string_view harmless =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./,+=:";
    if (!text.empty() && text.find_first_not_of(harmless) == std::string_view::npos) return std::string(text);
    return '\'' + escaped(text, {}, {{'\'', "'\\''"}, {'\n', "\n"}, {'\t', "\t"}}) + '\'';
}

std::string latex_escaped(std::string_view text) {
    return escaped(text, "&%$#_{}",
                   {{'\\', "\\textbackslash{}"},
                    {'~', "\\textasciitilde{}"},
                    {'^', "\\textasciicircum{}"},
                    {'<', "\\textless{}"},
                    {'>', "\\textgreater{}"},
                    {'|', "\\textbar{}"},
                    {'[', "{[}"},
                    {'*', "{*}"}});
}

std::string markdown_escaped(std::string_view text) {
    return escaped(text, "\\`*_[]<>|~&$", {});
}

}  // namespace boundscope
