#include "core/solvers/refine/upper_graph.hpp"

#include "core/solvers/refine/tuning.hpp"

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

void prefetch_links(const Mixture& mixture) {
    __builtin_prefetch(&mixture.weights);
    __builtin_prefetch(&mixture.constant);
    __builtin_prefetch(&mixture.idle_layers);
}

void prefetch_entries(const Mixture& mixture) {
    const SparseView weights = mixture.weights;
    for (std::size_t i = 0; i < weights.size(); i += 8) {
        __builtin_prefetch(&weights.values[i]);
        __builtin_prefetch(&weights.indices[i]);
    }
    __builtin_prefetch(mixture.folded.data());
}

}  // namespace

UpperGraph::UpperGraph(PointTable points) : points_(std::move(points)), updater_(points_.blocks()) {}

Index UpperGraph::node_for(Index point, Index action, Index steps) {
    const Pomdp& model = points_.blocks().model();
    const std::size_t place = std::size_t{point} * model.action_count() + action;
    if (place >= node_ids_.size())
        node_ids_.resize(std::size_t{points_.row_count()} * model.action_count(), no_index);
    if (const Index known = node_ids_[place]; known != no_index) {
        nodes_[known].most_steps = std::max(nodes_[known].most_steps, steps);
        return known;
    }
    const BlockOutcomes& outcomes = updater_.outcomes(points_.belief(point), action);
    for (std::size_t i = 0; i < outcomes.size(); ++i) {
        chances_.push_back(intern(outcomes.posterior(i), depth_of_point(point) + 1), outcomes.probability(i));
        observations_.push_back(outcomes.observation(i));
        expansion_work_ += static_cast<double>(250 + 15 * outcomes.posterior(i).size());
    }
    chances_.end_row();
    nodes_.push_back(
        {point, action, points_.blocks().margin().reward_above(model, points_.belief(point), action), steps});
    return node_ids_[place] = node_count() - 1;
}

Index UpperGraph::last_layer_of(const Node& node) const {
    return std::min(node.most_steps + tuning.layers_beyond_mass,
                    points_.blocks().objective().steps_at_start());
}

Index UpperGraph::expanded_node(Index point, Index action) const {
    const std::size_t place = std::size_t{point} * points_.action_count() + action;
    return place < node_ids_.size() ? node_ids_[place] : no_index;
}

void UpperGraph::prefetch(std::span<const Index> coming, std::size_t count, std::uint64_t layers) const {
    if (coming.size() <= 6) return;
    const auto for_each_mixture = [&](Index id, auto visit) {
        const Posterior& posterior = posteriors_[id];
        if (posterior.as_point) visit(*posterior.as_point);
        for (std::size_t i = 0; i < std::min(count, posterior.mixtures.size()); ++i)
            visit(posterior.mixtures[i]);
    };
    __builtin_prefetch(&posteriors_[coming[6]].mixtures);
    __builtin_prefetch(&posteriors_[coming[6]].as_point);
    for_each_mixture(coming[4], prefetch_links);
    for_each_mixture(coming[2], [&](const Mixture& mixture) {
        if ((mixture.idle_layers & layers) == 0) prefetch_entries(mixture);
    });
}

Index UpperGraph::intern(BeliefView belief, Index depth) {
    const auto [id, is_new] = beliefs_.insert(belief);
    if (!is_new) return id;
    posteriors_.push_back({belief.size() == 1 ? belief.indices[0] : no_index, depth, {}, nullptr});
    welcome(id);
    return id;
}

void UpperGraph::list_needed(Index id, std::vector<const Mixture*>& needed) const {
    needed.clear();
    if (posteriors_[id].as_point) needed.push_back(posteriors_[id].as_point.get());
    for (const Mixture& mixture : posteriors_[id].mixtures) needed.push_back(&mixture);
}

bool UpperGraph::wants_point(Index id, double dropped_mass) const {
    const Posterior& posterior = posteriors_[id];
    if (posterior.point == no_index) return true;
    return posterior.as_point &&
           1.0 - posterior.as_point->weights.values[0] > tuning.outdated_dropped_mass * dropped_mass;
}

void UpperGraph::guide(Index id, Mixture mixture) {
    release(id);
    posteriors_[id].as_point = std::make_unique<Mixture>(std::move(mixture));
    refresh(id);
}

void UpperGraph::release(Index id) {
    Posterior& posterior = posteriors_[id];
    if (posterior.point != no_index || !posterior.as_point) return;
    posterior.mixtures.insert(posterior.mixtures.begin(), std::move(*posterior.as_point));
    posterior.as_point.reset();
    refresh(id);
}

Index UpperGraph::promote(Index id, double dropped_mass, double resolution, Interpolator& interpolator) {
    Posterior& posterior = posteriors_[id];
    if (!wants_point(id, dropped_mass)) return posterior.point;
    if (posterior.as_point) posterior.mixtures.push_back(std::move(*posterior.as_point));
    const BeliefView belief = beliefs_[id];
    const double threshold = drop_threshold(belief, dropped_mass);
    Belief kept;
    for (std::size_t i = 0; i < belief.size(); ++i) {
        if (belief.values[i] > threshold) kept.push_back(belief.indices[i], belief.values[i]);
    }
    const double share = kept.size() == belief.size() ? 1.0 : kept.view().sum();
    for (double& probability : kept.values) probability /= share;

    const Index first_new = points_.row_count();
    posterior.point = points_.add(kept);
    if (posterior.point == first_new)
        give_first_values(posterior.point, posterior, share, resolution, interpolator);
    point_depths_.resize(points_.row_count(), posterior.depth);
    posterior.as_point = std::make_unique<Mixture>(interpolator.complete(
        belief, {{posterior.point}, {share}}, points_.blocks().objective().is_finite() ? 0.0 : 1.0));
    refresh(id);
    return posterior.point;
}

/// The point is `share` of the posterior, so the posterior's mixtures serve when they are scaled up.
void UpperGraph::give_first_values(Index row, const Posterior& posterior, double share, double resolution,
                                   Interpolator& interpolator) {
    std::vector<double> values;
    for (const Mixture& mixture : posterior.mixtures) {
        SparseVector weights = SparseVector::copy_of(mixture.on_points());
        for (double& weight : weights.values) weight /= share;
        const Mixture first = interpolator.complete(points_.belief(row), std::move(weights), resolution);
        lower_by(row, first, values);
        first_mixtures_.push_back(first);
    }
    first_mixtures_.end_list();
}

void UpperGraph::lower_by(Index row, const Mixture& mixture, std::vector<double>& scratch) {
    scratch.resize(points_.values().table().width);
    mixture.evaluate(points_.values(), scratch.data());
    for (double& value : scratch) value += points_.blocks().margin().underflow();
    points_.lower(row, 0, std::span(scratch).first(points_.values().action_count()));
}

double UpperGraph::renew_first_values(Budget& budget) {
    std::vector<double> values;
    std::size_t work = 0;
    for (Index id = 0; id < points_.added_count() && (id % 64 != 0 || !budget.exhausted()); ++id) {
        for (const Mixture& mixture : first_mixtures_[id]) {
            lower_by(points_.added_row(id), mixture, values);
            work += 80 + values.size() * (2 + mixture.weights.size() / 6);
        }
    }
    return static_cast<double>(work);
}

}  // namespace boundscope::refine
