#pragma once

#include <string>
#include <vector>

#include "core/model/pomdp.hpp"

namespace boundscope {

/// Turns a name into one that a format can hold. `prefix` is 's', 'a' or 'o'.
using Spelling = std::string (*)(const std::string& name, char prefix);

/// For other tools' Cassandra readers: ASCII letters, digits, '_' and '-', after a letter, and no keyword.
std::string cassandra_spelling(const std::string& name, char prefix);
/// For POMDPX: anything without blanks that is not a wildcard.
std::string xml_spelling(const std::string& name, char prefix);

/// The names that a writer uses. They differ from each other, and those that can stay do.
class PortableNames {
public:
    PortableNames(const Pomdp& model, Spelling spelling);

    Names states;
    Names actions;
    Names observations;
    /// A sentence for each list that had to be respelt.
    std::vector<std::string> losses;

private:
    Names respell(const Names& names, std::string_view noun, Spelling spelling);
};

}  // namespace boundscope
