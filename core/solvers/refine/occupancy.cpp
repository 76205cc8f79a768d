#include "core/solvers/refine/occupancy.hpp"

#include "core/solvers/refine/tuning.hpp"

namespace boundscope::refine {

void Occupancy::Masses::reset() {
    for (const Index id : reached) totals[id] = waiting[id] = 0.0;
    reached.clear();
    queue.clear();
}

void Occupancy::Masses::add(Index id, double mass) {
    if (id >= totals.size()) {
        totals.resize(2 * std::size_t{id} + 1, 0.0);
        waiting.resize(totals.size(), 0.0);
    }
    if (totals[id] == 0.0) reached.push_back(id);
    if (waiting[id] == 0.0) queue.push_back(id);
    totals[id] += mass;
    waiting[id] += mass;
}

double Occupancy::rounded(double mass, double quantum) {
    if (mass >= quantum) return mass;
    return static_cast<double>(random_() >> 11U) * 0x1p-53 * quantum < mass ? quantum : 0.0;
}

void Occupancy::push(UpperGraph& graph, SparseView start, double quantum, Budget& budget) {
    // Lighter ways would be rounded away by the draws all but always.
    constexpr double negligible = 1e-12;
    const double discount =
        std::min(graph.points().blocks().objective().discount(), tuning.most_mass_discount);
    const Index actions = graph.points().values().action_count();
    nodes_.reset();
    posteriors_.reset();
    arriving_.resize(std::size_t{graph.points().row_count()} * actions, 0.0);
    for (std::size_t i = 0; i < start.size(); ++i) posteriors_.add(start.indices[i], start.values[i]);
    while (!posteriors_.queue.empty() && !budget.exhausted()) {
        for (const Index id : posteriors_.queue) {
            double mass = rounded(std::exchange(posteriors_.waiting[id], 0.0), quantum);
            if (mass == 0.0) continue;
            const SparseView weights = graph.weights(id);
            double total = 0.0;
            for (const double weight : weights.values) total += std::max(weight, 0.0);
            mass /= std::max(total, 1.0);  // a mixture that overshoots must not create mass
            const Index action = graph.posterior(id).action;
            for (std::size_t i = 0; i < weights.size(); ++i) {
                if (weights.values[i] < negligible) continue;
                const std::size_t place = std::size_t{weights.indices[i]} * actions + action;
                if (arriving_[place] == 0.0) arrivals_.push_back(place);
                arriving_[place] += mass * weights.values[i];
            }
            work_ += static_cast<double>(40 + 3 * weights.size());
        }
        posteriors_.queue.clear();
        for (const std::size_t place : arrivals_) {
            const double mass = rounded(std::exchange(arriving_[place], 0.0), quantum);
            if (mass == 0.0 || budget.exhausted()) continue;
            const Index node =
                graph.node_for(static_cast<Index>(place / actions), static_cast<Index>(place % actions));
            nodes_.add(node, mass);
            const SparseView chances = graph.chances(node);
            for (std::size_t i = 0; i < chances.size(); ++i) {
                if (discount * chances.values[i] > negligible)
                    posteriors_.add(chances.indices[i], discount * mass * chances.values[i]);
            }
            work_ += static_cast<double>(60 + 15 * chances.size());
        }
        arrivals_.clear();
    }
}

}  // namespace boundscope::refine
