#pragma once

#include "core/bounds/q_table.hpp"
#include "core/model/pomdp.hpp"
#include "core/support/budget.hpp"

namespace boundscope {

/// How many next states and observations a sweep of FIB passes through, from all states and actions.
double fib_terms(const Pomdp& model);

/// FIB's backups for a model with few zeros, as products of matrices: the transitions, times the likelihoods
/// weighted by the values.
class DenseFib {
public:
    static bool suits(const Pomdp& model);
    static std::size_t bytes_for(const Pomdp& model);

    explicit DenseFib(const Pomdp& model) : model_(model) {}

    /// Per action and state, the sum over observations of the best next action's value. False when the budget
    /// ends.
    bool compute(const QTable& q, Budget& budget);
    double future(Index state, Index action) const { return futures_[action][state]; }

private:
    void add_observations(const QTable& q, Index action, Index first, AlignedVector<double>& terms,
                          std::vector<double>& sums) const;

    const Pomdp& model_;
    /// Of the action at hand, with zeros.
    std::vector<double> transitions_;
    std::vector<std::vector<double>> futures_;
};

}  // namespace boundscope
