#pragma once

#include "core/proof/layers.hpp"
#include "core/proof/splitter.hpp"

namespace boundscope::proof {

/// Per observation that can follow a state and an action, B(c_sao, .) for some steps to go.
struct OneStepBounds {
    std::vector<Index> observations;
    std::vector<double> values;
};

/// The right-hand sides of the rules, rounded outward. Each thread needs its own, and must round upward. A
/// result has an entry for each of the steps, or for each of the steps and each action, and lasts until the
/// next call.
class UpperRules {
public:
    UpperRules(const ExactModel& model, const Objective& objective, const UpperProof& proof,
               const Layers& layers);

    /// B(c, a): the least, over the splits of c, of
    /// scale x the sum of w_j Q(p_j, a) + surplus . Q(., a) + deficit . floors(., a).
    std::span<const double> bound(const Masses& c, std::span<const Index> set, Steps steps);

    /// U1: B(p, a), for all of the row's steps.
    std::span<const double> interpolated(Index row, std::span<const Index> set);
    /// U2: r(p, a) + discount x the sum over o of the largest B(c_o, a').
    std::span<const double> backed_up(Entry entry, std::span<const Link> links, Steps steps);
    /// U3: r(s, a) + discount x the sum over s' of T(s' | s, a) x the largest Q(s', a').
    double revealed(Entry entry, Index steps) const;
    /// U4: r(p, a) + discount x the sum over o of the largest sum over s of p(s) B(c_sao, a'). `one_step`
    /// must have been made for the same steps.
    std::span<const double> delayed(Entry entry, const std::vector<OneStepBounds>& one_step, Steps steps);
    OneStepBounds one_step_bounds(Entry entry, Steps steps);
    /// U5, rounded down: r(s, a) + discount x the sum over s' of T(s' | s, a) x the least floor(s', a').
    double floor_backed_up(Entry entry, Index steps) const;
    /// U6: p . floors(., a), for all of the row's steps.
    std::span<const double> on_floors(Index row);

private:
    Steps after(Steps steps) const {
        return {objective_.steps_after(steps.first), objective_.steps_after(steps.last)};
    }
    void add(Range weight, std::span<const double> values);
    void add_best(std::span<const double> bounds);
    std::span<const double> with_reward(Entry entry);

    const ExactModel& model_;
    const Objective& objective_;
    const UpperProof& proof_;
    const Layers& layers_;
    Index states_;
    Index actions_;
    Posteriors posteriors_;
    Splitter splitter_;
    Masses point_;
    std::vector<double> total_;
    std::vector<double> least_;
    std::vector<double> future_;
    std::vector<std::vector<double>> sums_;
    std::vector<Index> seen_;
};

}  // namespace boundscope::proof
