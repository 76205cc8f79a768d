#pragma once

#include "core/bounds/mixture_columns.hpp"
#include "core/bounds/one_step_beliefs.hpp"
#include "core/bounds/q_table.hpp"
#include "core/lp/packing_lp.hpp"

namespace boundscope {

/// Finds the members of B, other than unit beliefs, whose support lies inside a given one.
class SupportIndex {
public:
    explicit SupportIndex(const OneStepBeliefs& members);

    /// In ascending order. `rows` is no_index for exactly the states outside `support`.
    void members_inside(std::span<const Index> support, std::span<const Index> rows,
                        std::vector<Index>& found) const;
    const OneStepBeliefs& members() const { return members_; }
    double entropy_of(Index member) const { return entropies_[member]; }

private:
    const OneStepBeliefs& members_;
    std::vector<std::vector<Index>> supports_by_first_state_;
    std::vector<std::vector<Index>> members_by_support_;
    std::vector<double> entropies_;
};

/// Writes posteriors as mixtures of members of B. Posteriors of one support share their program's columns, so
/// it is quickest when they come together. Each thread needs its own.
///
/// A mixture is a list of weights over members that adds up to the posterior, up to rounding. It stays valid
/// until the next call.
class Mixer {
public:
    /// `values` are the Q that lowest_value minimises.
    Mixer(const SupportIndex& index, const QTable& values, LpEngine engine, Budget* budget);

    void select(BeliefView posterior);
    const QTable& values() const { return values_; }

    SparseView units() const { return posterior_; }
    /// The member that the posterior is, or nothing. A program would find it only up to its tolerance.
    SparseView itself();
    SparseView closest();
    SparseView most_entropy();
    /// `hint` is any earlier mixture for this posterior.
    SparseView lowest_value(Index action, SparseView hint);

private:
    void load_columns();
    std::span<const double> value_gains(Index action);
    SparseView as_mixture(const PackingSolution& solution);

    const SupportIndex& index_;
    const QTable& values_;
    PackingLp lp_;
    BeliefView posterior_;
    MixtureColumns program_;
    std::vector<Index> candidates_;
    std::vector<double> entropy_gains_;
    std::vector<std::vector<double>> value_gains_;
    SparseVector hint_;
    SparseVector mixture_;
};

}  // namespace boundscope
