#include "core/solvers/plan_set.hpp"

#include <numeric>

namespace boundscope {

PlanSet::PlanSet(const BlockModel& blocks, const QTable& blind)
    : blocks_(&blocks),
      blind_count_(blocks.block_count() * blind.action_count()),
      generalists_(blocks.block_count()) {
    for (Index number = 0; number < blocks.block_count(); ++number) {
        const Block block = blocks.block(number);
        shelves_.emplace_back(block);
        for (Index action = 0; action < blind.action_count(); ++action) {
            Plan plan{number, action, {}, std::make_shared<std::vector<double>>(block.size)};
            for (Index i = 0; i < block.size; ++i) (*plan.values)[i] = blind[block.first + i][action];
            for (const Branch& branch : blocks.branches(number, action)) {
                plan.successors.push_back(branch.block * blind.action_count() + action);
            }
            add(std::move(plan));
        }
    }
}

double PlanSet::value_at(Index id, BeliefView belief) const {
    const double* values = plans_[id].values->data();
    const Index first = blocks_->block(plans_[id].block).first;
    double total = 0.0;
    for (std::size_t i = 0; i < belief.size(); ++i)
        total += belief.values[i] * values[belief.indices[i] - first];
    return total;
}

Index PlanSet::add(Plan plan) {
    plans_.push_back(std::move(plan));
    shelve(size() - 1);
    return size() - 1;
}

void PlanSet::shelve(Index id) {
    const Plan& plan = plans_[id];
    shelves_[plan.block].append_vector(id, *plan.values, scale());
    ++shelved_count_;
    const double total = std::reduce(plan.values->begin(), plan.values->end());
    if (total > generalists_[plan.block].value) generalists_[plan.block] = {id, total};
}

void PlanSet::reshelve(const std::vector<bool>& is_kept) {
    for (Shelf& shelf : shelves_) shelf.clear();
    std::ranges::fill(generalists_, Match());
    shelved_count_ = 0;
    for (Index id = 0; id < size(); ++id) {
        if (id < blind_count_ || is_kept[id]) shelve(id);
    }
}

std::vector<bool> PlanSet::with_successors(std::vector<bool> is_marked) const {
    for (const Index id : successors_first(is_marked)) is_marked[id] = true;
    return is_marked;
}

std::vector<Index> PlanSet::successors_first(const std::vector<bool>& is_marked) const {
    std::vector<Index> order;
    std::vector<bool> is_seen(size(), false);
    std::vector<std::pair<Index, std::size_t>> path;
    const auto enter = [&](Index id) {
        if (!is_seen[id]) path.emplace_back(id, 0);
        is_seen[id] = true;
    };
    for (Index root = 0; root < size(); ++root) {
        if (is_marked[root]) enter(root);
        while (!path.empty()) {
            const auto [id, next] = path.back();
            if (next < plans_[id].successors.size()) {
                ++path.back().second;
                enter(plans_[id].successors[next]);
            } else {
                order.push_back(id);
                path.pop_back();
            }
        }
    }
    return order;
}

void PlanSet::discard_unless(const std::vector<bool>& is_marked) {
    for (Index id = blind_count_; id < size(); ++id) {
        if (!is_marked[id]) plans_[id] = {};
    }
}

std::vector<bool> PlanSet::shelved() const {
    std::vector<bool> is_shelved(size(), false);
    for (const Shelf& shelf : shelves_) {
        for (const Index id : shelf.ids()) is_shelved[id] = true;
    }
    return is_shelved;
}

std::vector<bool> PlanSet::best_blind() const {
    std::vector<double> totals(blocks_->model().action_count(), 0.0);
    for (Index id = 0; id < blind_count_; ++id) {
        totals[plans_[id].action] += std::reduce(plans_[id].values->begin(), plans_[id].values->end());
    }
    std::vector<bool> is_chosen(size(), false);
    for (std::size_t id = best_action(totals); id < blind_count_; id += totals.size()) is_chosen[id] = true;
    return is_chosen;
}

std::size_t PlanSet::entry_count(const std::vector<bool>& is_marked) const {
    std::size_t count = 0;
    for (Index id = 0; id < size(); ++id) count += is_marked[id] ? plans_[id].values->size() : 0;
    return count;
}

PlanSet PlanSet::detached(const std::vector<bool>& is_marked) const {
    PlanSet copy(blocks_, blind_count_);
    copy.plans_.resize(size());
    copy.generalists_.resize(shelves_.size());
    for (const Shelf& shelf : shelves_) copy.shelves_.emplace_back(shelf.block());
    for (Index id = 0; id < size(); ++id) {
        if (!is_marked[id]) continue;
        copy.plans_[id] = plans_[id];
        copy.plans_[id].values = std::make_shared<std::vector<double>>(*plans_[id].values);
    }
    return copy;
}

PolicyPtr PlanSet::policy(const std::vector<bool>& is_marked) const {
    std::vector<VectorGroup> groups(blocks_->block_count());
    for (Index number = 0; number < groups.size(); ++number) {
        const Block block = blocks_->block(number);
        for (Index i = 0; i < block.size; ++i)
            groups[number].states.push_back(blocks_->original(block.first + i));
    }
    for (Index id = 0; id < size(); ++id) {
        if (is_marked[id]) groups[plans_[id].block].vectors.push_back({plans_[id].action, plans_[id].values});
    }
    return std::make_shared<const Policy>(blocks_->original_state_count(), blocks_->floor(),
                                          std::move(groups));
}

}  // namespace boundscope
