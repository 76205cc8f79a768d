#pragma once

#include "core/solvers/flow/refit.hpp"

namespace boundscope::flow {

/// Finds ways that no change of one node would.
///
/// Episodes are backed up from their end, which makes a chain of nodes at once. A new way still loses to the
/// usual one until it has been fitted, and that takes mass. So some beliefs of episodes that follow the upper
/// bound become outposts, which send a little for a while.
class Scouts {
public:
    void explore(const Round& round);

private:
    struct Stop {
        Patch belief;
        /// The best that the index has.
        Index node = 0;
        Index action = 0;
    };

    static std::vector<Stop> simulate(const Round& round, bool is_optimistic);
    /// Returns the best node for the stop, which is new if that gains more than is typical.
    Index back_up(const Round& round, const Stop& stop, std::span<const Index> chain);
    void add_outpost(const Round& round, const Stop& stop, Index node);

    float typical_gain_ = 0.0F;
    float typical_gap_ = 0.0F;
    std::size_t outposts_made_ = 0;
};

}  // namespace boundscope::flow
