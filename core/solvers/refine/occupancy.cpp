#include "core/solvers/refine/occupancy.hpp"

#include "core/solvers/refine/tuning.hpp"

namespace boundscope::refine {
namespace {

/// Lighter ways would be rounded away by the draws all but always.
constexpr double negligible_share = 1e-12;

}  // namespace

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
    return draws_.fine_share() * quantum < mass ? quantum : 0.0;
}

void Occupancy::push(UpperGraph& graph, SparseView start, const Limits& limits, Budget& budget) {
    const Objective& objective = graph.points().blocks().objective();
    const double expanded_before = graph.expansion_work();
    expansion_limit_ = expanded_before + limits.expansion_work;
    first_row_ = limits.passes_states ? 0 : graph.points().added_row(0);
    nodes_.reset();
    posteriors_.reset();
    visits_.clear();
    arriving_.resize(std::size_t{graph.points().row_count()} * graph.points().action_count(), 0.0);
    for (std::size_t i = 0; i < start.size(); ++i) posteriors_.add(start.indices[i], start.values[i]);
    for (Index steps = objective.steps_at_start(); !posteriors_.queue.empty() && !budget.exhausted();
         steps = objective.steps_after(steps)) {
        spread_to_points(graph, steps, limits.quantum);
        spread_to_posteriors(graph, steps, limits.quantum, budget);
    }
    work_ += graph.expansion_work() - expanded_before;
}

void Occupancy::spread_to_points(const UpperGraph& graph, Index steps, double quantum) {
    const Index actions = graph.points().action_count();
    const bool has_layers = graph.points().blocks().objective().is_finite();
    if (has_layers) typical_steps_.resize(graph.posterior_count(), 0);
    std::erase_if(posteriors_.queue, [&](Index id) {
        double& mass = posteriors_.waiting[id];
        if (has_layers && draws_.fine_share() * posteriors_.totals[id] <= mass) typical_steps_[id] = steps;
        mass = rounded(mass, quantum);
        return mass == 0.0;
    });
    for (std::span<const Index> coming = posteriors_.queue; !coming.empty(); coming = coming.subspan(1)) {
        graph.prefetch(coming, has_layers ? tuning.swept_mixtures : 1);
        const Index id = coming.front();
        double mass = std::exchange(posteriors_.waiting[id], 0.0);
        const Valuation valuation = graph.valuation(id, steps);
        const SparseView weights = graph.weights(id, valuation);
        double total = 0.0;
        for (const double weight : weights.values) total += std::max(weight, 0.0);
        mass /= std::max(total, 1.0);  // a mixture that overshoots must not create mass
        for (std::size_t i = 0; i < weights.size(); ++i) {
            if (weights.values[i] < negligible_share || weights.indices[i] < first_row_) continue;
            const std::size_t place = std::size_t{weights.indices[i]} * actions + valuation.action;
            if (arriving_[place] == 0.0) arrivals_.push_back(place);
            arriving_[place] += mass * weights.values[i];
        }
        work_ += static_cast<double>(40 + (has_layers ? 7 : 3) * weights.size());
    }
    posteriors_.queue.clear();
}

void Occupancy::spread_to_posteriors(UpperGraph& graph, Index steps, double quantum, Budget& budget) {
    const Objective& objective = graph.points().blocks().objective();
    const Index actions = graph.points().action_count();
    const double discount = objective.is_finite() ? objective.discount()
                                                  : std::min(objective.discount(), tuning.most_mass_discount);
    for (const std::size_t place : arrivals_) {
        const double mass = rounded(std::exchange(arriving_[place], 0.0), quantum);
        if (mass == 0.0) continue;
        const auto row = static_cast<Index>(place / actions);
        const auto action = static_cast<Index>(place % actions);
        if (graph.expanded_node(row, action) == no_index &&
            (graph.expansion_work() > expansion_limit_ || budget.exhausted()))
            continue;
        const Index node = graph.node_for(row, action, steps);
        if (objective.is_finite()) visits_.push_back({row, steps, mass, node});
        nodes_.add(node, mass);
        // After the last step there is nothing to improve.
        const SparseView chances =
            objective.is_end(objective.steps_after(steps)) ? SparseView() : graph.chances(node);
        for (std::size_t i = 0; i < chances.size(); ++i) {
            if (discount * chances.values[i] > negligible_share)
                posteriors_.add(chances.indices[i], discount * mass * chances.values[i]);
        }
        work_ += static_cast<double>(60 + 15 * chances.size());
    }
    arrivals_.clear();
}

std::vector<Visit> Occupancy::heaviest_visits(const UpperGraph& graph) const {
    std::vector<Visit> visits = visits_;
    if (!graph.points().blocks().objective().is_finite()) {
        for (Index row = 0; row < graph.points().row_count(); ++row) visits.push_back({row, 0, 0.0});
        for (const Index node : nodes_.reached) visits[graph.node(node).point].mass += nodes_.totals[node];
        std::erase_if(visits, [&](const Visit& visit) {
            return visit.mass == 0.0 && !graph.points().is_added(visit.row);
        });
    } else {
        // A row comes once for each action that was taken there.
        const auto place_of = [](const Visit& visit) { return std::pair(visit.steps, visit.row); };
        std::ranges::sort(visits, {}, place_of);
        for (std::size_t i = visits.size(); i-- > 1;) {
            if (place_of(visits[i]) == place_of(visits[i - 1]))
                visits[i - 1].mass += std::exchange(visits[i].mass, 0.0);
        }
        std::erase_if(visits, [](const Visit& visit) { return visit.mass == 0.0; });
    }
    std::ranges::stable_sort(visits, std::greater(), &Visit::mass);
    return visits;
}

}  // namespace boundscope::refine
