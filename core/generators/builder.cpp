#include "core/generators/builder.hpp"

#include <fmt/format.h>

#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

/// Rounds away the noise of sums and products, so that a written model shows 0.15 and not
/// 0.15000000000000002.
double tidied(double number) {
    return parse_number(rounded_text(number, 15)).value_or(number);
}

SparseVector as_distribution(const Chances& chances) {
    double total = 0.0;
    for (const auto& [index, chance] : chances) total += chance;
    SparseVector row;
    for (const auto& [index, chance] : chances) {
        if (chance > 1e-15) row.push_back(index, chance == total ? 1.0 : tidied(chance / total));
    }
    return row;
}

}  // namespace

PomdpParts tabulate(const ModelRules& rules) {
    PomdpParts parts;
    parts.states = Names(rules.states);
    parts.actions = Names(rules.actions);
    parts.observations = Names(rules.observations);
    parts.start = {{1.0, as_distribution(rules.start)}};
    parts.map = rules.map;
    parts.rewards.resize(rules.states.size() * rules.actions.size());
    for (Index action = 0; action < parts.actions.size(); ++action) {
        for (Index state = 0; state < parts.states.size(); ++state) {
            const SparseVector row = as_distribution(rules.transition(state, action));
            double reward = 0.0;
            for (std::size_t i = 0; i < row.size(); ++i)
                reward += row.values[i] * rules.reward(state, action, row.indices[i]);
            parts.rewards[std::size_t{state} * parts.actions.size() + action] =
                reward == 0.0 ? 0.0 : parse_number(rounded_text(reward, 13)).value_or(reward);
            parts.transitions.append_row(row);
            parts.emissions.append_row(as_distribution(rules.emission(action, state)));
        }
    }
    return parts;
}

std::vector<std::string> numbered_names(std::string_view prefix, Index count, Index first) {
    std::vector<std::string> names;
    for (Index i = 0; i < count; ++i) names.push_back(fmt::format("{}{}", prefix, first + i));
    return names;
}

}  // namespace boundscope
