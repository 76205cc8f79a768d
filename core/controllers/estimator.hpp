#pragma once

#include <cmath>
#include <memory>

#include "core/controllers/draft.hpp"
#include "core/support/budget.hpp"

namespace boundscope::controllers {

/// Differences in value below this share are not worth the sweeps that it takes to tell them.
inline constexpr double estimate_precision = 2e-5;

inline double tolerance_of(const Score& score) {
    return std::isfinite(score.value) ? estimate_precision * std::abs(score.value) : 0.0;
}

/// Estimates a draft's values and masses. It holds scratch space, so each thread needs its own.
///
/// A horizon is cut into a few stages. Masses have a slice for each. Values have one for the start, and then
/// one for what follows each stage's actions. Otherwise there is one stage, and one slice of each.
class Estimator {
public:
    virtual ~Estimator() = default;

    /// Sets the score. It may give up on a draft that will not beat `rival`. When the budget
    /// ends, the score is the worst.
    virtual void value(Draft& draft, const Score& rival, Budget& budget) = 0;
    /// After that, for a draft that is kept: sets the masses, and completes the values.
    virtual void weigh(Draft& draft, Budget& budget) = 0;

    virtual Index stage_count() const { return 1; }
    virtual Index slice_after(Index /*stage*/) const { return 0; }
    /// The stage of the next action; stage_count() where there is none.
    virtual Index stage_after(Index stage) const { return stage; }

    void estimate(Draft& draft, Budget& budget) {
        value(draft, {}, budget);
        weigh(draft, budget);
    }
};

/// `size` is roughly that of good values.
std::unique_ptr<Estimator> make_estimator(const Pomdp& model, const Objective& objective, double size);
/// By linear systems, whatever the discount. For goals, and for models whose rows are short.
std::unique_ptr<Estimator> make_chain_estimator(const Pomdp& model, const Objective& objective, double size);

/// By the first slice of the values.
double estimate_at_start(const Pomdp& model, const Draft& draft);

}  // namespace boundscope::controllers
