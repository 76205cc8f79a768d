#pragma once

#include "core/model/pomdp.hpp"
#include "core/policy/policy.hpp"

/// Where a controller can be, in a model.
namespace boundscope {

struct NodeAndState {
    Index node = 0;
    Index state = 0;
};

/// Each start belief's node, with each of its states.
std::vector<NodeAndState> start_pairs(const Pomdp& model, const Policy& controller);

struct ControllerReach {
    /// By node, and ascending: the states in which it can be entered, and what can be observed after it.
    std::vector<std::vector<Index>> states;
    std::vector<std::vector<Index>> observations;
};

/// What to do at an observation for which a node has no link.
enum class MissingLink { Stay, GiveUp };

/// All that can follow the `roots` before the episode ends. Nothing if that is more than `most_pairs`.
std::optional<ControllerReach> reach_of(const Pomdp& model, const Policy& controller,
                                        std::span<const NodeAndState> roots, MissingLink missing,
                                        std::size_t most_pairs = SIZE_MAX);

/// Without the nodes and links that no episode uses, and numbered breadth first from the start. It has no
/// values.
Policy trimmed(const Pomdp& model, const Policy& controller);

/// What a node really does, in a model whose actions are not always available.
struct NodeAction {
    struct Substitute {
        Index observation = 0;
        Index action = 0;
    };

    Index action = 0;
    /// For a node that is entered under observations which offer its action, and under some which do not.
    std::vector<Substitute> substitutes = {};
};

std::vector<NodeAction> node_actions(const Pomdp& model, const Policy& controller);

}  // namespace boundscope
