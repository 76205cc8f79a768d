#pragma once

#include "core/model/pomdp.hpp"
#include "core/policy/policy_graph.hpp"

/// Graphs in Graphviz's language.
namespace boundscope {

/// A start has a double border, and a node whose successors were cut short a dashed one.
std::string policy_dot(const PolicyGraph& graph, const Pomdp& model);

/// The links between two nodes are one edge, whose label lists their observations.
std::string controller_dot(const Policy& controller, const Pomdp& model);

/// The transitions of one action, or of all.
std::string transitions_dot(const PomdpParts& parts, std::optional<Index> action);

}  // namespace boundscope
