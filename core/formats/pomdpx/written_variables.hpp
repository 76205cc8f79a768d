#pragma once

#include "core/model/pomdp.hpp"

namespace boundscope::pomdpx {

/// The variables that a flat model is written with. A state is a fully observed value and a hidden one; an
/// observation is the same fully observed value and a signal.
struct WrittenVariables {
    /// Throws FileError for a start that POMDPX cannot hold.
    explicit WrittenVariables(const Pomdp& model);

    /// Otherwise the hidden variable is the whole state, and the signal the whole observation.
    bool is_split() const { return visible.size() > 1; }

    Names visible{1};
    Names hidden;
    Names signals;
    Names actions;
    /// What they cannot keep, as sentences for the user.
    std::vector<std::string> losses;
};

}  // namespace boundscope::pomdpx
