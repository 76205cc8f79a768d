#include "core/goals/upper/lowering.hpp"

#include <algorithm>

#include "core/goals/goal_model.hpp"
#include "core/goals/tuning.hpp"
#include "core/model/transposed.hpp"
#include "core/prover/chain_solver.hpp"
#include "core/prover/components.hpp"

namespace boundscope::goals {
namespace {

/// The margins of this many steps do not break a tie.
constexpr double tied_steps = 1000;

struct BestChoice {
    Index choice = no_index;
    double value = -infinite;
};

BestChoice best_choice(const Relaxation& relaxation, Index vertex, double share) {
    BestChoice best;
    for (Index choice = relaxation.first_choices[vertex]; choice < relaxation.first_choices[vertex + 1];
         ++choice) {
        if (const double value = relaxation.value_of(choice, share); value > best.value)
            best = {choice, value};
    }
    return best;
}

/// Among the `allowed` choices, one for each vertex that is on a shortest way to an end; or no_index.
std::vector<Index> choices_toward_ends(const Relaxation& relaxation, const std::vector<bool>& allowed) {
    std::vector<Index> chosen(relaxation.vertex_count(), no_index);
    std::vector<Index> found;
    const auto offer = [&](Index choice) {
        if (!allowed[choice] || chosen[relaxation.owners[choice]] != no_index) return;
        chosen[relaxation.owners[choice]] = choice;
        found.push_back(relaxation.owners[choice]);
    };
    for (Index choice = 0; choice < allowed.size(); ++choice) {
        if (relaxation.choices[choice].kind == ChoiceKind::Ending) offer(choice);
    }
    const Transposed sources(relaxation.edges, relaxation.vertex_count());
    for (std::size_t i = 0; i < found.size(); ++i) {  // NOLINT(modernize-loop-convert): the list grows
        for (const Index choice : sources[found[i]]) offer(choice);
    }
    return chosen;
}

/// One component on its own: the edges that leave it have become constants.
Relaxation part_of(const Relaxation& whole, std::span<const Index> vertices, std::vector<Index>& places,
                   double share) {
    for (Index place = 0; place < vertices.size(); ++place) places[vertices[place]] = place;
    Relaxation part;
    for (const Index vertex : vertices) {
        for (Index number = whole.first_choices[vertex]; number < whole.first_choices[vertex + 1]; ++number) {
            Choice choice = whole.choices[number];
            const SparseView weights = whole.edges[number];
            for (std::size_t k = 0; k < weights.size(); ++k) {
                if (places[weights.indices[k]] != no_index) {
                    part.edges.push_back(places[weights.indices[k]], weights.values[k]);
                    continue;
                }
                const double value = whole.values[weights.indices[k]];
                choice.constant += weights.values[k] * (value + share * std::abs(value));
                choice.kind = ChoiceKind::Ending;
            }
            part.end_choice(choice);
        }
        part.end_vertex(whole.values[vertex]);
    }
    for (const Index vertex : vertices) places[vertex] = no_index;
    return part;
}

/// Returns the largest fall.
double sweep(Relaxation& part, double share) {
    double fall = 0.0;
    for (Index vertex = 0; vertex < part.vertex_count(); ++vertex) {
        const double value = off_zero_above(best_choice(part, vertex, share).value);
        if (!(value < part.values[vertex])) continue;
        fall = std::max(fall, part.values[vertex] - value);
        part.values[vertex] = value;
    }
    return fall;
}

/// Solves for twice the margin, so that the solution, with its own errors, is above its backup with one.
class PolicyIteration {
public:
    PolicyIteration(Relaxation& part, double share) : part_(part), share_(share), before_(part.values) {}

    /// Whether it found the fixed point. Values are lowered only then.
    bool run(double& work, Budget& budget) {
        choose_first();
        bool is_bound = false;
        for (int round = 0; round < tuning.most_policy_iterations && !is_bound; ++round) {
            const std::optional<double> solving = evaluate(budget);
            if (!solving) break;
            work += *solving + 8.0 * static_cast<double>(part_.edges.entry_count());
            const bool has_changed = improve();
            is_bound = holds();
            if (!has_changed && ++repeats_ > 2) break;
        }
        for (Index vertex = 0; vertex < part_.vertex_count(); ++vertex)
            part_.values[vertex] =
                is_bound ? std::min(part_.values[vertex], before_[vertex]) : before_[vertex];
        return is_bound;
    }

private:
    /// The greedy choices where they come to an end, and others that do elsewhere.
    void choose_first() {
        for (double& value : part_.values) value = std::isinf(value) ? 0.0 : value;
        std::vector<bool> allowed(part_.choices.size(), false);
        for (Index vertex = 0; vertex < part_.vertex_count(); ++vertex) {
            chosen_.push_back(best_choice(part_, vertex, share_).choice);
            allowed[chosen_.back()] = true;
        }
        const std::vector<Index> greedy = choices_toward_ends(part_, allowed);
        if (std::ranges::count(greedy, no_index) == 0) return;
        for (Index choice = 0; choice < allowed.size(); ++choice)
            allowed[choice] = allowed[choice] || greedy[part_.owners[choice]] == no_index;
        const std::vector<Index> ending = choices_toward_ends(part_, allowed);
        for (Index vertex = 0; vertex < part_.vertex_count(); ++vertex) {
            if (ending[vertex] != no_index) chosen_[vertex] = ending[vertex];
        }
    }

