#include "core/goals/lower/plan_pool.hpp"

#include <algorithm>

namespace boundscope::goals {
namespace {

/// First the states with a promise, then its sum.
std::pair<std::size_t, double> general_score_of(const Plan& plan) {
    std::pair<std::size_t, double> score;
    for (const double value : *plan.values) {
        if (value > -infinite) score = {score.first + 1, score.second + value};
    }
    return score;
}

}  // namespace

PlanPool::PlanPool(const GoalModel& problem)
    : problem_(problem), shelves_(problem), generals_(problem.block_count()) {}

Index PlanPool::reserve() {
    if (free_.empty()) {
        plans_.emplace_back();
        holds_.push_back(0);
        return static_cast<Index>(plans_.size() - 1);
    }
    const Index id = free_.back();
    free_.pop_back();
    return id;
}

void PlanPool::set(Index id, Plan plan) {
    General& general = generals_[plan.support];
    const auto score = general_score_of(plan);
    plans_[id] = std::move(plan);
    if (general.plan != no_index && score <= general.score) return;
    hold(id);
    release(std::exchange(general, {id, score}).plan);
}

void PlanPool::hold(Index id) {
    if (id != no_index && holds_[id]++ == 0) shelves_.add(plans_[id].support, id, *plans_[id].values);
}

void PlanPool::release(Index id) {
    if (id != no_index && --holds_[id] == 0) shelves_.remove(plans_[id].support, id);
}

std::vector<Index> PlanPool::reached_from(std::span<const Index> roots) const {
    std::vector<bool> is_reached(plans_.size(), false);
    std::vector<Index> reached;
    const auto reach = [&](Index id) {
        if (id == no_index || is_reached[id]) return;
        is_reached[id] = true;
        reached.push_back(id);
    };
    std::ranges::for_each(roots, reach);
    for (std::size_t i = 0; i < reached.size(); ++i) {  // NOLINT(modernize-loop-convert): the list grows
        for (const proof::Link& link : plans_[reached[i]].successors) reach(link.target);
    }
    return reached;
}

void PlanPool::collect() {
    std::vector<bool> is_kept(plans_.size(), false);
    for (const Index id : reached_from(shelves_.ids())) is_kept[id] = true;
    free_.clear();
    for (auto id = static_cast<Index>(plans_.size()); id-- > 0;) {
        if (is_kept[id]) continue;
        plans_[id] = {};
        free_.push_back(id);
    }
}

}  // namespace boundscope::goals
