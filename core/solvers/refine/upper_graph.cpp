#include "core/solvers/refine/upper_graph.hpp"

namespace boundscope::refine {
namespace {

/// The largest entry that may be dropped, so that all dropped entries add up to at most `mass`.
double drop_threshold(BeliefView belief, double mass) {
    std::vector<double> light;
    std::ranges::copy_if(belief.values, std::back_inserter(light), [mass](double p) { return p <= mass; });
    std::ranges::sort(light);
    double threshold = 0.0;
    for (std::size_t i = 0; i < light.size() && (mass -= light[i]) >= 0.0; ++i) {
        if (i + 1 == light.size() || light[i + 1] > light[i]) threshold = light[i];
    }
    return threshold;
}

}  // namespace

UpperGraph::UpperGraph(const BlockModel& blocks, QTable unit_values, const QTable& floors)
    : points_(blocks, std::move(unit_values), floors),
      updater_(blocks.model()),
      posterior_values_(0, floors.action_count(), 0.0) {}

Index UpperGraph::node_for(Index point, Index action) {
    const Pomdp& model = points_.blocks().model();
    const std::size_t place = std::size_t{point} * model.action_count() + action;
    if (place >= node_ids_.size())
        node_ids_.resize(std::size_t{points_.row_count()} * model.action_count(), no_index);
    if (node_ids_[place] != no_index) return node_ids_[place];
    const Outcomes& outcomes = updater_.outcomes(points_.belief(point), action);
    for (std::size_t i = 0; i < outcomes.size(); ++i) {
        chances_.push_back(intern(outcomes.posterior(i), depth_of_point(point) + 1), outcomes.probability(i));
    }
    chances_.end_row();
    nodes_.push_back({point, action, model.expected_reward(points_.belief(point), action)});
    return node_ids_[place] = node_count() - 1;
}

Index UpperGraph::intern(BeliefView belief, Index depth, std::span<const double> values) {
    const auto [id, is_new] = beliefs_.insert(belief);
    if (is_new) {
        posteriors_.push_back(
            {0.0, 0, belief.size() == 1 ? belief.indices[0] : no_index, depth, {}, nullptr});
        posterior_values_.append_filled(std::numeric_limits<double>::infinity());
    }
    for (Index action = 0; action < values.size(); ++action) {
        posterior_values_.set(id, action, std::min(posterior_values_[id][action], values[action]));
    }
    if (is_new || !values.empty()) refresh(id);
    return id;
}

SparseView UpperGraph::weights(Index posterior) const {
    if (posteriors_[posterior].as_point) return posteriors_[posterior].as_point->weights;
    const std::vector<Mixture>& mixtures = posteriors_[posterior].mixtures;
    return mixtures.empty() ? beliefs_[posterior] : mixtures.front().weights.view();
}

void UpperGraph::refresh(Index id) {
    thread_local std::vector<double> mixed;
    Posterior& posterior = posteriors_[id];
    const simd::Table table = points_.values().table();
    const std::size_t count = std::max<std::size_t>(posterior.mixtures.size(), 1);
    const std::span<double> values =
        posterior_values_.entries().subspan(id * table.width, posterior_values_.action_count());
    if (mixed.size() < count * table.width) mixed.resize(count * table.width);
    if (posterior.as_point) {
        simd::mix_rows(table, posterior.as_point->weights, mixed.data());
        for (std::size_t action = 0; action < values.size(); ++action) {
            values[action] = std::min(values[action], mixed[action] + posterior.as_point->folded[action]);
        }
    }
    for (std::size_t k = 0; k < count; ++k) {
        double* row = mixed.data() + k * table.width;
        simd::mix_rows(table,
                       posterior.mixtures.empty() ? beliefs_[id] : posterior.mixtures[k].weights.view(), row);
        for (std::size_t action = 0; action < values.size(); ++action) {
            if (!posterior.mixtures.empty()) row[action] += posterior.mixtures[k].folded[action];
            values[action] = std::min(values[action], row[action]);
        }
    }
    posterior.action = best_action(values);
    posterior.value = values[posterior.action];
    std::size_t best = 0;
    for (std::size_t k = 1; k < count; ++k) {
        if (mixed[k * table.width + posterior.action] < mixed[best * table.width + posterior.action])
            best = k;
    }
    if (best != 0) std::swap(posterior.mixtures[0], posterior.mixtures[best]);
}

void UpperGraph::reweigh(Index id, Interpolator& interpolator, double resolution) {
    constexpr std::size_t most_mixtures = 3;
    constexpr std::size_t most_programs = 2;
    Posterior& posterior = posteriors_[id];
    std::vector<Index> solved;
    while (solved.size() < most_programs && std::ranges::count(solved, posterior.action) == 0) {
        solved.push_back(posterior.action);
        Mixture fresh = interpolator.solve(beliefs_[id], posterior.action, posterior.mixtures, resolution,
                                           posterior.point);
        std::erase_if(posterior.mixtures, [&](const Mixture& old) { return old.action == fresh.action; });
        posterior.mixtures.insert(posterior.mixtures.begin(), std::move(fresh));
        if (posterior.mixtures.size() > most_mixtures) posterior.mixtures.pop_back();
        refresh(id);
    }
}

void UpperGraph::pass_to_point(Index id) {
    const Posterior& posterior = posteriors_[id];
    if (!posterior.as_point) return;
    const double share = posterior.as_point->weights.values[0];
    const double dropped = (1.0 - share) * points_.blocks().floor();
    for (Index action = 0; action < posterior_values_.action_count(); ++action) {
        points_.lower(posterior.point, action, (posterior_values_[id][action] - dropped) / share);
    }
}

void UpperGraph::back_up(Index node) {
    const SparseView outcomes = chances_[node];
    double next = 0.0;
    for (std::size_t i = 0; i < outcomes.size(); ++i)
        next += outcomes.values[i] * posteriors_[outcomes.indices[i]].value;
    points_.lower(nodes_[node].point, nodes_[node].action,
                  nodes_[node].reward + points_.blocks().discount() * next);
}

Index UpperGraph::promote(Index id, double dropped_mass, Interpolator& interpolator) {
    Posterior& posterior = posteriors_[id];
    if (posterior.point != no_index) return posterior.point;
    const BeliefView belief = beliefs_[id];
    const double threshold = drop_threshold(belief, dropped_mass);
    Belief kept;
    SparseVector dropped_floors;
    for (std::size_t i = 0; i < belief.size(); ++i) {
        if (belief.values[i] > threshold) {
            kept.push_back(belief.indices[i], belief.values[i]);
        } else {
            dropped_floors.push_back(points_.floor_row(belief.indices[i]), belief.values[i]);
        }
    }
    const double share = dropped_floors.size() == 0 ? 1.0 : kept.view().sum();
    for (double& probability : kept.values) probability /= share;
    // share x Q(point) + the floors of what was dropped <= Q(posterior).
    std::vector<double> values = points_.values().mixed(dropped_floors);
    for (Index action = 0; action < values.size(); ++action)
        values[action] = (posterior_values_[id][action] - values[action]) / share;

    posterior.point = points_.add(kept, values);
    point_depths_.resize(points_.row_count(), posterior.depth);
    posterior.as_point = std::make_unique<Mixture>(
        interpolator.complete(belief, posterior.action, {{posterior.point}, {share}}, 1.0));
    refresh(id);
    return posterior.point;
}

}  // namespace boundscope::refine
