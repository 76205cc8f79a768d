#include "core/goals/upper/upper_graph.hpp"

#include <algorithm>

namespace boundscope::goals {
namespace {

/// The margins of this many steps round a loop do not make a point lose a tie.
constexpr double tie_of_point = 1000;

}  // namespace

UpperGraph::UpperGraph(GoalModelPtr problem)
    : table_(std::move(problem)),
      node_ids_(table_.values().size(), no_index),
      updater_(table_.problem().model()) {
    const Objective& objective = table_.problem().objective();
    posteriors_.reserve(table_.state_count());
    for (Index state = 0; state < table_.state_count(); ++state) {
        rows_[intern(table_.belief(state))] = state;
        shared_posteriors_[state] = state;
        posteriors_.push_back({.belief = state, .point = state, .is_whole_point = true});
        if (objective.has_ended(state)) {
            posteriors_[state].value = objective.terminal(state);
        } else {
            revalue(state);
        }
    }
    for (const StartBelief& start : table_.problem().starts())
        starts_.push_back(start.belief.size() == 0 ? no_index : add_posterior(start.belief, true));
}

double UpperGraph::start_value() const {
    const GoalModel& goal = problem();
    double total = goal.above(goal.ended_start_value());
    for (std::size_t i = 0; i < starts_.size(); ++i) {
        if (starts_[i] == no_index) continue;
        total += goal.starts()[i].weight *
                 (goal.above(posteriors_[starts_[i]].value) + table_.doubt(belief(starts_[i])));
    }
    return std::min(off_zero_above(total), goal.objective().most_possible());
}

Index UpperGraph::intern(BeliefView belief) {
    const auto [id, is_new] = beliefs_.insert(belief);
    if (!is_new) return id;
    rows_.push_back(no_index);
    shared_posteriors_.push_back(no_index);
    if (beliefs_.support_of(id) == open_.size()) {
        thread_local std::vector<Index> open;
        problem().open().list(belief.indices, open);
        open_.append(open);
    }
    return id;
}

Index UpperGraph::add_posterior(BeliefView belief, bool is_shared) {
    if (belief.size() == 1) return belief.indices[0];
    const Index known = intern(belief);
    if (is_shared && shared_posteriors_[known] != no_index) return shared_posteriors_[known];
    const Index id = posterior_count();
    posteriors_.push_back({.belief = known});
    if (is_shared) shared_posteriors_[known] = id;
    if (is_shared && rows_[known] != no_index) set_point(id, rows_[known], true);
    revalue(id);
    work_ += 200 + static_cast<double>(belief.size() * (10 + 2 * open_actions(id).size()));
    return id;
}

const Node& UpperGraph::expand(Index row, Index action, bool shares) {
    if (const Node* known = node(row, action)) return *known;
    const GoalModel& goal = problem();
    const BeliefView point = table_.belief(row);
    Node added{row, action, static_cast<Index>(branches_.size()), 0, goal.reward_above(point, action)};
    added.is_paid = std::ranges::any_of(
        point.indices, [&](Index state) { return goal.model().reward(state, action) != 0.0; });
    const Outcomes& outcomes = updater_.outcomes(point, action);
    for (std::size_t k = 0; k < outcomes.size(); ++k) {
        const BeliefView next = outcomes.posterior(k);
        work_ += 100 + 30.0 * static_cast<double>(next.size());
        if (goal.has_ended(next)) {
            added.reward += outcomes.probability(k) * goal.above(goal.objective().terminal(next.indices[0]));
            added.may_end = true;
        } else {
            branches_.push_back(
                {outcomes.observation(k), add_posterior(next, shares), outcomes.probability(k)});
            ++added.branch_count;
        }
    }
    nodes_.push_back(added);
    node_ids_[table_.place(row, action)] = static_cast<Index>(nodes_.size() - 1);
    return nodes_.back();
}

Index UpperGraph::add_point(BeliefView belief) {
    if (belief.size() == 1) return belief.indices[0];
    if (std::ranges::min(belief.values) < least_probability || problem().block_of(belief) == no_index)
        return no_index;
    const Index known = intern(belief);
    if (rows_[known] != no_index) return rows_[known];
    node_ids_.resize(node_ids_.size() + table_.action_count(), no_index);
    rows_[known] = table_.add(beliefs_[known]);
    if (shared_posteriors_[known] != no_index) set_point(shared_posteriors_[known], rows_[known], true);
    return rows_[known];
}

bool UpperGraph::give_point(Index id, double light) {
    if (posteriors_[id].is_whole_point) return false;
    const Belief heavy = without_light_states(belief(id), std::max(light, 1e6 * least_probability));
    const bool is_whole = heavy.size() == belief(id).size();
    const Index before = posteriors_[id].point;
    if (heavy.size() == 1 || (before != no_index && table_.belief(before).size() >= heavy.size()))
        return false;
    const Index row = add_point(is_whole ? belief(id) : heavy.view());
    if (row == no_index) return false;
    if (posteriors_[id].point != row) set_point(id, row, is_whole);
    return true;
}

void UpperGraph::set_point(Index id, Index row, bool is_whole) {
    Posterior& posterior = posteriors_[id];
    posterior.point = row;
    posterior.is_whole_point = is_whole;
    const Mixture own = SparseVector::unit(row);
    posterior.mixtures.insert(posterior.mixtures.begin(),
                              is_whole ? own : mixture_of(table_, belief(id), own));
}

Valuation UpperGraph::valuation(Index id, Index action) const {
    const Posterior& posterior = posteriors_[id];
    Valuation lowest{table_.mixed(belief(id), action), action, no_index};
    if (posterior.mixtures.empty()) return lowest;
    const double doubt = table_.doubt(belief(id));
    for (auto place = static_cast<Index>(posterior.mixtures.size()); place-- > 0;) {
        const double value = table_.mixed(posterior.mixtures[place], action) + doubt;
        const bool is_point = place == 0 && posterior.point != no_index;
        const double tie = is_point ? tie_of_point * (doubt + problem().share() * std::abs(value)) : 0.0;
        if (value <= lowest.value + tie) lowest = {std::min(value, lowest.value), action, place};
    }
    return lowest;
}

Valuation UpperGraph::valuation(Index id) const {
    Valuation best;
    for (const Index action : open_actions(id)) {
        const Valuation next = valuation(id, action);
        if (best.action == no_index || next.value > best.value) best = next;
    }
    return best;
}

void UpperGraph::add_mixture(Index id, Mixture mixture) {
    if (mixture.size() > 0) posteriors_[id].mixtures.push_back(std::move(mixture));
}

/// An action whose lowest mixture is above the posterior's value is on a loop, where a mixture that is all
/// but as low may be the one that the value rests on.
void UpperGraph::drop_unused_mixtures(Index id) {
    Posterior& posterior = posteriors_[id];
    const double doubt = table_.doubt(belief(id));
    if (doubt == infinite || posterior.mixtures.size() < 2) return;
    thread_local std::vector<double> values;
    std::vector<bool> is_used(posterior.mixtures.size(), false);
    is_used[0] = posterior.point != no_index;
    for (const Index action : open_actions(id)) {
        values.clear();
        for (const Mixture& mixture : posterior.mixtures)
            values.push_back(table_.mixed(mixture, action) + doubt);
        const auto lowest = std::ranges::min_element(values);
        const double on_states = table_.mixed(belief(id), action);
        if (*lowest < on_states) is_used[static_cast<std::size_t>(lowest - values.begin())] = true;
        if (std::min(*lowest, on_states) <= posterior.value) continue;
        const double tie = 8 * (doubt + problem().share() * (std::abs(*lowest) + table_.magnitude()));
        for (std::size_t place = 0; place < values.size(); ++place)
            is_used[place] = is_used[place] || values[place] <= posterior.value + tie;
    }
    std::size_t kept = 0;
    for (std::size_t place = 0; place < is_used.size(); ++place) {
        if (is_used[place]) std::swap(posterior.mixtures[kept++], posterior.mixtures[place]);
    }
    posterior.mixtures.resize(kept);
}

void UpperGraph::revalue(Index id) {
    const Valuation best = valuation(id);
    set_value(id, std::min(off_zero_above(best.value), problem().objective().most_possible()), best.action);
}

void UpperGraph::revalue(const Node& node) {
    double total = node.reward;
    for (const Branch& branch : branches(node)) {
        total += branch.probability * (problem().above(posteriors_[branch.posterior].value) +
                                       table_.doubt(belief(branch.posterior)));
    }
    table_.lower(table_.place(node.row, node.action), off_zero_above(total));
}

}  // namespace boundscope::goals
