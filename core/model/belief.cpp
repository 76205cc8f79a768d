#include "core/model/belief.hpp"

#include <algorithm>
#include <cmath>

namespace boundscope {

double entropy(BeliefView belief) {
    double total = 0.0;
    for (const double probability : belief.values) {
        if (probability > 0.0) total -= probability * std::log(probability);
    }
    return total;
}

Belief mix(BeliefView first, BeliefView second, double share) {
    Belief mixture;
    std::size_t i = 0;
    std::size_t j = 0;
    while (i < first.size() || j < second.size()) {
        const Index in_first = i < first.size() ? first.indices[i] : no_index;
        const Index in_second = j < second.size() ? second.indices[j] : no_index;
        const Index state = std::min(in_first, in_second);
        double probability = 0.0;
        if (in_first == state) probability += (1.0 - share) * first.values[i++];
        if (in_second == state) probability += share * second.values[j++];
        if (probability > 0.0) mixture.push_back(state, probability);
    }
    return mixture;
}

Belief without_light_states(BeliefView belief, double share) {
    const double least = share * std::ranges::max(belief.values);
    Belief kept;
    for (std::size_t i = 0; i < belief.size(); ++i) {
        if (belief.values[i] >= least) kept.push_back(belief.indices[i], belief.values[i]);
    }
    const double total = kept.view().sum();
    for (double& probability : kept.values) probability /= total;
    return kept;
}

Belief uniform_belief(Index state_count) {
    Belief belief;
    for (Index state = 0; state < state_count; ++state) belief.push_back(state, 1.0 / state_count);
    return belief;
}

}  // namespace boundscope
