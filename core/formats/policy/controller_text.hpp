#pragma once

#include "core/formats/text/text_table.hpp"
#include "core/policy/controller_reach.hpp"

/// A controller in words, for its graph and its table.
namespace boundscope {

/// All of a node's links to one other.
struct MergedLink {
    Index node = 0;
    std::vector<Index> observations;
    /// Whether the node has no other links, or these are most of them. Their list is then not worth reading.
    enum class Share { Some, Most, All } share = Share::Some;
};

/// The one with the most observations comes last.
std::vector<MergedLink> merged_links(const Policy& controller, Index node);
/// "hear-left", "0-3, 7", "a, b, and 5 more", "otherwise" or "always". It names at least one.
std::string observations_text(const MergedLink& link, const Pomdp& model, std::size_t most_letters);

/// "listen", or "north (or wait, where not offered)".
std::string action_text(const NodeAction& action, const Pomdp& model);
bool is_start_node(const Policy& controller, Index node);

/// A row for each node: its number, its action, and where it goes.
TextTable controller_table(const Policy& controller, const Pomdp& model);

}  // namespace boundscope
