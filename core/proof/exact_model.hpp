#pragma once

#include <functional>

#include "core/model/pomdp.hpp"

namespace boundscope::proof {

/// Encloses a real number.
struct Range {
    double low = 0.0;
    double high = 0.0;
};

struct Mass {
    Index state = 0;
    Range range;
};

/// Weights on states, each state once, in no order. They need not sum to 1.
using Masses = std::vector<Mass>;

/// Runs `work` with the processor rounding upward. Everything below, except constructors, needs that.
void rounding_upward(const std::function<void()>& work);

Range inverse_of_sum(std::span<const double> probabilities);

/// The model with each distribution divided by its exact sum. Safe from several threads.
class ExactModel {
public:
    explicit ExactModel(const Pomdp& held);

    const Pomdp& held() const { return held_; }

    /// What the entries of the held row are to be multiplied by.
    Range transition_scale(Index state, Index action) const { return transition_scales_[row(state, action)]; }
    Range emission_scale(Index action, Index next) const { return emission_scales_[row(next, action)]; }
    /// Each start belief times its weight.
    const std::vector<Masses>& starts() const { return starts_; }

    Range reward(SparseView point, Index action) const;

private:
    std::size_t row(Index state, Index action) const {
        return std::size_t{action} * held_.state_count() + state;
    }

    const Pomdp& held_;
    std::vector<Range> transition_scales_;
    std::vector<Range> emission_scales_;
    std::vector<Masses> starts_;
};

/// Adds up weights by state, touching only the states that occur.
class MassSums {
public:
    explicit MassSums(Index state_count) : places_(state_count, no_index) {}

    void clear();
    /// Starts at 0.
    Range& operator[](Index state) {
        if (places_[state] == no_index) {
            places_[state] = static_cast<Index>(masses_.size());
            masses_.push_back({state, {}});
        }
        return masses_[places_[state]].range;
    }
    /// In order of arrival.
    const Masses& masses() const { return masses_; }

private:
    std::vector<Index> places_;
    Masses masses_;
};

/// Bayes' rule without the division. Each thread needs its own.
class Posteriors {
public:
    explicit Posteriors(const ExactModel& model);

    /// Forms c_o(s') = the sum over s of point(s) T(s' | s, action) O(o | action, s'), and returns the
    /// observations that can occur, in ascending order.
    const std::vector<Index>& form(SparseView point, Index action);
    const Masses& after(Index observation) const { return by_observation_[observation]; }

private:
    const ExactModel& model_;
    MassSums next_;
    std::vector<Index> observations_;
    std::vector<Masses> by_observation_;
};

}  // namespace boundscope::proof
