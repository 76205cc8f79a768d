#include "core/proof/arrival_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "core/model/transposed.hpp"
#include "core/proof/outward.hpp"

namespace boundscope::proof {
namespace {

/// Marks the pairs of a node and a state that can get out, backward from the ends.
class ArrivalSearch {
public:
    ArrivalSearch(const Pomdp& model, const Objective& objective, const Controller& controller)
        : model_(model), objective_(objective), controller_(controller) {
        for (const ControllerNode& node : controller.nodes) {
            firsts_.push_back(gets_out_.size());
            for (const double value : *node.values) gets_out_.push_back(value <= objective.least_possible());
        }
    }

    void run(Budget& budget) {
        SparseRows links;
        for (const ControllerNode& node : controller_.nodes) {
            for (const Link& link : node.successors) links.push_back(link.target, 1.0);
            links.end_row();
        }
        const Transposed sources(links, links.row_count());
        std::vector<bool> is_waiting(links.row_count(), true);
        std::deque<Index> waiting;
        for (auto id = static_cast<Index>(links.row_count()); id-- > 0;) waiting.push_back(id);
        for (; !waiting.empty(); waiting.pop_front()) {
            if (budget.exhausted()) throw Interrupted();
            is_waiting[waiting.front()] = false;
            if (!mark(waiting.front())) continue;
            for (const Index source : sources[waiting.front()]) {
                if (!is_waiting[source]) waiting.push_back(source);
                is_waiting[source] = true;
            }
        }
    }

    void require_all() const {
        const auto place = static_cast<std::size_t>(std::ranges::find(gets_out_, false) - gets_out_.begin());
        if (place == gets_out_.size()) return;
        const auto id =
            static_cast<std::size_t>(std::ranges::upper_bound(firsts_, place) - firsts_.begin() - 1);
        const Index state = controller_.supports[controller_.nodes[id].support][place - firsts_[id]];
        throw Refusal(fmt::format("controller node {} loops for ever from state '{}' (L3)", id,
                                  model_.states()[state]));
    }

private:
    bool mark(Index id) {
        const ControllerNode& node = controller_.nodes[id];
        const std::span<const Index> states = controller_.supports[node.support];
        bool has_marked = false;
        for (std::size_t i = 0; i < states.size(); ++i) {
            if (gets_out_[firsts_[id] + i] != 0 || !leads_out(node, states[i])) continue;
            gets_out_[firsts_[id] + i] = 1;
            has_marked = true;
        }
        return has_marked;
    }

    bool leads_out(const ControllerNode& node, Index state) const {
        return std::ranges::any_of(model_.transition(state, node.action).indices, [&](Index next) {
            return objective_.has_ended(next) ||
                   std::ranges::any_of(model_.emission(node.action, next).indices,
                                       [&](Index observation) { return is_out(node, observation, next); });
        });
    }

    bool is_out(const ControllerNode& node, Index observation, Index state) const {
        const auto link = std::ranges::lower_bound(node.successors, observation, {}, &Link::key);
        if (link == node.successors.end() || link->key != observation) return true;
        const std::span<const Index> states = controller_.supports[controller_.nodes[link->target].support];
        const auto found = std::ranges::lower_bound(states, state);
        return found == states.end() || *found != state ||
               gets_out_[firsts_[link->target] + static_cast<std::size_t>(found - states.begin())] != 0;
    }

    const Pomdp& model_;
    const Objective& objective_;
    const Controller& controller_;
    std::vector<std::size_t> firsts_;
    std::vector<std::uint8_t> gets_out_;
};

}  // namespace

void check_arrival(const Pomdp& model, const Objective& objective, const Controller& controller,
                   Budget& budget) {
    ArrivalSearch search(model, objective, controller);
    search.run(budget);
    search.require_all();
}

}  // namespace boundscope::proof
