#include "core/goals/upper/end_components.hpp"

#include <algorithm>
#include <numeric>

#include "core/model/transposed.hpp"
#include "core/prover/components.hpp"

namespace boundscope::goals {
namespace {

/// A closed set up to this size is found at once. A row of larger ones takes a pass over the graph for each.
constexpr std::size_t largest_pocket = 24;

/// Drops the choices that leave their strongly connected component, and then those that lead to a vertex with
/// none left, until none does.
class ComponentSearch {
public:
    explicit ComponentSearch(const Relaxation& relaxation)
        : relaxation_(relaxation),
          sources_(relaxation.edges, relaxation.vertex_count()),
          is_inside_(relaxation.choices.size(), false),
          counts_(relaxation.vertex_count(), 0) {
        for (Index choice = 0; choice < is_inside_.size(); ++choice) {
            is_inside_[choice] = relaxation.choices[choice].kind == ChoiceKind::Free;
            if (is_inside_[choice]) ++counts_[relaxation.owners[choice]];
        }
        for (Index vertex = 0; vertex < counts_.size(); ++vertex) {
            if (counts_[vertex] == 0) emptied_.push_back(vertex);
        }
    }

    EndComponents run(Budget& budget) {
        Lists<Index> components;
        do {
            spread_drops();
            if (budget.exhausted() || std::ranges::all_of(counts_, [](Index count) { return count == 0; }))
                return {{}, is_inside_};
            components = prover::strong_components(
                relaxation_.vertex_edges([&](Index choice) { return is_inside_[choice]; }));
        } while (drop_crossings(components));

        EndComponents found{{}, is_inside_};
        for (Index number = 0; number < components.size(); ++number) {
            if (counts_[components[number][0]] > 0) found.members.append(components[number]);
        }
        return found;
    }

private:
    void drop(Index choice) {
        if (!is_inside_[choice]) return;
        is_inside_[choice] = false;
        (--counts_[relaxation_.owners[choice]] == 0 ? emptied_ : narrowed_)
            .push_back(relaxation_.owners[choice]);
    }

    void spread_drops() {
        while (!emptied_.empty() || !narrowed_.empty()) {
            std::vector<Index>& waiting = emptied_.empty() ? narrowed_ : emptied_;
            const Index vertex = waiting.back();
            waiting.pop_back();
            if (!find_pocket(vertex)) continue;
            for (const Index member : pocket_) {
                for (const Index choice : sources_[member]) {
                    if (is_inside_[choice] && std::ranges::count(pocket_, relaxation_.owners[choice]) == 0)
                        drop(choice);
                }
            }
        }
    }

    /// All that a vertex still leads to, if that is little. No choice that enters it can come back.
    bool find_pocket(Index first) {
        pocket_.assign(1, first);
        for (std::size_t i = 0; i < pocket_.size(); ++i) {
            const Index vertex = pocket_[i];
            for (Index choice = relaxation_.first_choices[vertex];
                 choice < relaxation_.first_choices[vertex + 1]; ++choice) {
                if (!is_inside_[choice]) continue;
                for (const Index next : relaxation_.edges[choice].indices) {
                    if (std::ranges::count(pocket_, next) == 0) pocket_.push_back(next);
                    if (pocket_.size() > largest_pocket) return false;
                }
            }
        }
        return true;
    }

    bool drop_crossings(const Lists<Index>& components) {
        std::vector<Index> numbers(counts_.size());
        for (Index number = 0; number < components.size(); ++number) {
            for (const Index vertex : components[number]) numbers[vertex] = number;
        }
        bool has_dropped = false;
        for (Index choice = 0; choice < is_inside_.size(); ++choice) {
            const auto stays = [&](Index next) {
                return numbers[next] == numbers[relaxation_.owners[choice]];
            };
            if (!is_inside_[choice] || std::ranges::all_of(relaxation_.edges[choice].indices, stays))
                continue;
            drop(choice);
            has_dropped = true;
        }
        return has_dropped;
    }

    const Relaxation& relaxation_;
    Transposed sources_;
    std::vector<bool> is_inside_;
    std::vector<Index> counts_;
    /// Vertices that have lost their last choice, and others that have lost one.
    std::vector<Index> emptied_;
    std::vector<Index> narrowed_;
    std::vector<Index> pocket_;
};

}  // namespace

EndComponents end_components(const Relaxation& relaxation, Budget& budget) {
    return ComponentSearch(relaxation).run(budget);
}

Relaxation collapsed(const Relaxation& relaxation, const EndComponents& components,
                     std::span<const Leaks> leaks, std::vector<Index>& stand_ins) {
    std::vector<Index> component_of(relaxation.vertex_count(), no_index);
    for (Index number = 0; number < components.members.size(); ++number) {
        for (const Index vertex : components.members[number]) component_of[vertex] = number;
    }
    for (Index& stand_in : stand_ins) {
        if (component_of[stand_in] != no_index) stand_in = components.members[component_of[stand_in]][0];
    }

    Relaxation result;
    const auto copy_choices_of = [&](Index vertex) {
        for (Index choice = relaxation.first_choices[vertex]; choice < relaxation.first_choices[vertex + 1];
             ++choice) {
            if (components.is_inside[choice]) continue;
            const SparseView weights = relaxation.edges[choice];
            for (std::size_t k = 0; k < weights.size(); ++k)
                result.edges.push_back(stand_ins[weights.indices[k]], weights.values[k]);
            result.end_choice(relaxation.choices[choice]);
        }
    };
    for (Index vertex = 0; vertex < relaxation.vertex_count(); ++vertex) {
        double value = relaxation.values[vertex];
        const Index number = component_of[vertex];
        if (number == no_index) copy_choices_of(vertex);
        if (number != no_index && stand_ins[vertex] == vertex) {
            for (const Index member : components.members[number]) {
                copy_choices_of(member);
                value = std::max(value, relaxation.values[member]);
            }
            for (const Index target : leaks[number].vertices) {
                if (stand_ins[target] == vertex) continue;
                result.edges.push_back(stand_ins[target], 1.0);
                result.end_choice({});
            }
            result.end_choice({leaks[number].constant, ChoiceKind::Ending});
        }
        result.end_vertex(value);
    }
    return result;
}

}  // namespace boundscope::goals
