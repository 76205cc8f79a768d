#pragma once

#include "core/goals/upper/relaxation.hpp"
#include "core/support/budget.hpp"
#include "core/support/lists.hpp"

namespace boundscope::goals {

/// The largest sets of vertices within which free choices can stay, and get everywhere, for ever. Sweeps from
/// above stall in them: each vertex is held up by the others.
struct EndComponents {
    Lists<Index> members;
    /// By choice: whether it is free, and stays within its vertex's component.
    std::vector<bool> is_inside;
};

/// None if the budget ends.
EndComponents end_components(const Relaxation& relaxation, Budget& budget);

/// What a component may be worth besides its choices that leave it.
struct Leaks {
    /// At least what staying for ever is worth.
    double constant = 0.0;
    std::vector<Index> vertices;
};

/// Makes the first member of each component stand for all. Its choices are those that leave the component,
/// and its leaks. `stand_ins` says for each vertex which stands for it, and is kept up to date.
Relaxation collapsed(const Relaxation& relaxation, const EndComponents& components,
                     std::span<const Leaks> leaks, std::vector<Index>& stand_ins);

}  // namespace boundscope::goals
