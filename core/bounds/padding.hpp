#pragma once

#include <functional>

#include "core/bounds/q_table.hpp"
#include "core/model/belief.hpp"
#include "core/model/margin.hpp"

namespace boundscope {

/// The belief of a row that is not a state.
using PointAt = std::function<BeliefView(Index row)>;

/// Raises a table so that a mixture of its rows is a bound in ordinary arithmetic, for any belief that the
/// mixture makes up to within the margin:
///
///   padded(s, a) = Q(s, a) + margin x |Q(s, a)|
///   padded(p, a) = Q(p, a) + margin x (|Q(p, a)| + p . |Q(., a)|)
///
/// The last term pays for the sliver of a point that does not fit, and so falls to the states.
void pad_table(const QTable& table, Index state_count, const PointAt& point_at, const Margin& margin,
               QTable& padded);

/// Per action, the sum of weight x padded row, with the allowance for underflow. Zeros stay exact.
std::vector<double> mixed_above(const QTable& padded, SparseView weights, const Margin& margin);

}  // namespace boundscope
