#pragma once

#include "core/run/run_result.hpp"
#include "core/support/budget.hpp"

namespace boundscope {

/// A run's policy, fixed as a controller, so that it acts as before when the model under it changes.
class UnchangedPolicy {
public:
    UnchangedPolicy(const RunResult& result, Budget& budget);

    /// In the file's terms: what it earns there at least, or costs at most. Actions and observations go by
    /// name. Nothing where the model lacks one of its actions, nothing is promised, or the budget ends.
    std::optional<double> value_in(const ModelPtr& model, const Objective& objective, Budget& budget) const;

private:
    /// Posed.
    ModelPtr home_;
    PolicyPtr controller_;
};

}  // namespace boundscope
