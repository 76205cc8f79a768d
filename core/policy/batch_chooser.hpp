#pragma once

#include <map>

#include "core/policy/policy.hpp"
#include "core/support/aligned_vector.hpp"

namespace boundscope {

/// Finds the vectors that Policy::choose would, for many beliefs at once. Each tile of floats is read once
/// for all of them, and names the candidates, which are compared in doubles. Safe from several threads.
class BatchChooser {
public:
    /// For a policy without a horizon, or for one layer. It must outlive this.
    explicit BatchChooser(const Policy& policy);

    /// Whether it is any quicker than the policy itself.
    bool has_tiles() const { return !tiles_.empty(); }
    std::vector<std::size_t> choose(std::span<const BeliefView> beliefs) const;

private:
    struct Tiles {
        AlignedVector<float> entries;
        /// What the values were multiplied by, to fit a float.
        double scale = 1.0;
        /// By state, the largest size of a scaled value.
        std::vector<double> sizes;
    };
    struct Search;

    static Tiles tiles_of(const VectorGroup& group);
    /// The group with tiles that has all of the belief's states, if no other has any.
    std::optional<Index> only_group(BeliefView belief, SparseVector& inside) const;
    void search(Index group, std::vector<Search>& searches) const;

    const Policy& policy_;
    std::map<Index, Tiles> tiles_;
};

}  // namespace boundscope
