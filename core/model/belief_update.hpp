#pragma once

#include <vector>

#include "core/model/pomdp.hpp"

namespace boundscope {

/// Smaller products are dropped, since they would be denormal, which is slow. Margin::underflow pays for
/// them.
inline constexpr double negligible_mass = 1e-280;

/// What may follow one belief and action: the observations of positive probability, in ascending order.
class Outcomes {
public:
    std::size_t size() const { return observations_.size(); }
    Index observation(std::size_t outcome) const { return observations_[outcome]; }
    double probability(std::size_t outcome) const { return probabilities_[outcome]; }
    BeliefView posterior(std::size_t outcome) const {
        const std::size_t begin = offsets_[outcome];
        const std::size_t count = offsets_[outcome + 1] - begin;
        return {{states_.data() + begin, count}, {masses_.data() + begin, count}};
    }

private:
    friend class BeliefUpdater;
    std::vector<Index> observations_;
    std::vector<double> probabilities_;
    std::vector<std::size_t> offsets_;
    std::vector<Index> states_;
    std::vector<double> masses_;
};

/// Bayes' rule, touching only non-zero entries. It holds scratch space, so each thread needs its own.
class BeliefUpdater {
public:
    explicit BeliefUpdater(const Pomdp& model);

    /// The result is valid until the next call.
    const Outcomes& outcomes(BeliefView belief, Index action);
    /// The posterior after one observation; empty if that cannot happen.
    Belief after(BeliefView belief, Index action, Index observation);
    /// The distribution of the next state, valid until the next call.
    BeliefView predict(BeliefView belief, Index action);

private:
    const Pomdp* model_;
    std::vector<double> next_mass_;
    std::vector<std::size_t> cursors_;
    Belief predicted_;
    Outcomes outcomes_;
};

}  // namespace boundscope
