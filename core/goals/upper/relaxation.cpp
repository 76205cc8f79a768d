#include "core/goals/upper/relaxation.hpp"

#include "core/model/transposed.hpp"

namespace boundscope::goals {

WaysToEnds ways_to_ends(const Relaxation& relaxation, const std::vector<bool>& allowed) {
    WaysToEnds ways{std::vector<Index>(relaxation.vertex_count(), no_index), {}};
    const auto offer = [&](Index choice) {
        if (!allowed[choice] || ways.choices[relaxation.owners[choice]] != no_index) return;
        ways.choices[relaxation.owners[choice]] = choice;
        ways.order.push_back(relaxation.owners[choice]);
    };
    for (Index choice = 0; choice < allowed.size(); ++choice) {
        if (relaxation.choices[choice].kind == ChoiceKind::Ending) offer(choice);
    }
    const Transposed sources(relaxation.edges, relaxation.vertex_count());
    for (std::size_t i = 0; i < ways.order.size(); ++i) {  // NOLINT(modernize-loop-convert): the list grows
        for (const Index choice : sources[ways.order[i]]) offer(choice);
    }
    return ways;
}

}  // namespace boundscope::goals
