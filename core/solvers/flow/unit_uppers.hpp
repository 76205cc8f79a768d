#pragma once

#include "core/bounds/q_table.hpp"
#include "core/solvers/flow/line_model.hpp"

namespace boundscope::flow {

/// The states' upper values, for telling where something is left to gain, and by which action.
class UnitUppers {
public:
    /// `table` must outlive this.
    UnitUppers(const LineModel& model, const QTable& table);

    /// What the belief is worth at most if the state is told, in the line model's units.
    float informed_value(Index block, const Patch& belief) const {
        return simd::dot(belief.view(), best_by_block_[block].data());
    }
    /// For a belief that adds up to 1.
    Index best_action_at(Index block, const Patch& belief) const;

private:
    const BlockModel& blocks_;
    const QTable& table_;
    std::vector<Lines> best_by_block_;
};

}  // namespace boundscope::flow
