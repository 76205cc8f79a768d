#include "core/solvers/sarsop/sarsop.hpp"

#include "core/solvers/pessimistic_values.hpp"
#include "core/solvers/sarsop/trial.hpp"
#include "core/solvers/sarsop/tuning.hpp"

namespace boundscope::sarsop {
namespace {

std::vector<Index> plant_roots(const SolverSetup& setup, BeliefTree& tree) {
    const Index steps = setup.blocks->objective().steps_at_start();
    std::vector<Index> roots;
    for (const StartBelief& start : setup.blocks->model().start())
        roots.push_back(
            tree.reach(start.belief, steps, std::ranges::max(setup.start_values(start.belief, steps)), 0));
    return roots;
}

class Sarsop final : public TrialSolver {
public:
    Sarsop(const SolverSetup& setup, PlanSet blind, Budget& budget)
        : setup_(setup),
          blocks_(*setup.blocks),
          tree_(blocks_.objective()),
          roots_(plant_roots(setup, tree_)),
          upper_side_(setup, tree_, roots_, budget),
          lower_side_(std::move(blind), tree_, roots_),
          trials_(setup, tree_, upper_side_, lower_side_) {}

    void step(const GapGoal& goal, Budget& budget, const std::function<void()>& /*on_progress*/) override {
        const double gap = upper() - lower();
        lower_side_.set_gap(gap);
        const Index root = trials_.corner_to_start_from().value_or(widest_root(tuning.trial_gap_share * gap));
        const Path& path = trials_.descend(root, tuning.trial_gap_share * gap,
                                           tuning.final_gap_share * goal.allowed_gap(lower()), budget);
        side_by_side([&] { lower_side_.back_up_path(path.nodes, path.action_uppers, budget); },
                     [&] { upper_side_.back_up_path(path.nodes, budget); });
        trials_.learn_values();
        if (lower_side_.is_pruning_due() && !budget.exhausted()) lower_side_.prune(prune_tree(), budget);
    }

    double settle(Budget& budget) override { return upper_side_.settle(budget) + lower_side_.settle(budget); }

    /// The nodes that trials have seldom come to are emptied, unless a bound rests on them.
    void make_room(Budget& budget) override {
        std::vector<Index> busy = prune_tree();
        std::erase_if(busy, [&](Index id) { return tree_[id].visits < tuning.least_visits_to_stay; });
        busy.insert(busy.end(), roots_.begin(), roots_.end());
        std::ranges::sort(busy);
        busy.erase(std::ranges::unique(busy).begin(), busy.end());
        upper_side_.keep_only(busy);
        for (Index id = 0; id < tree_.size(); ++id) {
            if (std::ranges::binary_search(busy, id)) continue;
            for (Choice& choice : tree_[id].choices) choice.matches = std::vector<Match>();
        }
        lower_side_.prune(busy, budget);
    }

    double lower() const override { return lower_side_.value(); }
    double upper() const override { return upper_side_.value(); }
    double work() const override { return upper_side_.work() + lower_side_.work(); }

    FoundPlans found_plans() const override { return lower_side_.found_plans(); }
    void adopt(const FoundPlans& certified) override { lower_side_.adopt(certified); }
    PolicyPtr policy() override { return lower_side_.policy(work()); }
    proof::Controller lower_proof() override { return lower_side_.proof(); }
    proof::UpperProof upper_proof() override { return upper_side_.proof(); }

    ValuedPoints points() override {
        std::vector<std::pair<Index, Index>> by_depth;
        for (Index id = 0; id < tree_.size(); ++id) {
            if (!tree_[id].choices.empty()) by_depth.emplace_back(tree_[id].depth, id);
        }
        std::ranges::sort(by_depth);

        ValuedPoints known = setup_.with_unit_values(upper_side_.all_unit_values());
        for (const auto& [depth, id] : by_depth) {
            if (known.is_full()) break;
            const Node& node = tree_[id];
            std::vector<double> values;
            values.reserve(node.choices.size());
            for (const Choice& choice : node.choices) values.push_back(std::min(choice.upper, node.upper));
            known.add({blocks_.to_original(tree_.belief(id)), lower_side_.promised_at(id),
                       blocks_.margin().above(node.upper), 0, depth, std::nullopt, node.steps},
                      values);
        }
        return known;
    }

private:
    Index widest_root(double gap) const {
        std::vector<double> excesses;
        for (std::size_t i = 0; i < roots_.size(); ++i) {
            const Node& root = tree_[roots_[i]];
            excesses.push_back(blocks_.model().start()[i].weight * (root.upper - root.lower.value - gap));
        }
        return roots_[best_action(excesses)];
    }

    /// Forgets the plans after actions that are proven worse than the lower bound. Returns the nodes that lie
    /// behind the others.
    std::vector<Index> prune_tree() {
        std::vector<Index> reached = roots_;
        std::vector<bool> is_reached(tree_.size(), false);
        for (const Index root : roots_) is_reached[root] = true;
        for (std::size_t done = 0; done < reached.size(); ++done) {
            Node& node = tree_[reached[done]];
            for (Choice& choice : node.choices) {
                if (choice.upper < node.lower.value - least_real_gain(blocks_, node.lower.value)) {
                    choice.matches = std::vector<Match>();
                    continue;
                }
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
    std::vector<Index> roots_;
    UpperSide upper_side_;
    LowerSide lower_side_;
    Trials trials_;
};

}  // namespace
}  // namespace boundscope::sarsop

std::unique_ptr<boundscope::Solver> boundscope::make_sarsop(const SolverSetup& setup, Budget& budget) {
    return make_sarsop_from(PlanSet(*setup.blocks, blind_values(*setup.blocks, budget)), setup, budget);
}

std::unique_ptr<boundscope::TrialSolver> boundscope::make_sarsop_from(PlanSet blind, const SolverSetup& setup,
                                                                      Budget& budget) {
    return std::make_unique<sarsop::Sarsop>(setup, std::move(blind), budget);
}
