#pragma once

#include <string>
#include <vector>

#include "core/model/pomdp.hpp"

namespace boundscope {

/// The names that a writer uses. Other tools take only ASCII letters, digits, '_' and '-', after a letter,
/// and no keyword, so other names are respelt.
class PortableNames {
public:
    /// `numbered_with_prefix` spells counted items "s0", "a0" and "o0", as POMDPX does.
    PortableNames(const Pomdp& model, bool numbered_with_prefix);

    std::vector<std::string> states;
    std::vector<std::string> actions;
    std::vector<std::string> observations;
    /// A sentence for each list that had to be respelt.
    std::vector<std::string> losses;

private:
    std::vector<std::string> respell(const Names& names, std::string_view noun, bool numbered_with_prefix);
};

}  // namespace boundscope
