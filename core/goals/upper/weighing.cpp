#include "core/goals/upper/weighing.hpp"

#include <algorithm>
#include <map>

namespace boundscope::goals {

Mixture delayed_mixture(const PointTable& table, BeliefView parent, Index action, Index observation,
                        BeliefView posterior, BeliefUpdater& updater,
                        const std::function<Index(BeliefView)>& row_of) {
    std::map<Index, double> masses;
    double total = 0.0;
    for (std::size_t i = 0; i < parent.size(); ++i) {
        const Outcomes& outcomes = updater.outcomes(table.belief(parent.indices[i]), action);
        for (std::size_t k = 0; k < outcomes.size(); ++k) {
            if (outcomes.observation(k) != observation) continue;
            total += parent.values[i] * outcomes.probability(k);
            const Index row = outcomes.posterior(k).size() > 1 ? row_of(outcomes.posterior(k)) : no_index;
            if (row != no_index) masses[row] += parent.values[i] * outcomes.probability(k);
        }
    }
    SparseVector weights;
    for (const auto& [row, mass] : masses) {
        if (std::ranges::includes(posterior.indices, table.belief(row).indices))
            weights.push_back(row, mass / total);
    }
    return mixture_of(table, posterior, std::move(weights));
}

void tighten(UpperGraph& graph, Index id, std::size_t most,
             const std::function<Mixture(Index, std::span<const Mixture>)>& find) {
    const PointTable& table = graph.table();
    std::vector<Index> done;
    for (Valuation best = graph.valuation(id); best.action != no_index; best = graph.valuation(id)) {
        if (done.size() == most || std::ranges::count(done, best.action) > 0) break;
        done.push_back(best.action);
        Mixture mixture = find(best.action, graph.posterior(id).mixtures);
        if (mixture.size() == 0) break;
        const double doubt = table.doubt(graph.belief(id));
        const double value = table.mixed(mixture, best.action);
        const bool is_lower = value + 16 * (doubt + graph.problem().share() * std::abs(value)) < best.value;
        if (!is_lower && (best.value < infinite || graph.posterior(id).mixtures.size() > 8)) break;
        graph.add_mixture(id, std::move(mixture));
    }
    graph.revalue(id);
    graph.drop_unused_mixtures(id);
}

}  // namespace boundscope::goals