    std::optional<double> evaluate(Budget& budget) {
        prover::Chain chain;
        for (const Index choice : chosen_) {
            const SparseView weights = part_.edges[choice];
            for (std::size_t k = 0; k < weights.size(); ++k) {
                const double factor = 1.0 + (part_.values[weights.indices[k]] > 0.0 ? 2 : -2) * share_;
                chain.weights.push_back(weights.indices[k], factor * weights.values[k]);
            }
            chain.weights.end_row();
            const double constant = part_.choices[choice].constant;
            chain.constants.push_back(constant + share_ * std::abs(constant));
        }
        const std::optional<double> work = prover::solve_chain(chain, part_.values, budget);
        for (double& value : part_.values) value = off_zero_above(value);
        return work;
    }

    bool improve() {
        bool has_changed = false;
        for (Index vertex = 0; vertex < part_.vertex_count(); ++vertex) {
            const BestChoice best = best_choice(part_, vertex, share_);
            if (best.value <= part_.values[vertex] || best.choice == chosen_[vertex]) continue;
            chosen_[vertex] = best.choice;
            has_changed = true;
        }
        return has_changed;
    }

    bool holds() const {
        for (Index choice = 0; choice < part_.choices.size(); ++choice) {
            if (!(part_.value_of(choice, share_) <= part_.values[part_.owners[choice]])) return false;
        }
        return true;
    }

    Relaxation& part_;
    double share_;
    std::vector<double> before_;
    std::vector<Index> chosen_;
    int repeats_ = 0;
};

bool lower_part(Relaxation& part, const Lowering& how, double& work, Budget& budget) {
    const auto is_infinite = [](const Choice& choice) { return choice.constant == infinite; };
    if (std::ranges::any_of(part.choices, is_infinite)) return true;
    const auto sweep_work = static_cast<double>(3 * part.edges.entry_count() + 5 * part.choices.size());
    const bool solves = how.solves || std::ranges::max(part.values) == infinite;
    const auto sweep_until = [&](int most_sweeps, double tolerance) {
        double fall = infinite;
        for (int count = 0; count < most_sweeps && fall > tolerance && !budget.exhausted(); ++count) {
            fall = sweep(part, how.share);
            work += sweep_work;
        }
        return fall == 0.0 && std::ranges::max(part.values) < infinite;
    };
    if (solves && (sweep_until(tuning.sweeps_before_solving, 0.0) ||
                   PolicyIteration(part, how.share).run(work, budget)))
        return true;
    return sweep_until(tuning.most_sweeps, how.tolerance) || std::ranges::min(part.values) == infinite;
}

}  // namespace

Lowered lower_values(Relaxation& relaxation, const Lowering& how, Budget& budget) {
    const SparseRows edges = relaxation.vertex_edges([](Index) { return true; });
    const Lists<Index> components = prover::strong_components(edges);
    std::vector<Index> places(relaxation.vertex_count(), no_index);
    Lowered lowered{.work = 30.0 * static_cast<double>(edges.entry_count() + edges.row_count())};
    for (Index number = 0; number < components.size(); ++number) {
        const std::span<const Index> vertices = components[number];
        const Index first = vertices[0];
        if (vertices.size() == 1 && std::ranges::count(edges[first].indices, first) == 0) {
            if (const BestChoice best = best_choice(relaxation, first, how.share); best.choice != no_index)
                relaxation.values[first] = std::min(relaxation.values[first], off_zero_above(best.value));
            continue;
        }
        if (budget.exhausted()) return {lowered.work, false};
        Relaxation part = part_of(relaxation, vertices, places, how.share);
        lowered.is_settled = lower_part(part, how, lowered.work, budget) && lowered.is_settled;
        for (Index place = 0; place < vertices.size(); ++place)
            relaxation.values[vertices[place]] = part.values[place];
    }
    return lowered;
}

std::vector<Index> greedy_choices(const Relaxation& relaxation, double share) {
    std::vector<double> values(relaxation.choices.size());
    std::vector<Index> best(relaxation.vertex_count(), no_index);
    for (Index choice = 0; choice < values.size(); ++choice) {
        values[choice] = relaxation.value_of(choice, 0.0);
        Index& known = best[relaxation.owners[choice]];
        if (known == no_index || values[choice] > values[known]) known = choice;
    }
    std::vector<bool> is_tied(values.size());
    for (Index choice = 0; choice < values.size(); ++choice) {
        const double most = values[best[relaxation.owners[choice]]];
        is_tied[choice] =
            values[choice] == most || values[choice] >= most - tied_steps * share * std::abs(most);
    }
    const std::vector<Index> ending = choices_toward_ends(relaxation, is_tied);
    for (Index vertex = 0; vertex < best.size(); ++vertex) {
        if (ending[vertex] != no_index) best[vertex] = ending[vertex];
    }
    return best;
}

}  // namespace boundscope::goals
