#include "core/goals/upper/lowering.hpp"

#include <algorithm>

#include "core/goals/goal_model.hpp"
#include "core/goals/tuning.hpp"
#include "core/goals/upper/policy_iteration.hpp"
#include "core/prover/components.hpp"

namespace boundscope::goals {
namespace {

/// The margins of this many steps do not break a tie.
constexpr double tied_steps = 1000;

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
        const double value = off_zero_above(part.best_choice(vertex, share).value);
        if (!(value < part.values[vertex])) continue;
        fall = std::max(fall, part.values[vertex] - value);
        part.values[vertex] = value;
    }
    return fall;
}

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
    if (solves &&
        (sweep_until(tuning.sweeps_before_solving, 0.0) || iterate_policies(part, how.share, work, budget)))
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
            if (const auto best = relaxation.best_choice(first, how.share); best.choice != no_index)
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
    const std::vector<Index> ending = ways_to_ends(relaxation, is_tied).choices;
    for (Index vertex = 0; vertex < best.size(); ++vertex) {
        if (ending[vertex] != no_index) best[vertex] = ending[vertex];
    }
    return best;
}

}  // namespace boundscope::goals
