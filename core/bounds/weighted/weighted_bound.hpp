#pragma once

#include "core/bounds/tib.hpp"
#include "core/bounds/weighted/weight_rule.hpp"

namespace boundscope {

/// CTIB, ETIB or OTIB, once computed. Away from B it applies its rule to the belief's own posteriors.
class WeightedBound final : public TibBound {
public:
    WeightedBound(TableBoundPtr before, QTable table, std::shared_ptr<const OneStepBeliefs> beliefs,
                  std::shared_ptr<const SupportIndex> index, WeightRule rule, LpEngine engine);

    std::vector<double> action_values(BeliefView belief) const override;
    Backup explain(BeliefView belief, Index action) const override;

private:
    std::shared_ptr<const SupportIndex> index_;
    WeightRule rule_;
    LpEngine engine_;
};

}  // namespace boundscope
