#pragma once

#include <string>

#include "core/model/belief.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope {

/// Its likeliest states: "left: 0.85, right: 0.15", or "a: 0.5, and 7 more".
std::string summarise_belief(BeliefView belief, const Names& states, std::size_t most,
                             std::string_view separator = ", ");

struct TypedBelief {
    Belief belief;
    /// What is wrong with the text, for the user. Empty when there is a belief.
    std::string problem;
};

/// Takes one probability per state, pairs such as "left: 0.7, right: 0.3", one state, or "uniform".
/// The sum must be 1 within 0.001.
TypedBelief parse_belief(std::string_view text, const Names& states);
/// The same for a command line, where a comma also separates without a blank after it.
TypedBelief parse_belief_argument(std::string_view text, const Names& states);

/// One number for each state, separated by commas or blanks; or pairs such as "goal: 10, pit: -5", where the
/// other states get 0; or nothing, which gives none. Throws std::invalid_argument with the problem, for the
/// user.
std::vector<double> parse_terminal_values(std::string_view text, const Pomdp& model);

}  // namespace boundscope
