#include "core/controllers/draft.hpp"

#include <algorithm>
#include <functional>

#include "core/policy/choice.hpp"

namespace boundscope::controllers {

void Draft::remove(const std::vector<Index>& heirs) {
    std::vector<Index> numbers(size());
    Index count = 0;
    for (Index node = 0; node < size(); ++node) {
        std::vector<double>& inherited = nodes[heirs[node]].masses;
        if (heirs[node] == node) {
            numbers[node] = count++;
        } else {
            std::ranges::transform(inherited, nodes[node].masses, inherited.begin(), std::plus());
        }
    }
    std::vector<DraftNode> kept;
    for (Index node = 0; node < size(); ++node) {
        if (heirs[node] != node) continue;
        for (Index& link : nodes[node].links) link = numbers[heirs[link]];
        kept.push_back(std::move(nodes[node]));
    }
    for (Index& start : starts) start = numbers[heirs[start]];
    nodes = std::move(kept);
}

Policy Draft::as_policy(const Pomdp& model) const {
    std::vector<AlphaVector> vectors;
    for (const DraftNode& node : nodes) {
        AlphaVector& vector = vectors.emplace_back(AlphaVector{node.action, nullptr});
        for (Index observation = 0; observation < own_observation_count(model); ++observation)
            vector.successors.push_back({observation, node.links[observation]});
    }
    return Policy::bare_controller(model.state_count(), std::move(vectors), starts);
}

}  // namespace boundscope::controllers
