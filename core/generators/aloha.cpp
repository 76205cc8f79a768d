#include <fmt/format.h>

#include <array>
#include <cmath>

#include "core/generators/builder.hpp"
#include "core/generators/family.hpp"

namespace boundscope {
namespace {

constexpr Index slot_outcomes = 3;
constexpr Index success_outcome = 1;

/// Poisson. The last entry takes the whole tail, once that is below a ten-millionth.
std::vector<double> arrival_chances(double rate) {
    std::vector<double> chances{std::exp(-rate)};
    double tail = 1.0 - chances.back();
    while (tail > 1e-7) {
        chances.push_back(chances.back() * rate / static_cast<double>(chances.size()));
        tail -= chances.back();
    }
    chances.back() += tail;
    return chances;
}

/// A state is backlog x 3 + the last slot's outcome.
PomdpParts build_aloha(const Parameters& parameters) {
    const Index backlogs = parameters.integer("n");
    const std::vector<double> arrivals = arrival_chances(parameters.real("rate"));
    ModelRules rules;
    rules.observations = {"idle", "success", "collision"};
    for (Index state = 0; state < backlogs * slot_outcomes; ++state) {
        rules.states.push_back(
            fmt::format("backlog-{}-{}", state / slot_outcomes, rules.observations[state % slot_outcomes]));
    }
    rules.actions = numbered_names("send-1-in-", backlogs - 1, 1);
    rules.start = {{0, 1.0}};
    rules.transition = [&](Index state, Index action) {
        const Index waiting = state / slot_outcomes;
        const double send = 1.0 / (action + 1);
        const double idle = std::pow(1.0 - send, waiting);
        const double success = waiting == 0 ? 0.0 : waiting * send * std::pow(1.0 - send, waiting - 1);
        const std::array<double, slot_outcomes> outcomes{idle, success, 1.0 - idle - success};
        Chances next;
        for (Index outcome = 0; outcome < slot_outcomes; ++outcome) {
            for (Index count = 0; count < arrivals.size() && outcomes.at(outcome) > 1e-12; ++count) {
                const Index backlog =
                    std::min(waiting + count - (outcome == success_outcome ? 1 : 0), backlogs - 1);
                next[backlog * slot_outcomes + outcome] += outcomes.at(outcome) * arrivals[count];
            }
        }
        return next;
    };
    rules.emission = [](Index, Index next) { return Chances{{next % slot_outcomes, 1.0}}; };
    rules.reward = [&](Index state, Index, Index) {
        const Index room = backlogs - 1 - state / slot_outcomes;
        return static_cast<double>(room);
    };
    return tabulate(rules);
}

ModelSize aloha_size(const Parameters& parameters) {
    const std::uint64_t backlogs = parameters.integer("n");
    return {backlogs * slot_outcomes, backlogs - 1, slot_outcomes};
}

}  // namespace

Family aloha_family() {
    using enum ParameterInfo::Kind;
    return {"aloha",
            "Aloha",
            "Choose how eagerly waiting packets are sent on a shared channel, seeing only silence, success "
            "or collision.",
            "Cassandra's collection of POMDP examples",
            {{"n", "Backlog sizes", Integer, "30", 2, 200},
             {"rate", "Packets that arrive per slot", Real, "0.9", 0, 10}},
            aloha_size,
            build_aloha};
}

}  // namespace boundscope
