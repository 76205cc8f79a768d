#include "core/solvers/sarsop/sarsop.hpp"

#include "core/solvers/pessimistic_values.hpp"
#include "core/solvers/sarsop/lower_side.hpp"
#include "core/solvers/sarsop/upper_side.hpp"
#include "core/solvers/sarsop/value_bins.hpp"

namespace boundscope::sarsop {
namespace {

/// A trial aims to bring the gap at the start down to this share.
constexpr double trial_gap_share = 0.6;
/// Deep sampling ends at this share of the trial's gap.
constexpr double deepest_gap_share = 0.1;

/// Trials aim well inside the run's goal. Those that aim at the goal itself grow too shallow to ever reach
/// it.
constexpr double final_gap_share = 0.3;

/// What a node's bounds would have to reach for the trial to have done its job at the start.
struct Targets {
    double lower = 0.0;
    double upper = 0.0;
    /// The trial's and the run's allowed gaps, grown by 1 / discount a step.
    double gap = 0.0;
    double final_gap = 0.0;
};

class Sarsop final : public Solver {
public:
    Sarsop(const SolverSetup& setup, const QTable& blind, Budget& budget)
        : setup_(setup),
          blocks_(*setup.blocks),
          upper_side_(setup, tree_, budget),
          lower_side_(blocks_, tree_, blind),
          bins_(upper_side_.unit_values()) {
        for (const StartBelief& start : blocks_.model().start()) {
            roots_.push_back(
                tree_.reach(start.belief, setup.start_bound->value(blocks_.to_original(start.belief)), 0));
            lower_side_.refresh(roots_.back());
        }
    }

    void step(const GapGoal& goal, Budget& budget, const std::function<void()>& /*on_progress*/) override {
        const double gap = upper() - lower();
        lower_side_.set_gap(gap);
        descend(trial_gap_share * gap, final_gap_share * goal.allowed_gap(lower()), budget);
        const std::size_t actions = blocks_.model().action_count();
        const auto upper_pass = [&] {
            for (std::size_t i = path_.size(); i-- > 0 && !budget.exhausted();) upper_side_.back_up(path_[i]);
        };
        const auto lower_pass = [&] {
            for (std::size_t i = path_.size(); i-- > 0 && !budget.exhausted();) {
                lower_side_.back_up(path_[i], std::span(action_uppers_).subspan(i * actions, actions));
            }
        };
        side_by_side(lower_pass, upper_pass);
        for (const Index id : path_) bins_.learn(tree_[id]);
        for (const Index root : roots_) lower_side_.refresh(root);
        upper_side_.compact_if_due(budget);
        if (lower_side_.is_pruning_due() && !budget.exhausted()) lower_side_.prune(prune_tree(), budget);
    }

    double lower() const override {
        return at_start([](const Node& node) { return node.lower.value; });
    }
    double upper() const override {
        return at_start([](const Node& node) { return node.upper; });
    }
    double work() const override { return upper_side_.work() + lower_side_.work(); }
    PolicyPtr policy() override { return lower_side_.policy(roots_); }

    ValuedPoints points() override {
        ValuedPoints known{setup_.start_bound->table().first_rows(blocks_.original_state_count()), {}, 0};
        for (Index state = 0; state < blocks_.model().state_count(); ++state) {
            known.tighten_state(blocks_.original(state), upper_side_.unit_values()[state]);
        }
        std::vector<std::pair<Index, Index>> by_depth;
        for (Index id = 0; id < tree_.size(); ++id) {
            if (!tree_[id].choices.empty()) by_depth.emplace_back(tree_[id].depth, id);
        }
        std::ranges::sort(by_depth);
        for (const auto& [depth, id] : by_depth) {
            if (known.is_full()) break;
            const Node& node = tree_[id];
            std::vector<double> values;
            values.reserve(node.choices.size());
            for (const Choice& choice : node.choices) values.push_back(std::min(choice.upper, node.upper));
            known.add(
                {blocks_.to_original(tree_.belief(id)), node.lower.value, node.upper, 0, depth, std::nullopt},
                values);
        }
        return known;
    }

private:
    template <class Value>
    double at_start(Value value) const {
        double total = 0.0;
        for (std::size_t i = 0; i < roots_.size(); ++i)
            total += blocks_.model().start()[i].weight * value(tree_[roots_[i]]);
        return total;
    }

    Index widest_root(double gap) const {
        std::vector<double> excesses;
        for (std::size_t i = 0; i < roots_.size(); ++i) {
            const Node& root = tree_[roots_[i]];
            excesses.push_back(blocks_.model().start()[i].weight * (root.upper - root.lower.value - gap));
        }
        return roots_[best_action(excesses)];
    }

