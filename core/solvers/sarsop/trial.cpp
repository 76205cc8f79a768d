#include "core/solvers/sarsop/trial.hpp"

#include "core/policy/simulation.hpp"
#include "core/solvers/sarsop/tuning.hpp"

namespace boundscope::sarsop {

const Path& Trials::descend(Index root, double gap, double final_gap, Budget& budget) {
    ++count_;
    path_.nodes.clear();
    path_.action_uppers.clear();
    gap = std::max(gap, final_gap);
    Index id = root;
    Targets targets{tree_[id].lower.value, tree_[id].lower.value + gap, gap, final_gap};
    while (!budget.exhausted()) {
        Node& node = tree_[id];
        ++node.visits;
        upper_side_.expand(id);
        lower_side_.refresh(id);
        const Index action = upper_side_.back_up(id);
        path_.nodes.push_back(id);
        for (const Choice& choice : node.choices) path_.action_uppers.push_back(choice.upper);
        if (is_deep_enough(node, bins_.predict(node, tree_.belief(id)), targets)) break;
        id = choose_child(node, node.choices[action], targets);
    }
    return path_;
}

std::optional<Index> Trials::corner_to_start_from() {
    if (!blocks_.needs_settling() || count_ % 2 == 0 || path_.nodes.empty()) return std::nullopt;
    const BeliefView met = tree_.belief(path_.nodes[random_() % path_.nodes.size()]);
    const Index state = draw_from(met, random_);
    const Index id = tree_.reach(Belief::unit(state), 0, upper_side_.unit_values(0).best(state), 1);
    lower_side_.refresh(id);
    return id;
}

void Trials::learn_values() {
    for (const Index id : path_.nodes) bins_.learn(tree_[id]);
}

/// Selective deep sampling: a trial goes on past its gap while the predicted value would raise the lower
/// bound at the start.
bool Trials::is_deep_enough(const Node& node, double predicted, const Targets& targets) const {
    if (blocks_.objective().is_end(blocks_.objective().steps_after(node.steps))) return true;
    if (node.upper - node.lower.value <= targets.final_gap || blocks_.objective().discount() == 0.0)
        return true;
    if (node.upper - node.lower.value <= tuning.deepest_gap_share * targets.gap) return true;
    return node.upper <= std::max(targets.upper, node.lower.value + targets.gap) &&
           predicted <= targets.lower;
}

/// Both are weighted by probability. At a discount near 1, a trial hardly changes any gap, so the widest
/// would stay the widest for ever. There it draws instead.
Index Trials::choose_outcome(const std::vector<double>& gaps, const std::vector<double>& excesses) {
    if (!blocks_.needs_settling() || std::ranges::min(gaps) < 0.0 || std::ranges::max(gaps) == 0.0)
        return best_action(std::ranges::max(excesses) > 0.0 ? excesses : gaps);
    return std::discrete_distribution<Index>(gaps.begin(), gaps.end())(random_);
}

Index Trials::choose_child(const Node& node, Choice& choice, Targets& targets) {
    const BlockOutcomes& outcomes = upper_side_.best_outcomes();
    lower_side_.refresh(node, choice, outcomes);
    const double discount = blocks_.objective().discount();
    const double depth_discount =
        blocks_.objective().is_finite()
            ? discount
            : std::min(discount, 1.0 - 1.0 / (tuning.first_trial_steps + static_cast<double>(count_)));
    std::vector<double> gaps;
    std::vector<double> excesses;
    double next_upper = 0.0;
    for (std::size_t i = 0; i < outcomes.size(); ++i) {
        const double gap = choice.edges[i].upper - choice.matches[i].value;
        gaps.push_back(outcomes.probability(i) * gap);
        excesses.push_back(outcomes.probability(i) * (gap - targets.gap / depth_discount));
        next_upper += outcomes.probability(i) * choice.edges[i].upper;
    }
    const Index chosen = choose_outcome(gaps, excesses);
    Edge& edge = choice.edges[chosen];

    const double choice_lower = backed_up_value(blocks_, choice.reward, outcomes, choice.matches);
    const double known = std::max(node.lower.value, choice_lower);
    const double influence = discount * outcomes.probability(chosen);
    targets.lower =
        choice.matches[chosen].value + (std::max(targets.lower, known) - choice_lower) / influence;
    targets.upper =
        edge.upper +
        (std::max(targets.upper, known + targets.gap) - choice.reward - discount * next_upper) / influence;
    targets.gap /= depth_discount;
    targets.final_gap /= depth_discount;
    edge.child = tree_.reach(outcomes.posterior(chosen), blocks_.objective().steps_after(node.steps),
                             edge.upper, node.depth + 1);
    Node& child = tree_[edge.child];
    if (child.lower.plan == no_index) {
        child.lower = choice.matches[chosen];
        child.plans_met = choice.plans_met;
    }
    return edge.child;
}

}  // namespace boundscope::sarsop
