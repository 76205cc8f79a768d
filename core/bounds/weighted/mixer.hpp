#pragma once

#include "core/bounds/mixture_columns.hpp"
#include "core/bounds/one_step_beliefs.hpp"
#include "core/bounds/q_table.hpp"
#include "core/lp/packing_lp.hpp"
#include "core/lp/program_series.hpp"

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

    /// lowest_value may end this far above the least, which is quicker. Call it before the first `select`.
    void allow_loss(double loss) { allowed_loss_ = loss; }

    void select(BeliefView posterior);
    /// From here on, the mixtures do not depend on the posteriors that came before.
    void forget();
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
    PackingLp& careful_solver();
    /// `number` is that of the gains: an action, or one more for the entropies. Null if the careful solver
    /// must do it.
    const PackingSolution* solve_in_series(std::size_t number, std::span<const double> gains);
    SparseView as_mixture(const PackingSolution& solution);

    const SupportIndex& index_;
    const QTable& values_;
    LpEngine engine_;
    double allowed_loss_ = 0.0;
    PackingLp lp_;
    bool is_lp_loaded_ = false;
    /// One for each action's gains, and one for the entropies. Each goes on from its own last program.
    std::vector<ProgramSeries> series_;
    std::vector<bool> is_series_loaded_;
    /// Whether a member has just the present support.
    bool may_be_member_ = false;
    BeliefView posterior_;
    MixtureColumns program_;
    std::vector<Index> candidates_;
    std::vector<double> entropy_gains_;
    std::vector<std::vector<double>> value_gains_;
    SparseVector hint_;
    SparseVector mixture_;
};

}  // namespace boundscope
