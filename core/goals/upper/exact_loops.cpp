#include "core/goals/upper/exact_loops.hpp"

#include <algorithm>

#include "core/goals/tuning.hpp"

namespace boundscope::goals {

ExactLoops::ExactLoops(const PointTable& table)
    : table_(table), points_(table.problem().model(), [&table](Index row) { return table.belief(row); }) {}

std::vector<bool> ExactLoops::close(std::span<const proof::Step> steps) {
    const auto is_new = [&](const proof::Step& step) { return !verdicts_.contains(key_of(step)); };
    const auto judge = [&] {
        bool are_all_exact = true;
        for (const proof::Step& step : steps) {
            bool& is_exact = verdicts_[key_of(step)];
            const bool is_sure = is_exact && pinned_.contains(step.row) && pinned_.contains(step.from);
            is_exact = is_sure || points_.fits(step);
            are_all_exact = are_all_exact && is_exact;
        }
        return are_all_exact;
    };
    const bool is_tested = steps.size() <= tuning.most_exact_branches && std::ranges::any_of(steps, is_new);
    if (is_tested && !judge()) {
        redefine_along(steps);
        judge();
    }
    std::vector<bool> are_exact;
    for (const proof::Step& step : steps) {
        are_exact.push_back(!is_new(step) && verdicts_.at(key_of(step)));
        if (are_exact.back()) pinned_.insert({step.row, step.from});
    }
    return are_exact;
}

/// Twice round, breadth first: a step that forgets where it came from, such as a restart, gives its exact
/// posterior the first time, and the second time that has spread to the rest.
void ExactLoops::redefine_along(std::span<const proof::Step> steps) {
    std::multimap<Index, proof::Step> leaving;
    for (const proof::Step& step : steps) leaving.emplace(step.from, step);
    std::vector<proof::Step> order;
    const auto follow = [&](Index row) {
        const auto [first, last] = leaving.equal_range(row);
        for (auto entry = first; entry != last; ++entry) order.push_back(entry->second);
        leaving.erase(first, last);
    };
    for (std::size_t done = 0; !leaving.empty(); ++done)
        follow(done < order.size() ? order[done].row : leaving.begin()->first);

    for (int lap = 0; lap < 2; ++lap) {
        for (const proof::Step& step : order) {
            if (pinned_.contains(step.row) || points_.fits(step)) continue;
            if (points_.redefine(step, table_.problem().share() / 16)) redefinitions_.push_back(step);
        }
    }
}

}  // namespace boundscope::goals