    void descend(double gap, double final_gap, Budget& budget) {
        path_.clear();
        action_uppers_.clear();
        gap = std::max(gap, final_gap);
        Index id = widest_root(gap);
        Targets targets{tree_[id].lower.value, tree_[id].lower.value + gap, gap, final_gap};
        while (!budget.exhausted()) {
            Node& node = tree_[id];
            upper_side_.expand(id);
            lower_side_.refresh(id);
            const Index action = upper_side_.back_up(id);
            path_.push_back(id);
            for (const Choice& choice : node.choices) action_uppers_.push_back(choice.upper);
            if (is_deep_enough(node, bins_.predict(node, tree_.belief(id)), targets)) return;
            id = choose_child(node, node.choices[action], targets);
        }
    }

    /// Selective deep sampling: a trial goes on past its gap while the predicted value would raise the lower
    /// bound at the start.
    bool is_deep_enough(const Node& node, double predicted, const Targets& targets) const {
        if (node.upper - node.lower.value <= targets.final_gap || blocks_.discount() == 0.0) return true;
        if (node.upper - node.lower.value <= deepest_gap_share * targets.gap) return true;
        return node.upper <= std::max(targets.upper, node.lower.value + targets.gap) &&
               predicted <= targets.lower;
    }

    Index choose_child(const Node& node, Choice& choice, Targets& targets) {
        const Outcomes& outcomes = upper_side_.best_outcomes();
        lower_side_.refresh(choice, outcomes);
        const double discount = blocks_.discount();
        std::vector<double> gaps;
        std::vector<double> excesses;
        double next_upper = 0.0;
        for (std::size_t i = 0; i < outcomes.size(); ++i) {
            const double gap = choice.edges[i].upper - choice.matches[i].value;
            gaps.push_back(outcomes.probability(i) * gap);
            excesses.push_back(outcomes.probability(i) * (gap - targets.gap / discount));
            next_upper += outcomes.probability(i) * choice.edges[i].upper;
        }
        const Index chosen = best_action(std::ranges::max(excesses) > 0.0 ? excesses : gaps);
        Edge& edge = choice.edges[chosen];

        const double choice_lower = backed_up_value(blocks_, choice.reward, outcomes, choice.matches);
        const double known = std::max(node.lower.value, choice_lower);
        const double influence = discount * outcomes.probability(chosen);
        targets.lower =
            choice.matches[chosen].value + (std::max(targets.lower, known) - choice_lower) / influence;
        targets.upper = edge.upper + (std::max(targets.upper, known + targets.gap) - choice.reward -
                                      discount * next_upper) /
                                         influence;
        targets.gap /= discount;
        targets.final_gap /= discount;
        edge.child = tree_.reach(outcomes.posterior(chosen), edge.upper, node.depth + 1);
        Node& child = tree_[edge.child];
        if (child.lower.plan == no_index) {
            child.lower = choice.matches[chosen];
            child.plans_met = choice.plans_met;
        }
        return edge.child;
    }

    /// Forgets what lies behind actions that are proven worse than the lower bound. Returns the nodes that
    /// remain.
    std::vector<Index> prune_tree() {
        std::vector<Index> reached = roots_;
        std::vector<bool> is_reached(tree_.size(), false);
        for (const Index root : roots_) is_reached[root] = true;
        for (std::size_t done = 0; done < reached.size(); ++done) {
            Node& node = tree_[reached[done]];
            for (Choice& choice : node.choices) {
                if (choice.upper < node.lower.value - 1e-12 * blocks_.magnitude())
                    choice = {choice.reward, choice.upper, {}, 0, 0, {}};
                for (const Edge& edge : choice.edges) {
                    if (edge.child == no_index || is_reached[edge.child]) continue;
                    is_reached[edge.child] = true;
                    reached.push_back(edge.child);
                }
            }
        }
        return reached;
    }

    SolverSetup setup_;
    const BlockModel& blocks_;
    BeliefTree tree_;
    UpperSide upper_side_;
    LowerSide lower_side_;
    ValueBins bins_;
    std::vector<Index> roots_;
    std::vector<Index> path_;
    /// Per node of the path, as they stood on the way down: the upper side changes them while the lower
    /// reads.
    std::vector<double> action_uppers_;
};

}  // namespace
}  // namespace boundscope::sarsop

std::unique_ptr<boundscope::Solver> boundscope::make_sarsop(const SolverSetup& setup, Budget& budget) {
    return make_sarsop(setup, blind_values(*setup.blocks, budget), budget);
}

std::unique_ptr<boundscope::Solver> boundscope::make_sarsop(const SolverSetup& setup, const QTable& blind,
                                                            Budget& budget) {
    return std::make_unique<sarsop::Sarsop>(setup, blind, budget);
}
