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

/// Which of `count` rows of equal length is lowest for the action. The first of equals wins.
std::size_t lowest_mixture(std::span<const double> rows, std::size_t count, Index action) {
    const std::size_t width = count > 1 ? rows.size() / count : 0;
    std::size_t best = 0;
    for (std::size_t k = 1; k < count; ++k) {
        if (rows[k * width + action] < rows[best * width + action]) best = k;
    }
    return best;
}

}  // namespace

UpperGraph::UpperGraph(const BlockModel& blocks, const QTable& unit_values, const QTable& floors)
    : points_(blocks, unit_values, floors),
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
        observations_.push_back(outcomes.observation(i));
    }
    chances_.end_row();
    nodes_.push_back(
        {point, action, points_.blocks().margin().reward_above(model, points_.belief(point), action)});
    return node_ids_[place] = node_count() - 1;
}

Index UpperGraph::expanded_node(Index point, Index action) const {
    const std::size_t place = std::size_t{point} * posterior_values_.action_count() + action;
    return place < node_ids_.size() ? node_ids_[place] : no_index;
}

Index UpperGraph::intern(BeliefView belief, Index depth) {
    const auto [id, is_new] = beliefs_.insert(belief);
    if (!is_new) return id;
    posteriors_.push_back({0.0, 0, belief.size() == 1 ? belief.indices[0] : no_index, depth, {}, nullptr});
    posterior_values_.append_filled(std::numeric_limits<double>::infinity());
    refresh(id);
    return id;
}

SparseView UpperGraph::weights(Index posterior) const {
    if (posteriors_[posterior].as_point) return posteriors_[posterior].as_point->weights;
    const std::vector<Mixture>& mixtures = posteriors_[posterior].mixtures;
    return mixtures.empty() ? beliefs_[posterior] : mixtures.front().weights.view();
}

std::span<const double> UpperGraph::lower_by_mixtures(Index id, std::size_t count) {
    thread_local std::vector<double> mixed;
    Posterior& posterior = posteriors_[id];
    const QTable& table = points_.values();
    const std::size_t width = table.table().width;
    const std::span<double> values = posterior_values_.entries().subspan(id * width, table.action_count());
    const auto lower_to = [&](const double* row) {
        for (std::size_t action = 0; action < values.size(); ++action)
            values[action] = std::min(values[action], row[action]);
    };
    if (mixed.size() < (count + 1) * width) mixed.resize((count + 1) * width);

    if (posterior.as_point) {
        posterior.as_point->evaluate(table, mixed.data());
        lower_to(mixed.data());
    }
    if (count == 0) {
        simd::mix_rows(table.table(), beliefs_[id], mixed.data());
        lower_to(mixed.data());
    }
    for (std::size_t k = 0; k < count; ++k) {
        posterior.mixtures[k].evaluate(table, mixed.data() + k * width);
        lower_to(mixed.data() + k * width);
    }
    posterior.action = best_action(values);
    posterior.value = values[posterior.action];
    return std::span(mixed).first(count * width);
}

void UpperGraph::refresh(Index id) {
    Posterior& posterior = posteriors_[id];
    const std::size_t count = std::min(posterior.mixtures.size(), tuning.swept_mixtures);
    const std::size_t best = lowest_mixture(lower_by_mixtures(id, count), count, posterior.action);
    if (best != 0) std::swap(posterior.mixtures[0], posterior.mixtures[best]);
}

/// In order of the values of the actions that they are best for, so that sweeps evaluate those that matter.
void UpperGraph::keep_best_mixtures(Index id) {
    std::vector<Mixture>& mixtures = posteriors_[id].mixtures;
    const std::span<const double> mixed = lower_by_mixtures(id, mixtures.size());
    const std::span<const double> values = posterior_values_[id];
    std::vector<std::pair<double, std::size_t>> ranked(mixtures.size(),
                                                       {-std::numeric_limits<double>::infinity(), 0});
    for (Index action = 0; action < values.size(); ++action) {
        const std::size_t best = lowest_mixture(mixed, mixtures.size(), action);
        ranked[best] = std::max(ranked[best], {values[action], best});
    }
    std::ranges::sort(ranked, std::greater());
    std::vector<Mixture> kept;
    kept.reserve(mixtures.size());
    for (const auto& [value, place] : ranked) {
        if (std::isfinite(value)) kept.push_back(std::move(mixtures[place]));
    }
    mixtures = std::move(kept);
}

void UpperGraph::reweigh(Index id, Interpolator& interpolator, double resolution) {
    Posterior& posterior = posteriors_[id];
    if (posterior.mixtures.size() > tuning.swept_mixtures) keep_best_mixtures(id);
    std::vector<Index> solved;
    while (solved.size() < tuning.most_programs && std::ranges::count(solved, posterior.action) == 0) {
        solved.push_back(posterior.action);
        const auto earlier =
            std::span(posterior.mixtures).first(std::min(posterior.mixtures.size(), tuning.swept_mixtures));
        Mixture fresh =
            interpolator.solve(beliefs_[id], posterior.action, earlier, resolution, posterior.point);
        posterior.mixtures.insert(posterior.mixtures.begin(), std::move(fresh));
        keep_best_mixtures(id);
    }
}

void UpperGraph::back_up(Index node) {
    const SparseView outcomes = chances_[node];
    double next = 0.0;
    for (std::size_t i = 0; i < outcomes.size(); ++i)
        next += outcomes.values[i] * posteriors_[outcomes.indices[i]].value;
    points_.lower(nodes_[node].point, nodes_[node].action,
                  nodes_[node].reward + points_.blocks().objective().discount() * next);
}

Index UpperGraph::promote(Index id, double dropped_mass, Interpolator& interpolator) {
    Posterior& posterior = posteriors_[id];
    if (posterior.point != no_index) return posterior.point;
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
    if (posterior.point == first_new) give_first_values(posterior.point, posterior, share, interpolator);
    point_depths_.resize(points_.row_count(), posterior.depth);
    posterior.as_point = std::make_unique<Mixture>(
        interpolator.complete(belief, posterior.action, {{posterior.point}, {share}}, 1.0));
    refresh(id);
    return posterior.point;
}

/// The point is `share` of the posterior, so the posterior's mixtures serve when they are scaled up.
void UpperGraph::give_first_values(Index row, const Posterior& posterior, double share,
                                   Interpolator& interpolator) {
    std::vector<double> values(points_.values().table().width);
    for (const Mixture& mixture : posterior.mixtures) {
        SparseVector weights = SparseVector::copy_of(mixture.on_points());
        for (double& weight : weights.values) weight /= share;
        interpolator.complete(points_.belief(row), mixture.action, weights, 0.0)
            .evaluate(points_.values(), values.data());
        for (double& value : values) value += points_.blocks().margin().underflow();
        points_.lower(row, std::span(values).first(points_.values().action_count()));
        first_mixtures_.push_back(weights);
    }
    first_mixtures_.end_list();
}

}  // namespace boundscope::refine
