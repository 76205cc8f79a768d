#pragma once

#include "core/bounds/one_step_beliefs.hpp"
#include "core/bounds/q_table.hpp"

namespace boundscope {

/// Guesses what all later sweeps over B would add to a table, from a chain on the states alone.
///
/// A sweep carries a change one step back, so a maze takes as many as it is long. But what is left after the
/// first few is nearly linear in the belief. So the residuals are averaged onto the states, passed along the
/// states' own transitions under the members' best actions, and mixed back. It is a guess, which only steers
/// the iterates.
class CoarseCorrection {
public:
    /// Whether B is so much larger than the states that this costs less than a sweep.
    static bool pays_for(const OneStepBeliefs& beliefs);

    CoarseCorrection(const Pomdp& model, const OneStepBeliefs& beliefs, double discount);
    void apply(const QTable& iterate, QTable& image) const;

private:
    /// The sum of discount^t x chain^t x residuals, up to a constant.
    std::vector<double> total_along(const SparseRows& chain, std::vector<double> residuals) const;
    SparseRows chain_under(const QTable& policy) const;

    const Pomdp& model_;
    const OneStepBeliefs& beliefs_;
    double discount_;
    /// How often each member follows a state and an action.
    std::vector<double> frequencies_;
};

}  // namespace boundscope
