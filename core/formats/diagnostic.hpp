#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace boundscope {

enum class Severity { Error, Warning, Note };

struct Diagnostic {
    Severity severity = Severity::Error;
    /// From 1; the column counts characters. Both are 0 for a file that could not be read at all.
    std::size_t line = 0;
    std::size_t column = 0;
    std::string message;
    /// What to do about it. May be empty.
    std::string suggestion;
};

std::string_view name_of(Severity severity);

/// The message, followed by the suggestion.
std::string explanation_of(const Diagnostic& diagnostic);

/// "file:line:column: error: ...".
std::string describe(const Diagnostic& diagnostic, std::string_view file);

}  // namespace boundscope
