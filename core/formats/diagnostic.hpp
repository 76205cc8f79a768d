#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace boundscope {

enum class Severity { Error, Warning, Note };

/// What a diagnostic is about. Code tells diagnostics apart by this, and never by their words.
enum class DiagnosticKind {
    /// What the text says, or how, where no kind below fits.
    Content,
    /// The file is missing or damaged, or of a sort that is not read.
    Unreadable,
    /// A state, action, observation, variable or value that was not declared.
    UnknownName,
    /// A word that should be a finite number.
    Number,
    /// A row, or the start, that is not quite a distribution.
    Probabilities,
    /// The discount is missing or 1, or no property is chosen. An objective from elsewhere settles it.
    NeedsDiscount,
    /// Past a limit, or past the memory that is free.
    TooLarge,
    /// A policy for another model.
    Misfit,
    /// What a written file could not keep.
    Loss,
    /// A PRISM constant whose value is missing or wrong.
    Constant,
    /// The property that was chosen, or the properties file. The message has the place in that text.
    Property,
    /// All rewards are 0, which does not matter to a probability.
    NoRewards,
};

struct Diagnostic {
    Severity severity = Severity::Error;
    /// From 1; the column counts characters. Both are 0 for what has no place in the text.
    std::size_t line = 0;
    std::size_t column = 0;
    std::string message;
    /// What to do about it. May be empty.
    std::string suggestion;
    DiagnosticKind kind = DiagnosticKind::Content;
};

std::string_view name_of(Severity severity);

/// The message, followed by the suggestion.
std::string explanation_of(const Diagnostic& diagnostic);

/// "file:line:column: error: ...".
std::string describe(const Diagnostic& diagnostic, std::string_view file);

}  // namespace boundscope
