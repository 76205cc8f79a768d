#include "core/model/reachable.hpp"

#include <algorithm>
#include <numeric>

namespace boundscope {
namespace {

/// For each state, the states that lead to it.
class Predecessors {
public:
    Predecessors(const Pomdp& model, Index first_action, Index end_action)
        : ends_(std::size_t{model.state_count()} + 1, 0) {
        const auto for_each_move = [&](auto visit) {
            for (Index action = first_action; action < end_action; ++action) {
                for (Index state = 0; state < model.state_count(); ++state) {
                    for (const Index next : model.transition(state, action).indices) {
                        if (next != state) visit(state, next);
                    }
                }
            }
        };
        for_each_move([&](Index, Index next) { ++ends_[next + 1]; });
        std::partial_sum(ends_.begin(), ends_.end(), ends_.begin());
        states_.resize(ends_.back());
        for_each_move([&](Index state, Index next) { states_[ends_[next]++] = state; });
    }

    std::span<const Index> of(Index state) const {
        const std::size_t begin = state == 0 ? 0 : ends_[state - 1];
        return std::span(states_).subspan(begin, ends_[state] - begin);
    }

private:
    std::vector<std::size_t> ends_;
    std::vector<Index> states_;
};

}  // namespace

std::vector<double> largest_reachable(const Pomdp& model, std::span<const double> scores,
                                      std::optional<Index> action) {
    const Predecessors predecessors(model, action.value_or(0), action ? *action + 1 : model.action_count());
    std::vector<Index> best_first(model.state_count());
    std::iota(best_first.begin(), best_first.end(), Index{0});
    std::ranges::stable_sort(best_first, std::greater(), [&](Index state) { return scores[state]; });

    std::vector<double> largest(model.state_count());
    std::vector<bool> is_done(model.state_count(), false);
    std::vector<Index> waiting;
    for (const Index source : best_first) {
        const auto reach = [&](Index state) {
            if (!is_done[state]) waiting.push_back(state);
            is_done[state] = true;
        };
        for (reach(source); !waiting.empty();) {
            const Index state = waiting.back();
            waiting.pop_back();
            largest[state] = scores[source];
            std::ranges::for_each(predecessors.of(state), reach);
        }
    }
    return largest;
}

std::vector<Index> fewest_steps(const Pomdp& model, std::vector<Index> counts) {
    const Predecessors predecessors(model, 0, model.action_count());
    std::vector<Index> queue;
    for (const Index count : {0U, 1U}) {
        for (Index state = 0; state < counts.size(); ++state) {
            if (counts[state] == count) queue.push_back(state);
        }
    }
    for (std::size_t done = 0; done < queue.size(); ++done) {
        for (const Index state : predecessors.of(queue[done])) {
            if (counts[state] != no_index) continue;
            counts[state] = counts[queue[done]] + 1;
            queue.push_back(state);
        }
    }
    return counts;
}

std::vector<bool> reachable_states(const Pomdp& model) {
    std::vector<bool> reached(model.state_count(), false);
    std::vector<Index> queue;
    const auto reach = [&](SparseView distribution) {
        for (const Index state : distribution.indices) {
            if (!reached[state]) queue.push_back(state);
            reached[state] = true;
        }
    };
    for (const StartBelief& start : model.start()) reach(start.belief);
    for (std::size_t done = 0; done < queue.size() && queue.size() < model.state_count(); ++done) {
        for (Index action = 0; action < model.action_count(); ++action)
            reach(model.transition(queue[done], action));
    }
    return reached;
}

}  // namespace boundscope
