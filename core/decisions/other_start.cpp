#include "core/decisions/other_start.hpp"

namespace boundscope {

ModelPtr with_start(const Pomdp& model, BeliefView belief) {
    PomdpParts parts = model.parts();
    parts.start.clear();
    const Index hidden_count = model.state_count() / parts.visible_count;
    for (std::size_t i = 0; i < belief.size(); ++i) {
        if (i == 0 || belief.indices[i] / hidden_count != belief.indices[i - 1] / hidden_count)
            parts.start.emplace_back();
        parts.start.back().belief.push_back(belief.indices[i], belief.values[i]);
    }
    if (parts.start.size() > 1) {
        for (StartBelief& start : parts.start) {
            start.weight = start.belief.view().sum();
            for (double& probability : start.belief.values) probability /= start.weight;
        }
    }
    return std::make_shared<const Pomdp>(std::move(parts));
}

}  // namespace boundscope
