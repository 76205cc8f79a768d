#include "core/generators/builder.hpp"
#include "core/generators/family.hpp"

namespace boundscope {
namespace {

PomdpParts build_tiger(const Parameters& parameters) {
    constexpr Index listen = 0;
    const double accuracy = parameters.real("accuracy");
    const Chances even{{0, 0.5}, {1, 0.5}};
    ModelRules rules;
    rules.states = {"tiger-left", "tiger-right"};
    rules.actions = {"listen", "open-left", "open-right"};
    rules.observations = {"hear-left", "hear-right"};
    rules.start = even;
    rules.transition = [&](Index state, Index action) {
        return action == listen ? Chances{{state, 1.0}} : even;
    };
    rules.emission = [&](Index action, Index next) {
        return action == listen ? Chances{{next, accuracy}, {1 - next, 1.0 - accuracy}} : even;
    };
    rules.reward = [&](Index state, Index action, Index) {
        if (action == listen) return -parameters.real("listen");
        return action == state + 1 ? -parameters.real("penalty") : parameters.real("prize");
    };
    return tabulate(rules);
}

}  // namespace

Family tiger_family() {
    using enum ParameterInfo::Kind;
    return {"tiger",
            "Tiger",
            "A tiger waits behind one of two doors. Listen, at a small cost and not always rightly, before "
            "you open one.",
            "Cassandra, Kaelbling and Littman, 1994",
            {{"accuracy", "Chance that listening is right", Real, "0.85"},
             {"listen", "Cost of listening", Real, "1", 0, 1e6},
             {"prize", "Reward for the safe door", Real, "10", 0, 1e6},
             {"penalty", "Penalty for the tiger's door", Real, "100", 0, 1e6}},
            [](const Parameters&) {
                return ModelSize{2, 3, 2};
            },
            build_tiger};
}

}  // namespace boundscope
