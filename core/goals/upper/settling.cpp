#include "core/goals/upper/settling.hpp"

#include <algorithm>
#include <numeric>

#include "core/goals/tuning.hpp"
#include "core/goals/upper/end_components.hpp"

namespace boundscope::goals {
namespace {

/// The vertices are the table's entries, then the posteriors, and then, while some state's value is infinite,
/// the larger of 0 and each state's value.
class Settling {
public:
    Settling(UpperGraph& graph, double gap)
        : graph_(graph),
          table_(graph.table()),
          problem_(graph.problem()),
          first_posterior_(static_cast<Index>(table_.values().size())),
          first_top_(first_posterior_ + graph.posterior_count()),
          frozen_below_(gap > 0.0 ? tuning.frozen_gaps * gap : infinite) {
        for (Index id = 0; id < graph.posterior_count(); ++id)
            doubts_.push_back(table_.doubt(graph.belief(id)));
        for (Index row = 0; row < table_.row_count(); ++row) {
            for (Index action = 0; action < table_.action_count(); ++action) add_entry(row, action);
        }
        for (Index id = 0; id < graph.posterior_count(); ++id) add_posterior(id);
        if (std::ranges::max(doubts_) == infinite) add_tops();
    }

    Lowered run(ExactLoops& loops, const Lowering& how, Budget& budget) {
        stand_ins_.resize(whole_.vertex_count());
        std::iota(stand_ins_.begin(), stand_ins_.end(), 0);
        const double staying = problem_.objective().is_probability() ? 0.0 : hopeless;
        const auto size = static_cast<double>(whole_.edges.entry_count() + whole_.vertex_count());
        double work = 60 * size;
        std::optional<Relaxation> quotient;
        while (!budget.exhausted()) {
            const Relaxation& current = quotient ? *quotient : whole_;
            const EndComponents components = end_components(current);
            if (components.members.empty()) break;
            quotient =
                collapsed(current, components, leaks_of(current, components, loops), staying, stand_ins_);
            work += 80 * size;
        }
        if (budget.exhausted()) return {work, false};
        Lowered lowered = lower_values(quotient ? *quotient : whole_, how, budget);
        for (Index vertex = 0; quotient && vertex < whole_.vertex_count(); ++vertex)
            whole_.values[vertex] = std::min(whole_.values[vertex], quotient->values[stand_ins_[vertex]]);
        write_back();
        lowered.work += work;
        return lowered;
    }

private:
    /// What a choice's tag leads to: a node, or a posterior's mixture for an action.
    struct Meaning {
        Index owner = 0;
        Index action = no_index;
        Index mixture = no_index;
    };

    void end_choice(double constant, ChoiceKind kind, Meaning meaning) {
        whole_.end_choice({constant, kind, static_cast<Index>(meanings_.size())});
        meanings_.push_back(meaning);
    }

    void add_weights(SparseView weights, Index action) {
        for (std::size_t k = 0; k < weights.size(); ++k)
            whole_.edges.push_back(static_cast<Index>(table_.place(weights.indices[k], action)),
                                   weights.values[k]);
    }

    /// As a constant, or as edges while it is infinite.
    double add_doubt(Index id, double weight) {
        if (doubts_[id] < infinite) return weight * doubts_[id];
        const BeliefView belief = graph_.belief(id);
        for (std::size_t i = 0; i < belief.size(); ++i)
            whole_.edges.push_back(first_top_ + belief.indices[i],
                                   weight * problem_.share() * belief.values[i]);
        return 0.0;
    }

    void add_entry(Index row, Index action) {
        if (const Node* node = graph_.node(row, action)) {
            double constant = node->reward;
            for (const Branch& branch : graph_.branches(*node)) {
                whole_.edges.push_back(first_posterior_ + branch.posterior, branch.probability);
                constant += add_doubt(branch.posterior, branch.probability);
            }
            end_choice(constant, kind_of(node->may_end, node->is_paid),
                       {static_cast<Index>(node - graph_.nodes().data())});
        } else if (table_.is_open(row, action) && row < table_.state_count()) {
            add_revealing(row, action);
        } else if (table_.is_open(row, action)) {
            add_weights(table_.belief(row), action);
            whole_.end_choice({});
        }
        whole_.end_vertex(table_.value(row, action));
    }

    static ChoiceKind kind_of(bool may_end, bool is_paid) {
        return may_end ? ChoiceKind::Ending : is_paid ? ChoiceKind::Paid : ChoiceKind::Free;
    }

    void add_revealing(Index state, Index action) {
        const double reward = problem_.model().reward(state, action);
        const SparseView moves = problem_.model().transition(state, action);
        double constant = problem_.above(reward);
        bool may_end = false;
        for (std::size_t k = 0; k < moves.size(); ++k) {
            if (problem_.objective().has_ended(moves.indices[k])) {
                constant += moves.values[k] * problem_.above(problem_.objective().terminal(moves.indices[k]));
                may_end = true;
            } else {
                whole_.edges.push_back(first_posterior_ + moves.indices[k], moves.values[k]);
            }
        }
        whole_.end_choice({constant, kind_of(may_end, reward != 0.0)});
    }

