#pragma once

#include <memory>
#include <stop_token>
#include <vector>

#include "core/bounds/bound.hpp"
#include "core/model/belief_set.hpp"
#include "core/model/pomdp.hpp"
#include "core/simd/rows.hpp"

namespace boundscope {

class Budget;

/// The point set B: the unit beliefs (member s is state s), the start, and every b_sao, each once.
class OneStepBeliefs {
public:
    /// Nothing when it is stopped, or would not fit in memory.
    static std::shared_ptr<const OneStepBeliefs> build(const Pomdp& model, Budget& budget);
    static std::shared_ptr<const OneStepBeliefs> build(const Pomdp& model, const std::stop_token& stop = {});

    Index state_count() const { return state_count_; }
    Index action_count() const { return static_cast<Index>(chances_.row_count() / state_count_); }
    Index size() const { return members_.size(); }
    BeliefView operator[](Index member) const { return members_[member]; }
    /// The first way in which the member arises.
    const Origin& origin(Index member) const { return origins_[member]; }
    std::optional<Index> find(BeliefView belief) const { return members_.find(belief); }
    /// The members that are the model's start beliefs, in the model's order.
    const std::vector<Index>& start_members() const { return start_members_; }

    /// Pr(o | state, action), by observation.
    SparseView observation_chances(Index state, Index action) const { return chances_[row(state, action)]; }
    /// The member b_sao for each entry of observation_chances.
    std::span<const Index> successors(Index state, Index action) const {
        const std::size_t at = row(state, action);
        return {successors_.data() + chances_.offset(at), chances_[at].size()};
    }
    /// The same for all states, as the sweeps read them.
    simd::ObservationLists lists(Index action) const {
        return {&chances_, row(0, action), successors_.data()};
    }
    const BeliefSet& members() const { return members_; }

private:
    std::size_t row(Index state, Index action) const { return std::size_t{action} * state_count_ + state; }
    Index add(BeliefView belief, const Origin& origin);

    Index state_count_ = 0;
    BeliefSet members_;
    std::vector<Origin> origins_;
    std::vector<Index> start_members_;
    SparseRows chances_;
    std::vector<Index> successors_;
};

}  // namespace boundscope
