#pragma once

#include "core/run/run_result.hpp"
#include "ui/common/widgets.hpp"

namespace boundscope::ui {

/// The policy on show, and what is known around it.
struct PolicySubject {
    ModelPtr model;
    std::optional<Objective> objective;
    PolicyPtr policy;
    /// That of the run that made it; empty for one from a file.
    Interval interval;
    /// The run's bound, while that is at hand.
    BoundPtr bound;

    bool operator==(const PolicySubject&) const = default;
};

class PolicyPage : public LazyView {
public:
    void set_subject(const PolicySubject& subject) {
        subject_ = subject;
        invalidate();
    }

protected:
    PolicySubject subject_;
};

}  // namespace boundscope::ui
