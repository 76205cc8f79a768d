#include "core/formats/portable_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <unordered_set>

#include "core/formats/text/decode.hpp"
#include "core/formats/text/words.hpp"

namespace boundscope {
namespace {

bool is_ascii_letter(char character) {
    return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
}

}  // namespace

std::string cassandra_spelling(const std::string& name, char prefix) {
    constexpr std::array<std::string_view, 19> keywords{
        "discount", "values",  "states",   "actions", "observations", "T",     "O",
        "R",        "uniform", "identity", "reward",  "cost",         "start", "include",
        "exclude",  "reset",   "null",     "rewards", "horizon"};
    const auto is_foreign = [](char c) { return !is_ascii_letter(c) && (c < '0' || c > '9') && c != '-'; };
    std::string spelt = name;
    std::erase_if(spelt, continues_character);
    std::ranges::replace_if(spelt, is_foreign, '_');
    if (spelt.empty() || !is_ascii_letter(spelt[0])) spelt.insert(0, 1, prefix);
    if (std::ranges::find(keywords, spelt) != keywords.end()) spelt += '_';
    return spelt;
}

std::string xml_spelling(const std::string& name, char prefix) {
    std::string spelt = plain_text(name);
    std::ranges::replace_if(spelt, is_blank, '_');
    return spelt.empty() || spelt == "*" || spelt == "-" ? prefix + spelt : spelt;
}

PortableNames::PortableNames(const Pomdp& model, Spelling spelling) {
    states = respell(model.states(), "state", spelling);
    actions = respell(model.actions(), "action", spelling);
    observations = respell(model.observations(), "observation", spelling);
}

Names PortableNames::respell(const Names& names, std::string_view noun, Spelling spelling) {
    if (!names.has_labels()) return names;
    std::vector<std::string> spelt;
    std::unordered_set<std::string> taken;
    std::vector<Index> changed;
    for (Index i = 0; i < names.size(); ++i) {
        spelt.push_back(spelling(names[i], noun[0]));
        if (spelt[i] != names[i] || !taken.insert(spelt[i]).second) changed.push_back(i);
    }
    for (const Index i : changed) {
        while (!taken.insert(spelt[i]).second) spelt[i] += fmt::format("_{}", i);
    }
    if (!changed.empty()) {
        losses.push_back(fmt::format("Some {} names were respelt for other tools, such as {} to {}.", noun,
                                     in_quotes(names[changed[0]]), in_quotes(spelt[changed[0]])));
    }
    return Names(std::move(spelt));
}

}  // namespace boundscope
