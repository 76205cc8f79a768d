#pragma once

#include "core/solvers/flow/fitter.hpp"
#include "core/solvers/refine/proven_controller.hpp"

namespace boundscope::refine {

/// The lower side for a controller that has grown large: it takes over another's plans, and fits their nodes
/// to the mass that comes to them.
class FittedController final : public ProvenController {
public:
    /// Null where the model does not suit it, or the budget ends.
    static std::unique_ptr<FittedController> from(const FoundPlans& found, std::uint64_t seed,
                                                  Budget& budget);
    FittedController(std::unique_ptr<const flow::LineModel> model, const FoundPlans& found,
                     std::uint64_t seed, Budget& budget);

    double estimate() override { return std::max(fitter_->graph().value(), certified_value()); }
    std::size_t node_count() const override { return fitter_->graph().size(); }
    /// Only the vectors that matter most, without links.
    PlanSet snapshot() const override;

    /// Begins anew from these plans, unless it has only just done so.
    void restart_from(const FoundPlans& found, Budget& budget);
    void allow_growth(bool is_allowed) override { may_grow_ = is_allowed; }
    void improve(std::span<const QTable> unit_uppers, double gap, Budget& budget) override;
    void certify(double tolerance, Budget& budget) override;
    double take_work() override;

private:
    void replace_fitter(const FoundPlans& found, Budget& budget);

    std::unique_ptr<const flow::LineModel> model_;
    PlanSet blind_;
    PointBackup backup_;
    std::uint64_t seed_;
    std::optional<flow::Fitter> fitter_;
    bool may_grow_ = true;
    double other_work_ = 0.0;
    double taken_work_ = 0.0;
};

}  // namespace boundscope::refine
