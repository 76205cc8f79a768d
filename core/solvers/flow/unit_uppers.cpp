#include "core/solvers/flow/unit_uppers.hpp"

#include "core/solvers/flow/tuning.hpp"
#include "core/solvers/search_tiles.hpp"

namespace boundscope::flow {

UnitUppers::UnitUppers(const LineModel& model, const QTable& table) : blocks_(model.blocks()), table_(table) {
    for (Index number = 0; number < blocks_.block_count(); ++number) {
        const Block block = blocks_.block(number);
        Lines& best = best_by_block_.emplace_back(model.line_count(number));
        for (Index i = 0; i < block.size; ++i)
            entry_of(best, i) = search_float(table.best(block.first + i) / blocks_.magnitude());
    }
}

Index UnitUppers::best_action_at(Index block, const Patch& belief) const {
    return best_action(table_.mixed(belief.to_belief(blocks_.block(block), tuning.light_line_share)));
}

}  // namespace boundscope::flow
