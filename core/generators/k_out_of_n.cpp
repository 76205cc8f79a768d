#include <array>

#include "core/generators/builder.hpp"
#include "core/generators/family.hpp"

namespace boundscope {
namespace {

constexpr Index level_count = 4;
constexpr Index broken_level = 3;
enum class Care : Index { Wait, Repair, Inspect };
constexpr Index care_count = 3;

Index power_of(Index base, Index exponent) {
    Index result = 1;
    for (Index i = 0; i < exponent; ++i) result *= base;
    return result;
}

/// States, actions and observations are all one digit per component, the first being the most significant.
class ComponentLine {
public:
    explicit ComponentLine(Index count) : count_(count) {}

    Index level(Index state, Index component) const { return digit(state, level_count, component); }
    Care care(Index action, Index component) const {
        return static_cast<Care>(digit(action, care_count, component));
    }

    std::vector<std::string> names(std::string_view prefix, const std::vector<std::string>& words) const {
        const auto base = static_cast<Index>(words.size());
        std::vector<std::string> all(power_of(base, count_), std::string(prefix));
        for (Index number = 0; number < all.size(); ++number) {
            for (Index i = 0; i < count_; ++i)
                all[number] += (all[number].empty() ? "" : "-") + words[digit(number, base, i)];
        }
        return all;
    }

    Chances next_states(Index state, Index action) const {
        constexpr std::array<double, 3> wear_by_broken_neighbours{0.2, 0.5, 0.9};
        Chances joint{{0, 1.0}};
        for (Index i = 0; i < count_; ++i) {
            const auto is_broken = [&](Index other) {
                return other < count_ && level(state, other) == broken_level ? 1U : 0U;
            };
            const bool is_repaired = care(action, i) == Care::Repair;
            const Index now = is_repaired ? 0 : level(state, i);
            const double wear = is_repaired || now == broken_level
                                    ? 0.0
                                    : wear_by_broken_neighbours.at(is_broken(i - 1) + is_broken(i + 1));
            Chances longer;
            for (const auto& [prefix, chance] : joint) {
                longer[prefix * level_count + now] = chance * (1.0 - wear);
                if (wear > 0.0) longer[prefix * level_count + now + 1] = chance * wear;
            }
            joint = std::move(longer);
        }
        return joint;
    }

    /// A component that was left alone shows level 0.
    Index observation(Index action, Index next) const {
        Index shown = 0;
        for (Index i = 0; i < count_; ++i)
            shown = shown * level_count + (care(action, i) == Care::Wait ? 0 : level(next, i));
        return shown;
    }

private:
    Index digit(Index number, Index base, Index component) const {
        return number / power_of(base, count_ - 1 - component) % base;
    }

    Index count_;
};

PomdpParts build_k_out_of_n(const Parameters& parameters) {
    const Index count = parameters.integer("n");
    const ComponentLine line(count);
    const std::array<double, care_count> care_costs{0.0, parameters.real("repair"),
                                                    parameters.real("inspect")};
    const double broken_cost = parameters.real("broken");
    ModelRules rules;
    rules.states = line.names("levels", {"0", "1", "2", "3"});
    rules.actions = line.names("", {"wait", "repair", "inspect"});
    rules.observations = line.names("see", {"0", "1", "2", "3"});
    const Index all_at_level_one = (power_of(level_count, count) - 1) / (level_count - 1);
    rules.start = {{all_at_level_one, 1.0}};
    rules.transition = [&](Index state, Index action) { return line.next_states(state, action); };
    rules.emission = [&](Index action, Index next) { return Chances{{line.observation(action, next), 1.0}}; };
    rules.reward = [&](Index state, Index action, Index) {
        double cost = 0.0;
        for (Index i = 0; i < count; ++i) {
            cost += care_costs.at(static_cast<Index>(line.care(action, i))) +
                    (line.level(state, i) == broken_level ? broken_cost : 0.0);
        }
        return -cost;
    };
    return tabulate(rules);
}

ModelSize k_out_of_n_size(const Parameters& parameters) {
    const Index count = parameters.integer("n");
    return {power_of(level_count, count), power_of(care_count, count), power_of(level_count, count)};
}

}  // namespace

Family k_out_of_n_family() {
    using enum ParameterInfo::Kind;
    return {"k-out-of-n",
            "K-out-of-N",
            "Components in a line wear out, faster beside broken ones. Each step, wait on, inspect or repair "
            "each of them.",
            "Krale et al., 2025",
            {{"n", "Components", Integer, "2", 1, 5},
             {"broken", "Cost of a broken component", Real, "0.5", 0, 1e6},
             {"repair", "Cost of a repair", Real, "0.25", 0, 1e6},
             {"inspect", "Cost of an inspection", Real, "0.05", 0, 1e6}},
            k_out_of_n_size,
            build_k_out_of_n};
}

}  // namespace boundscope
