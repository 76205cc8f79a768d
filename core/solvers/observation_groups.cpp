#include "core/solvers/observation_groups.hpp"

#include <map>
#include <numeric>

namespace boundscope {
namespace {

/// Rounds of 2-means for each cut. More would hardly move it.
constexpr int rounds_per_cut = 3;

/// Cuts the most scattered group in two, until there are enough. An observation's place is the root of its
/// posterior from a uniform belief, so distances are Hellinger's.
class Bisection {
public:
    Bisection(const BlockModel& blocks, Index action, Block block, std::span<const Index> observations)
        : size_(block.size), places_(observations.size() * size_, 0.0F), masses_(observations.size(), 0.0) {
        std::vector<Index> numbers(blocks.model().observation_count(), no_index);
        for (Index i = 0; i < observations.size(); ++i) numbers[observations[i]] = i;
        const auto for_each_entry = [&](auto visit) {
            for (Index state = 0; state < block.size; ++state) {
                const SparseView row = blocks.model().emission(action, block.first + state);
                for (std::size_t k = 0; k < row.size(); ++k) {
                    if (numbers[row.indices[k]] != no_index)
                        visit(numbers[row.indices[k]], state, row.values[k]);
                }
            }
        };
        for_each_entry([&](Index i, Index, double chance) { masses_[i] += chance; });
        for_each_entry([&](Index i, Index state, double chance) {
            places_[i * size_ + state] = static_cast<float>(std::sqrt(chance / masses_[i]));
        });
    }

    /// By position among the observations, each in ascending order.
    std::vector<std::vector<Index>> groups(std::size_t count, Budget& budget) const {
        std::vector<Index> all(masses_.size());
        std::iota(all.begin(), all.end(), Index{0});
        std::multimap<double, std::vector<Index>, std::greater<>> by_scatter{{1.0, all}};
        while (by_scatter.size() < count && by_scatter.begin()->first > 0.0 && !budget.exhausted()) {
            auto halves = cut(by_scatter.extract(by_scatter.begin()).mapped());
            const bool is_cut = !halves[0].empty() && !halves[1].empty();
            for (std::vector<Index>& half : halves) {
                if (half.empty()) continue;
                const double scatter = is_cut ? scatter_of(half) : 0.0;
                by_scatter.emplace(scatter, std::move(half));
            }
        }
        std::vector<std::vector<Index>> found;
        for (auto& [scatter, group] : by_scatter) found.push_back(std::move(group));
        return found;
    }

private:
    using Place = std::vector<float>;

    float distance(Index i, const Place& centre) const {
        return std::transform_reduce(centre.begin(), centre.end(), &places_[i * size_], 0.0F, std::plus(),
                                     [](float a, float b) { return (a - b) * (a - b); });
    }

    Place centre_of(std::span<const Index> group) const {
        double total = 0.0;
        for (const Index i : group) total += masses_[i];
        Place centre(size_, 0.0F);
        for (const Index i : group) {
            const auto share = static_cast<float>(masses_[i] / total);
            for (std::size_t state = 0; state < size_; ++state)
                centre[state] += share * places_[i * size_ + state];
        }
        return centre;
    }

    double scatter_of(std::span<const Index> group) const {
        const Place centre = centre_of(group);
        double total = 0.0;
        for (const Index i : group) total += masses_[i] * distance(i, centre);
        return total;
    }

    Place furthest_from(const Place& centre, std::span<const Index> group) const {
        std::pair<float, Index> furthest{-1.0F, group[0]};
        for (const Index i : group) furthest = std::max(furthest, {distance(i, centre), i});
        return centre_of({&furthest.second, 1});
    }

    std::array<std::vector<Index>, 2> cut(std::span<const Index> group) const {
        std::array<Place, 2> centres{furthest_from(centre_of(group), group)};
        centres[1] = furthest_from(centres[0], group);
        std::array<std::vector<Index>, 2> halves;
        for (int round = 0; round < rounds_per_cut; ++round) {
            halves = {};
            for (const Index i : group)
                halves[distance(i, centres[1]) < distance(i, centres[0]) ? 1 : 0].push_back(i);
            centres = {centre_of(halves[0]), centre_of(halves[1])};
        }
        return halves;
    }

    std::size_t size_;
    std::vector<float> places_;
    std::vector<double> masses_;
};

}  // namespace

std::vector<Index> group_observations(const BlockModel& blocks, Index action, std::size_t most_groups,
                                      Budget& budget) {
    constexpr Index several = no_index - 1;
    const Index count = blocks.model().observation_count();
    std::vector<Index> targets(count, no_index);
    for (Index block = 0; block < blocks.block_count(); ++block) {
        for (const Branch& branch : blocks.branches(block, action)) {
            Index& target = targets[branch.observation];
            target = target == no_index || target == branch.block ? branch.block : several;
        }
    }
    std::map<Index, std::vector<Index>> by_target;
    for (Index observation = 0; observation < count; ++observation) {
        if (targets[observation] < several) by_target[targets[observation]].push_back(observation);
    }

    std::vector<Index> firsts(count);
    std::iota(firsts.begin(), firsts.end(), Index{0});
    for (const auto& [target, observations] : by_target) {
        const Block block = blocks.block(target);
        if (observations.size() <= most_groups ||
            !budget.could_spare(observations.size() * block.size * sizeof(float)))
            continue;
        for (const std::vector<Index>& group :
             Bisection(blocks, action, block, observations).groups(most_groups, budget)) {
            for (const Index i : group) firsts[observations[i]] = observations[group.front()];
        }
    }
    return firsts;
}

}  // namespace boundscope
