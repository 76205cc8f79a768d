#include "core/formats/portable_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <unordered_set>

#include "core/formats/text/words.hpp"

namespace boundscope {
namespace {

bool is_ascii_letter(char character) {
    return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
}

std::string portable_spelling(std::string name, char prefix) {
    constexpr std::array<std::string_view, 18> keywords{
        "discount", "values", "states", "actions", "observations", "T",       "O",     "R",    "uniform",
        "identity", "reward", "cost",   "start",   "include",      "exclude", "reset", "null", "rewards"};
    const auto is_foreign = [](char c) { return !is_ascii_letter(c) && (c < '0' || c > '9') && c != '-'; };
    std::ranges::replace_if(name, is_foreign, '_');
    if (name.empty() || !is_ascii_letter(name[0])) name.insert(0, 1, prefix);
    if (std::ranges::find(keywords, name) != keywords.end()) name += '_';
    return name;
}

}  // namespace

PortableNames::PortableNames(const Pomdp& model, bool numbered_with_prefix) {
    states = respell(model.states(), "state", numbered_with_prefix);
    actions = respell(model.actions(), "action", numbered_with_prefix);
    observations = respell(model.observations(), "observation", numbered_with_prefix);
}

std::vector<std::string> PortableNames::respell(const Names& names, std::string_view noun,
                                                bool numbered_with_prefix) {
    std::vector<std::string> spelt;
    std::unordered_set<std::string> taken;
    bool has_respelt = false;
    for (Index i = 0; i < names.size(); ++i) {
        if (!names.has_labels()) {
            spelt.push_back(numbered_with_prefix ? noun[0] + names[i] : names[i]);
            continue;
        }
        std::string name = portable_spelling(names[i], noun[0]);
        while (!taken.insert(name).second) name += fmt::format("_{}", i);
        if (name != names[i] && !std::exchange(has_respelt, true)) {
            losses.push_back(fmt::format("Some {} names were respelt for other tools, such as {} to {}.",
                                         noun, in_quotes(names[i]), in_quotes(name)));
        }
        spelt.push_back(std::move(name));
    }
    return spelt;
}

}  // namespace boundscope
