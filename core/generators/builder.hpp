#pragma once

#include <functional>
#include <map>
#include <string>

#include "core/model/pomdp.hpp"

namespace boundscope {

/// Probabilities by index. Adding to an entry twice sums them.
using Chances = std::map<Index, double>;

/// A model as its rules, from which the tables are filled.
struct ModelRules {
    std::vector<std::string> states;
    std::vector<std::string> actions;
    std::vector<std::string> observations;
    /// Normalised when built.
    Chances start;
    std::function<Chances(Index state, Index action)> transition;
    std::function<Chances(Index action, Index next)> emission;
    /// Its expectation over the next state is taken.
    std::function<double(Index state, Index action, Index next)> reward;
    std::optional<StateMap> map;
};

PomdpParts tabulate(const ModelRules& rules);

/// "prefix0", "prefix1", ..., from `first` on.
std::vector<std::string> numbered_names(std::string_view prefix, Index count, Index first = 0);

}  // namespace boundscope
