#pragma once

#include "core/decisions/action_intervals.hpp"
#include "ui/common/widgets.hpp"

namespace boundscope::ui {

/// The policy on show, and what is known around it.
struct PolicySubject {
    /// Posed for the objective.
    ModelPtr model;
    std::optional<Objective> objective;
    /// A controller has its values.
    PolicyPtr policy;
    /// Holds what it earns: the interval of the run that made it, or a controller's certified side.
    Interval interval = {};
    /// Whether its values are only what a file claims.
    bool is_hearsay = false;
    /// From all current runs: their bounds, while those are at hand, and their policies.
    Knowledge knowledge = {};
    /// The tightest of their bounds at the start, as a reward.
    std::optional<double> upper = {};

    bool is_about(const PolicySubject& other) const {
        return model == other.model && objective == other.objective;
    }
    bool operator==(const PolicySubject&) const = default;
};

class PolicyPage : public LazyView {
public:
    void set_subject(const PolicySubject& subject) {
        subject_ = subject;
        subject_changed();
        invalidate();
    }

protected:
    /// Called at once, also while the page is hidden.
    virtual void subject_changed() {}

    PolicySubject subject_;
};

}  // namespace boundscope::ui
