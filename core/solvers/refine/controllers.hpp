#pragma once

#include "core/solvers/refine/fitted_controller.hpp"
#include "core/solvers/refine/lower_worker.hpp"
#include "core/solvers/refine/trial_worker.hpp"

namespace boundscope::refine {

/// Refine's lower sides: the first, which backs up single beliefs, and the fitted one that joins it once it
/// has grown large.
class Controllers {
public:
    Controllers(PlanSet blind, std::uint64_t seed);

    LowerSide& first() { return *first_side_; }
    /// The one that has proven most. Safe to ask while they work.
    LowerSide& leader() const;
    /// As of the last round, and not yet proven.
    double best_estimate() const;
    /// Of the one that has that.
    PlanSet snapshot() const;
    double work() const { return first_.account.work + (fitted_ ? fitted_->account.work : dropped_work_); }

    /// As Account::due.
    double due() const { return first_.account.due() + (fitted_ ? fitted_->account.due() : 0.0); }

    /// `rival` is the trials' lower bound.
    std::vector<Claim> claims(double rival, double gap);
    void run(const LowerWorker::Task& task, Budget& budget);
    void prove(double tolerance, Budget& budget);
    void record_efforts();

    /// The first goes on from the trials' plans if they lead by enough, the trials from its, and so does the
    /// fitted one.
    void take_over(const TrialWorker& trials, double gap);
    void lend_to(TrialWorker& trials, double gap) const;
    void hand_over(double gap, Budget& budget);
    /// Drops the fitted one unless it beats both the first and `rival`.
    void make_room(double rival);

private:
    bool fitted_leads() const { return fitted_ && fitted_->effort.value() > first_.effort.value(); }
    bool can_floats_tell(double gap) const;

    std::uint64_t seed_;
    bool may_fit_;
    std::unique_ptr<LowerSide> first_side_;
    std::unique_ptr<FittedController> fitted_side_;
    LowerWorker first_;
    std::optional<LowerWorker> fitted_;
    double dropped_work_ = 0.0;
};

}  // namespace boundscope::refine
