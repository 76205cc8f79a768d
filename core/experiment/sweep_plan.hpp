#pragma once

#include "core/experiment/blend.hpp"
#include "core/experiment/sweep.hpp"

namespace boundscope {

/// What is solved at one point of a sweep.
struct SweepCase {
    ModelPtr model;
    RunSpec spec;
};

/// A sweep that has been checked. The sweep must outlive it. All of it throws std::invalid_argument, with a
/// sentence for the user.
class SweepPlan {
public:
    explicit SweepPlan(const Sweep& sweep);

    const std::vector<double>& places() const { return places_; }
    /// Its model is null after a stop.
    SweepCase at(double place, const std::stop_token& stop) const;
    /// The base under its own objective, or the first point if it has none.
    SweepCase home() const;
    /// Where that lies on the sweep's axis, if anywhere.
    std::optional<double> home_place() const;

private:
    void check_blend() const;
    void check_range() const;
    void check_objectives() const;
    ModelPtr started(const ModelPtr& model) const;
    RunSpec spec_for(const Pomdp& model) const;

    const Sweep& sweep_;
    SweptQuantity quantity_;
    std::optional<Blend> blend_;
    std::vector<double> places_;
};

}  // namespace boundscope
