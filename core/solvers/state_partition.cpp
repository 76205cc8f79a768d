#include "core/solvers/state_partition.hpp"

#include <algorithm>
#include <deque>

#include "core/model/reachable.hpp"

namespace boundscope {
namespace {

class Partitioner {
public:
    Partitioner(const Pomdp& model, const std::vector<Index>& states)
        : model_(model),
          block_of_(model.state_count(), no_index),
          is_queued_(states.size(), true),
          state_stamps_(model.state_count(), 0),
          witnesses_(model.observation_count()) {
        for (const Index state : states) {
            block_of_[state] = static_cast<Index>(blocks_.size());
            queue_.push_back(block_of_[state]);
            blocks_.push_back({state});
        }
    }

    void join_starts() {
        for (const StartBelief& start : model_.start()) {
            const Index first = start.belief.indices[0];
            for (const Index state : start.belief.indices) {
                if (block_of_[first] != block_of_[state]) join(block_of_[first], block_of_[state]);
            }
        }
    }

    /// Gives up where blocks creep together a state at a time, which would take quadratic time.
    bool close(Budget& budget) {
        for (const StartBelief& start : model_.start()) join_successors(start.belief.indices);
        const std::size_t most_work =
            20 * (model_.parts().transitions.entry_count() + model_.parts().emissions.entry_count()) +
            20'000'000;
        for (; !queue_.empty(); queue_.pop_front()) {
            const Index block = queue_.front();
            is_queued_[block] = false;
            if (blocks_[block].empty()) continue;
            if (work_ > most_work || budget.exhausted()) return false;
            join_successors(std::vector(blocks_[block]));
        }
        return true;
    }

    std::vector<std::vector<Index>> take_blocks() {
        std::erase_if(blocks_, [](const std::vector<Index>& block) { return block.empty(); });
        for (std::vector<Index>& block : blocks_) std::ranges::sort(block);
        std::ranges::sort(blocks_, {}, [](const std::vector<Index>& block) { return block.front(); });
        return std::move(blocks_);
    }

private:
    /// The first next state that gave an observation in the current step.
    struct Witness {
        std::size_t stamp = 0;
        Index state = 0;
    };

    void join_successors(const std::vector<Index>& states) {
        for (Index action = 0; action < model_.action_count(); ++action) {
            ++stamp_;
            for (const Index state : states) {
                for (const Index next : model_.transition(state, action).indices) {
                    ++work_;
                    if (std::exchange(state_stamps_[next], stamp_) != stamp_)
                        join_by_observation(action, next);
                }
            }
        }
    }

    void join_by_observation(Index action, Index next) {
        for (const Index observation : model_.emission(action, next).indices) {
            ++work_;
            Witness& witness = witnesses_[observation];
            if (witness.stamp != stamp_) witness = {stamp_, next};
            if (block_of_[witness.state] != block_of_[next]) join(block_of_[witness.state], block_of_[next]);
        }
    }

    void join(Index kept, Index absorbed) {
        if (blocks_[kept].size() < blocks_[absorbed].size()) std::swap(kept, absorbed);
        for (const Index state : std::exchange(blocks_[absorbed], {})) {
            block_of_[state] = kept;
            blocks_[kept].push_back(state);
        }
        if (!is_queued_[kept]) queue_.push_back(kept);
        is_queued_[kept] = true;
    }

    const Pomdp& model_;
    std::vector<std::vector<Index>> blocks_;
    std::vector<Index> block_of_;
    std::deque<Index> queue_;
    std::vector<bool> is_queued_;
    std::vector<std::size_t> state_stamps_;
    std::vector<Witness> witnesses_;
    std::size_t stamp_ = 0;
    std::size_t work_ = 0;
};

}  // namespace

std::vector<std::vector<Index>> partition_states(const Pomdp& model, Budget& budget, bool holds_starts) {
    const std::vector<bool> reached = reachable_states(model);
    std::vector<Index> states;
    for (Index state = 0; state < model.state_count(); ++state) {
        if (reached[state]) states.push_back(state);
    }
    Partitioner partitioner(model, states);
    if (holds_starts) partitioner.join_starts();
    if (partitioner.close(budget)) return partitioner.take_blocks();
    return {states};
}

}  // namespace boundscope
