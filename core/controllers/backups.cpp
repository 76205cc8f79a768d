#include "core/controllers/backups.hpp"

#include <algorithm>

#include "core/policy/choice.hpp"
#include "core/simd/rows.hpp"

namespace boundscope::controllers {
namespace {

/// `current`, unless another is better by more than rounding.
Index best_node(std::span<const double> scores, Index current) {
    const auto best = static_cast<Index>(std::ranges::max_element(scores) - scores.begin());
    return scores[best] - scores[current] > 1e-9 * std::abs(scores[current]) ? best : current;
}

Edge with_alternative(Edge edge, std::span<const double> scores) {
    edge.alternative = edge.to;
    for (Index node = 0; node < scores.size(); ++node) {
        if (node != edge.to && (edge.alternative == edge.to || scores[node] > scores[edge.alternative]))
            edge.alternative = node;
    }
    edge.loss = scores[edge.to] - scores[edge.alternative];
    return edge;
}

}  // namespace

Backups::Backups(const Pomdp& model, const Objective& objective, const Estimator& estimator)
    : model_(model),
      objective_(objective),
      estimator_(estimator),
      updater_(model),
      places_(model.observation_count(), no_index) {}

void Backups::look_at(const Draft& draft) {
    draft_ = &draft;
    width_ = simd::padded(draft.size());
    row_.resize(width_);
    values_.assign(draft.nodes[0].values.size() * width_, 0.0);
    for (std::size_t node = 0; node < draft.size(); ++node) {
        const std::vector<double>& values = draft.nodes[node].values;
        for (std::size_t row = 0; row < values.size(); ++row) values_[row * width_ + node] = values[row];
    }
}

StagedBelief Backups::belief_at(Index node) const {
    // What is left of a mass that has moved elsewhere is not worth a backup.
    constexpr double least_mass = 1e-14;
    StagedBelief belief(estimator_.stage_count());
    const double* mass = draft_->nodes[node].masses.data();
    for (SparseVector& stage : belief) {
        for (Index state = 0; state < model_.state_count(); ++state, ++mass) {
            if (*mass > least_mass && !objective_.has_ended(state)) stage.push_back(state, *mass);
        }
    }
    return belief;
}

StagedBelief Backups::belief_after(const Edge& edge) {
    StagedBelief after(estimator_.stage_count());
    if (edge.from == no_index) {
        after[0] = model_.start()[edge.key].belief;
        for (double& mass : after[0].values) mass *= edge.mass;
        return after;
    }
    const StagedBelief before = belief_at(edge.from);
    const Index action = draft_->nodes[edge.from].action;
    for (Index stage = 0; stage < before.size(); ++stage) {
        if (before[stage].size() == 0 || estimator_.stage_after(stage) == after.size()) continue;
        const BeliefView next = updater_.predict(before[stage], action);
        for (std::size_t i = 0; i < next.size(); ++i) {
            const double mass = next.values[i] * model_.emission(action, next.indices[i]).at(edge.key);
            if (mass > 0.0)
                after[estimator_.stage_after(stage)].push_back(next.indices[i], objective_.discount() * mass);
        }
    }
    return after;
}

double Backups::look_ahead(const StagedBelief& belief, Index action) {
    for (const Index observation : seen_) places_[observation] = no_index;
    seen_.clear();
    masses_.clear();
    scores_.clear();
    double reward = 0.0;
    for (Index stage = 0; stage < belief.size(); ++stage) {
        if (belief[stage].size() == 0) continue;
        reward += model_.expected_reward(belief[stage], action);
        const simd::Table table{&values_[width_ * model_.state_count() * estimator_.slice_after(stage)],
                                width_};
        const Outcomes& outcomes = updater_.outcomes(belief[stage], action);
        for (std::size_t i = 0; i < outcomes.size(); ++i) {
            Index& place = places_[outcomes.observation(i)];
            if (place == no_index) {
                place = static_cast<Index>(seen_.size());
                seen_.push_back(outcomes.observation(i));
                masses_.push_back(0.0);
                scores_.resize(scores_.size() + width_, 0.0);
            }
            const double mass = objective_.discount() * outcomes.probability(i);
            masses_[place] += mass;
            simd::mix_rows(table, outcomes.posterior(i), row_.data());
            for (std::size_t node = 0; node < width_; ++node)
                scores_[place * width_ + node] += mass * row_[node];
        }
    }
    return reward;
}

double Backups::value_of(const DraftNode& node, const StagedBelief& belief) {
    double value = look_ahead(belief, node.action);
    for (std::size_t i = 0; i < seen_.size(); ++i) value += scores_of(i)[node.links[seen_[i]]];
    return value;
}

bool Backups::is_offered(const StagedBelief& belief, Index action) const {
    return std::ranges::any_of(belief, [&](const SparseVector& stage) {
        return std::ranges::any_of(stage.indices,
                                   [&](Index state) { return model_.is_available(state, action); });
    });
}

Plan Backups::best_plan(const DraftNode& node, const StagedBelief& belief, Index excluded) {
    Plan best{node.action, node.links};
    for (Index turn = 0; turn < model_.action_count(); ++turn) {
        const Index action = (node.action + turn) % model_.action_count();
        if (action == excluded || (turn > 0 && !is_offered(belief, action))) continue;
        double value = look_ahead(belief, action);
        for (std::size_t i = 0; i < seen_.size(); ++i) value += std::ranges::max(scores_of(i));
        if (value - 1e-9 * std::abs(value) <= best.value) continue;
        best = {action, node.links, value};
        for (std::size_t i = 0; i < seen_.size(); ++i)
            best.links[seen_[i]] = best_node(scores_of(i), node.links[seen_[i]]);
    }
    return best;
}

std::vector<double> Backups::start_scores(std::size_t start) const {
    const auto& [weight, belief] = model_.start()[start];
    std::vector<double> scores;
    scores.reserve(draft_->size());
    for (const DraftNode& node : draft_->nodes) scores.push_back(weight * belief.view().dot(node.values));
    return scores;
}

Index Backups::best_start(std::size_t start) const {
    return best_node(start_scores(start), draft_->starts[start]);
}

std::vector<Edge> Backups::edges() {
    std::vector<Edge> edges;
    for (Index start = 0; start < draft_->starts.size(); ++start)
        edges.push_back(with_alternative(
            {no_index, start, model_.start()[start].weight, draft_->starts[start]}, start_scores(start)));
    const Index own_observations = own_observation_count(model_);
    for (Index from = 0; from < draft_->size(); ++from) {
        const DraftNode& node = draft_->nodes[from];
        look_ahead(belief_at(from), node.action);
        for (std::size_t i = 0; i < seen_.size(); ++i) {
            if (seen_[i] >= own_observations) continue;
            edges.push_back(
                with_alternative({from, seen_[i], masses_[i], node.links[seen_[i]]}, scores_of(i)));
        }
    }
    return edges;
}

}  // namespace boundscope::controllers
