#include "core/formats/diagnostic.hpp"

#include <fmt/format.h>

namespace boundscope {

std::string_view name_of(Severity severity) {
    if (severity == Severity::Error) return "error";
    return severity == Severity::Warning ? "warning" : "note";
}

std::string explanation_of(const Diagnostic& diagnostic) {
    return diagnostic.suggestion.empty()
               ? diagnostic.message
               : fmt::format("{}{} {}", diagnostic.message, diagnostic.message.ends_with('.') ? "" : ".",
                             diagnostic.suggestion);
}

std::string describe(const Diagnostic& diagnostic, std::string_view file) {
    const std::string place =
        diagnostic.line == 0 ? "" : fmt::format(":{}:{}", diagnostic.line, diagnostic.column);
    return fmt::format("{}{}: {}: {}", file, place, name_of(diagnostic.severity), explanation_of(diagnostic));
}

}  // namespace boundscope
