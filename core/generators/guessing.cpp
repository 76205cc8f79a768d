#include "core/generators/builder.hpp"
#include "core/generators/family.hpp"

namespace boundscope {
namespace {

PomdpParts build_guessing(const Parameters& parameters) {
    constexpr Index sink = 2;
    constexpr Index wait = 2;
    const double swap = parameters.real("swap");
    ModelRules rules;
    rules.states = {"x", "y", "sink"};
    rules.actions = {"guess-x", "guess-y", "wait"};
    rules.observations = {"nothing"};
    rules.start = {{0, 0.5}, {1, 0.5}};
    rules.transition = [&](Index state, Index action) {
        return state == sink || action != wait ? Chances{{sink, 1.0}}
                                               : Chances{{state, 1.0 - swap}, {1 - state, swap}};
    };
    rules.emission = [](Index, Index) { return Chances{{0, 1.0}}; };
    rules.reward = [](Index state, Index action, Index) {
        return state != sink && state == action ? 1.0 : 0.0;
    };
    return tabulate(rules);
}

}  // namespace

Family guessing_family() {
    return {"guessing",
            "Guessing",
            "Guess which of two states you are in, or wait. Waiting teaches nothing, but bounds that reveal "
            "the state "
            "think that it does.",
            "Krale, Koops, Junges, Sim\u00e3o and Jansen, 2025",
            {{"swap", "Chance that waiting swaps the state", ParameterInfo::Kind::Real, "0.2"}},
            [](const Parameters&) {
                return ModelSize{3, 3, 1};
            },
            build_guessing};
}

}  // namespace boundscope
