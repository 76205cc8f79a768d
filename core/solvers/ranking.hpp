#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "core/model/sparse.hpp"

namespace boundscope {

/// Picks the items with the highest positive scores.
class Ranking {
public:
    void add(Index id, double score) {
        if (score > 0.0) scored_.emplace_back(score, id);
    }

    /// In ascending order of id, which keeps neighbours in memory together.
    std::vector<Index> best(std::size_t count) {
        keep(count);
        std::ranges::sort(scored_, {}, &std::pair<double, Index>::second);
        return ids();
    }

    std::vector<Index> best_in_order(std::size_t count) {
        keep(count);
        std::ranges::sort(scored_, std::greater());
        return ids();
    }

private:
    void keep(std::size_t count) {
        if (count >= scored_.size()) return;
        std::ranges::nth_element(scored_, scored_.begin() + static_cast<std::ptrdiff_t>(count),
                                 std::greater());
        scored_.resize(count);
    }

    std::vector<Index> ids() const {
        std::vector<Index> result(scored_.size());
        std::ranges::transform(scored_, result.begin(), &std::pair<double, Index>::second);
        return result;
    }

    std::vector<std::pair<double, Index>> scored_;
};

}  // namespace boundscope
