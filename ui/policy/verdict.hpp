#pragma once

#include "core/decisions/advice.hpp"
#include "ui/policy/policy_subject.hpp"

namespace boundscope::ui {

/// What the Policy tab says about one belief.
struct Verdict {
    Advice advice;
    ActionIntervals intervals = {};
    /// For each of those actions, what the vectors of a file claim. Only where nothing else is known.
    std::vector<double> claims = {};

    /// It is for a worker.
    static Verdict of(const PolicySubject& subject, const Question& question, const std::stop_token& stop);

    TextTable table(const Pomdp& model) const;
    /// "listen", or "No answer".
    QString headline(const Pomdp& model) const;
    /// What the policy earns, and whether its action is proven best.
    QString explanation(const PolicySubject& subject) const;
};

}  // namespace boundscope::ui
