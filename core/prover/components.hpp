#pragma once

#include "core/model/sparse.hpp"
#include "core/support/lists.hpp"

namespace boundscope::prover {

/// The strongly connected components of the graph in which each row leads to its columns. Each comes after
/// those that it leads to, and so do its rows as far as cycles allow.
Lists<Index> strong_components(const SparseRows& edges);

}  // namespace boundscope::prover
