#pragma once

#include "core/formats/text/text_table.hpp"
#include "core/policy/controller_reach.hpp"

/// A controller in words, for its graph and its table.
namespace boundscope {

/// All of a node's links to one other.
struct MergedLink {
    Index node = 0;
    std::vector<Index> observations;
};

/// The one with the most observations comes last.
std::vector<MergedLink> merged_links(const Policy& controller, Index node);
std::size_t edge_count(const Policy& controller);
/// For each of a node's merged links: "hear-left", "0-3, 7", "a, b, and 5 more", "otherwise" or "always". Of
/// names such as "x=1,y=2" it leaves out the variables that all of the node's observations agree on.
std::vector<std::string> link_labels(const std::vector<MergedLink>& links, const Pomdp& model,
                                     std::size_t most_letters);

/// "listen", or "north (or wait, where not offered)".
std::string action_text(const NodeAction& action, const Pomdp& model);
bool is_start_node(const Policy& controller, Index node);

/// A row for each node: its number, its action, and where it goes.
TextTable controller_table(const Policy& controller, const Pomdp& model);

}  // namespace boundscope
