#pragma once

#include "core/bounds/stage.hpp"

namespace boundscope {

/// A table on B. Elsewhere the value is one application of the operator, and never above the bound before.
class TibBound : public TableBound {
public:
    /// `before` has as many steps to go.
    TibBound(TableBoundPtr before, BoundTables tables);

    TableBoundPtr layer(Index steps) const override {
        return std::make_shared<TibBound>(before_->layer(steps), tables());
    }
    std::vector<double> action_values(BeliefView belief) const override {
        return quick_action_values(belief);
    }
    std::vector<double> quick_action_values(BeliefView belief) const final;
    Backup explain(BeliefView belief, Index action) const override;

protected:
    const TableBound& before() const { return *before_; }
    /// The table's row for a member of B. Otherwise the least of `compute(action)` and the bound before.
    std::vector<double> looked_up_or(BeliefView belief, const std::function<double(Index)>& compute) const;

private:
    TableBoundPtr before_;
};

/// The tighter informed bound (Krale et al., 2025), on the one-step beliefs b_sao:
///
///   HQ(b, a) = R(b, a) + γ Σ_o max_a' Σ_s b(s) Pr(o | s, a) Q(b_sao, a')
///
/// The posterior of b is the mixture of the b_sao with those weights, and the optimal Q is convex in the
/// belief, so the mixture's value can only be too high. It is the value of being told each state two steps
/// late.
BoundOutcome tighten_to_tib(Stage& stage);

}  // namespace boundscope
