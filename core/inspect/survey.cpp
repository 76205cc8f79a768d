#include "core/inspect/survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/bounds/table_bound.hpp"
#include "core/inspect/offered_actions.hpp"

namespace boundscope {
namespace {

std::shared_ptr<const OneStepBeliefs> members_for(const Pomdp& model, const std::vector<BoundPtr>& bounds,
                                                  const std::stop_token& stop) {
    for (const BoundPtr& bound : bounds) {
        const auto* table = dynamic_cast<const TableBound*>(bound.get());
        if (table != nullptr && table->beliefs()) return table->beliefs();
    }
    return OneStepBeliefs::build(model, stop);
}

std::string origin_text(const Origin& origin, const Pomdp& model,
                        const std::function<std::string(Index)>& name_of_state) {
    if (origin.kind == Origin::Kind::SolverPoint) return fmt::format("point {}", origin.state + 1);
    if (origin.kind == Origin::Kind::Start)
        return model.start().size() == 1 ? "start" : fmt::format("start {}", origin.state + 1);
    const std::string state = name_of_state(origin.state);
    if (origin.kind == Origin::Kind::Unit) return state.starts_with("state") ? state : "state " + state;
    return fmt::format("{} → {} → {}", worded("state", state),
                       worded("action", model.actions()[origin.action]),
                       worded("obs.", model.observations()[origin.observation]));
}

}  // namespace

double excess(double first, double second) {
    return first == second ? 0.0 : first - second;
}

double Survey::gain(std::size_t baseline, Index member) const {
    double tightest = values[baseline][member];
    for (const std::vector<double>& column : values) tightest = std::min(tightest, column[member]);
    return excess(values[baseline][member], tightest);
}

SparseVector Survey::gain_by_state(std::size_t baseline, std::size_t bound) const {
    std::vector<double> gains(members->state_count(), 0.0);
    std::vector<double> weights(gains.size(), 0.0);
    for (Index member = 0; member < members->size(); ++member) {
        const BeliefView belief = (*members)[member];
        const double gain = excess(values[baseline][member], values[bound][member]);
        for (std::size_t i = 0; i < belief.size(); ++i) {
            if (std::isfinite(gain)) gains[belief.indices[i]] += belief.values[i] * gain;
            weights[belief.indices[i]] += belief.values[i];
        }
    }
    std::ranges::transform(gains, weights, gains.begin(), std::divides());
    return SparseVector::from_dense(gains);
}

std::array<Index, 3> Survey::telling_states() const {
    const Index state_count = members->state_count();
    Index widest = members->start_members().front();
    double widest_spread = -1.0;
    for (Index member = state_count; member < members->size(); ++member) {
        double spread = 0.0;
        for (std::size_t bound = 0; bound < values.size(); ++bound)
            spread = std::max(spread, gain(bound, member));
        // A belief of many states says little about any three of them.
        spread *= std::min(entropies[member], 1.0) / std::max(entropies[member], 1.0);
        if (!std::isfinite(spread) || spread <= widest_spread) continue;
        widest = member;
        widest_spread = spread;
    }
    const BeliefView belief = (*members)[widest];
    std::vector<Index> states(belief.indices.begin(), belief.indices.end());
    std::ranges::stable_sort(states, std::greater(), [&](Index state) { return belief.at(state); });
    for (Index step = 1; states.size() < 3; ++step) {
        const Index state = (states.front() + step) % state_count;
        if (step >= state_count || std::ranges::count(states, state) == 0) states.push_back(state);
    }
    return {std::min(states[0], states[1]), std::max(states[0], states[1]), states[2]};
}

std::optional<Survey> survey_bounds(const Pomdp& model, const std::vector<BoundPtr>& bounds,
                                    const std::stop_token& stop) {
    Survey survey{members_for(model, bounds, stop),
                  {},
                  std::vector<std::vector<double>>(bounds.size()),
                  std::vector<std::vector<Index>>(bounds.size())};
    if (!survey.members) return std::nullopt;
    for (Index member = 0; member < survey.members->size(); ++member) {
        if (stop.stop_requested()) return std::nullopt;
        const BeliefView belief = (*survey.members)[member];
        survey.entropies.push_back(entropy(belief));
        for (std::size_t i = 0; i < bounds.size(); ++i) {
            const std::vector<double> values = bounds[i]->action_values(belief);
            survey.best_actions[i].push_back(best_offered_action(model, belief, values));
            survey.values[i].push_back(values[survey.best_actions[i].back()]);
        }
    }
    return survey;
}

std::string worded(std::string_view noun, const std::string& name) {
    return name.find_first_not_of("0123456789") == std::string::npos ? fmt::format("{} {}", noun, name)
                                                                     : name;
}

std::string describe_origin(const Origin& origin, const Pomdp& model) {
    return origin_text(origin, model, [&](Index state) { return model.states()[state]; });
}

std::string describe_origin(const Origin& origin, const Pomdp& model, const ShortNames& states) {
    constexpr std::size_t most_letters = 22;
    return origin_text(origin, model, [&](Index state) { return states.label(state, most_letters); });
}

}  // namespace boundscope