    void add_posterior(Index id) {
        valuations_.clear();
        double best = -infinite;
        for (const Index action :
             problem_.has_ended(graph_.belief(id)) ? std::span<const Index>() : graph_.open_actions(id)) {
            valuations_.push_back(graph_.valuation(id, action));
            best = std::max(best, valuations_.back().value);
        }
        Valuation frozen;
        for (const Valuation& next : valuations_) {
            if (best < infinite && next.value < best - frozen_below_) {
                if (frozen.action == no_index || next.value > frozen.value) frozen = next;
                continue;
            }
            add_weights(graph_.weights(id, next.mixture), next.action);
            end_choice(next.mixture == no_index ? 0.0 : add_doubt(id, 1.0), ChoiceKind::Free,
                       {id, next.action, next.mixture});
        }
        if (frozen.action != no_index)
            end_choice(frozen.value, ChoiceKind::Ending, {id, frozen.action, frozen.mixture});
        whole_.end_vertex(graph_.posterior(id).value);
    }

    void add_tops() {
        for (Index state = 0; state < table_.state_count(); ++state) {
            whole_.end_choice({0.0, ChoiceKind::Ending});
            if (!problem_.objective().has_ended(state)) {
                whole_.edges.push_back(first_posterior_ + state, 1.0);
                whole_.end_choice({0.0, ChoiceKind::Paid});
            }
            whole_.end_vertex(infinite);
        }
    }

    /// A component of a quotient also holds the choices of those that were collapsed into it before. Their
    /// leaks are ways out of it already, but a node that is newly inside may lead to one of their posteriors.
    Lists<Index> leaks_of(const Relaxation& relaxation, const EndComponents& components, ExactLoops& loops) {
        Lists<Index> leaks;
        for (Index number = 0; number < components.members.size(); ++number) {
            std::vector<Index> nodes;
            std::vector<Index> targets;
            for (const Index vertex : components.members[number]) {
                for (Index choice = relaxation.first_choices[vertex];
                     choice < relaxation.first_choices[vertex + 1]; ++choice) {
                    if (!components.is_inside[choice] || relaxation.choices[choice].tag == no_index) continue;
                    const Meaning meaning = meanings_[relaxation.choices[choice].tag];
                    if (meaning.action == no_index) {
                        nodes.push_back(meaning.owner);
                    } else if (meaning.mixture != no_index) {
                        note_mixture(meaning, targets);
                    }
                }
            }
            close_steps(nodes, loops, targets);
            std::ranges::sort(targets);
            targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
            leaks.append(targets);
        }
        return leaks;
    }

    void leak(Index id, Index action, std::vector<Index>& targets) const {
        for (const Index state : graph_.belief(id).indices)
            targets.push_back(static_cast<Index>(table_.place(state, action)));
    }

    void note_mixture(Meaning meaning, std::vector<Index>& targets) {
        const bool is_whole = meaning.mixture == 0 && graph_.posterior(meaning.owner).is_whole_point;
        if (!is_whole || inexactly_reached_.contains(meaning.owner))
            return leak(meaning.owner, meaning.action, targets);
        actions_by_point_[meaning.owner].push_back(meaning.action);
    }

    void close_steps(std::span<const Index> nodes, ExactLoops& loops, std::vector<Index>& targets) {
        std::vector<proof::Step> steps;
        std::vector<Index> reached;
        for (const Index id : nodes) {
            const Node& node = graph_.nodes()[id];
            for (const Branch& branch : graph_.branches(node)) {
                if (!actions_by_point_.contains(branch.posterior)) {
                    inexactly_reached_.insert(branch.posterior);
                    continue;
                }
                steps.push_back(
                    {graph_.posterior(branch.posterior).point, node.row, node.action, branch.observation});
                reached.push_back(branch.posterior);
            }
        }
        const std::vector<bool> are_exact = loops.close(steps);
        for (std::size_t i = 0; i < steps.size(); ++i) {
            if (are_exact[i]) continue;
            inexactly_reached_.insert(reached[i]);
            for (const Index action : actions_by_point_[reached[i]]) leak(reached[i], action, targets);
        }
    }

    void write_back() {
        for (Index vertex = 0; vertex < first_posterior_; ++vertex)
            graph_.table().lower(vertex, whole_.values[vertex]);
        const std::vector<Index> chosen = greedy_choices(whole_, problem_.share());
        for (Index id = 0; id < graph_.posterior_count(); ++id) {
            const Index choice = chosen[first_posterior_ + id];
            if (choice != no_index)
                graph_.set_value(id, whole_.values[first_posterior_ + id],
                                 meanings_[whole_.choices[choice].tag].action);
        }
        graph_.table().refresh();
    }

    UpperGraph& graph_;
    const PointTable& table_;
    const GoalModel& problem_;
    Index first_posterior_;
    Index first_top_;
    double frozen_below_;
    std::vector<double> doubts_;
    std::vector<Valuation> valuations_;
    Relaxation whole_;
    std::vector<Meaning> meanings_;
    std::vector<Index> stand_ins_;
    /// Of the posteriors in end components: the actions that stay there by their point, and those that a step
    /// within leads to which is not known to be exact.
    std::map<Index, std::vector<Index>> actions_by_point_;
    std::set<Index> inexactly_reached_;
};

}  // namespace

Lowered settle(UpperGraph& graph, ExactLoops& loops, double gap, bool solves, Budget& budget) {
    const double finite_gap = gap < infinite ? gap : 0.0;
    const Lowering how{graph.problem().share(), tuning.sweep_share_of_gap * finite_gap, solves};
    return Settling(graph, finite_gap).run(loops, how, budget);
}

}  // namespace boundscope::goals
