#pragma once

#include "core/bounds/tib.hpp"
#include "core/bounds/weighted/weight_rule.hpp"

namespace boundscope {

/// CTIB, ETIB or OTIB, once computed. Away from B it applies its rule to the belief's own posteriors.
class WeightedBound final : public TibBound {
public:
    WeightedBound(TableBoundPtr before, BoundTables tables, std::shared_ptr<const SupportIndex> index,
                  WeightRule rule, LpEngine engine);

    TableBoundPtr layer(Index steps) const override {
        return std::make_shared<WeightedBound>(before().layer(steps), tables(), index_, rule_, engine_);
    }
    std::vector<double> action_values(BeliefView belief) const override;
    Backup explain(BeliefView belief, Index action) const override;

private:
    std::shared_ptr<const SupportIndex> index_;
    WeightRule rule_;
    LpEngine engine_;
};

}  // namespace boundscope
