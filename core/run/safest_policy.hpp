#pragma once

#include "core/policy/policy.hpp"
#include "core/proof/certificate.hpp"

namespace boundscope {

/// Repeats the action whose worst reward is best. It takes no search, so a run has it however soon it ends.
class SafestPolicy {
public:
    SafestPolicy(const Pomdp& model, const Objective& objective);

    /// What it earns from the start, at least.
    double value() const { return value_; }
    PolicyPtr policy() const;
    proof::Controller proof() const;

private:
    std::vector<Index> all_states() const;
    std::shared_ptr<const std::vector<double>> vector_at(Index steps) const;

    const Pomdp& model_;
    Objective objective_;
    Index action_ = 0;
    /// By steps to go.
    std::vector<double> values_;
    double value_ = 0.0;
};

}  // namespace boundscope
