#pragma once

#include <fmt/ranges.h>

#include <set>

#include "core/formats/model_file.hpp"
#include "tests/support/checks.hpp"

/// For the tests of PRISM and DRN, which number their states as they like.
namespace boundscope::test {

/// The first, or "no error".
inline std::string error_of(std::string_view text, const ModelChoices& choices = {}) {
    const LoadResult loaded = read_model(text, {{}, {}, false, choices});
    const auto error = std::ranges::find(loaded.diagnostics, Severity::Error, &Diagnostic::severity);
    return loaded.model || error == loaded.diagnostics.end() ? "no error" : describe(*error, "m");
}

inline ModelPtr read_with(std::string_view text, const ModelChoices& choices) {
    if (ModelPtr model = read_model(text, {{}, {}, false, choices}).model) return model;
    throw std::runtime_error(error_of(text, choices));
}

inline Index number_named(const Names& names, std::string_view name) {
    for (Index i = 0; i < names.size(); ++i) {
        if (names[i] == name) return i;
    }
    throw std::runtime_error(fmt::format("there is no {}", name));
}

inline Index state_named(const Pomdp& model, std::string_view name) {
    return number_named(model.states(), name);
}

/// In the order of the alphabet.
inline std::string names_of(const Pomdp& model, const std::vector<Index>& states) {
    std::set<std::string> names;
    for (const Index state : states) names.insert(model.states()[state]);
    return fmt::format("{}", fmt::join(names, " "));
}

/// "x=0 0.25, x=1 0.75", or "not offered".
inline std::string row_text(const Pomdp& model, std::string_view state, std::string_view action) {
    const Index from = state_named(model, state);
    const Index taken = number_named(model.actions(), action);
    if (!model.is_available(from, taken)) return "not offered";
    const SparseView row = model.transition(from, taken);
    std::set<std::string> entries;
    for (std::size_t i = 0; i < row.size(); ++i)
        entries.insert(fmt::format("{} {:.12g}", model.states()[row.indices[i]], row.values[i]));
    return fmt::format("{}", fmt::join(entries, ", "));
}

}  // namespace boundscope::test
