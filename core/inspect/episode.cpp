#include "core/inspect/episode.hpp"

#include <ranges>

#include "core/policy/choice.hpp"
#include "core/policy/simulation.hpp"

namespace boundscope {

Episode::Episode(ModelPtr model, Objective objective, std::uint64_t seed)
    : model_(std::move(model)), objective_(std::move(objective)), updater_(*model_), random_(seed) {
    restart();
}

Index Episode::steps_to_go() const {
    return objective_.is_finite() ? steps_at_start_ - static_cast<Index>(steps_.size()) : 0;
}

bool Episode::has_ended() const {
    return objective_.is_end(steps_to_go()) || boundscope::has_ended(objective_, belief());
}

double Episode::terminal_value() const {
    if (!has_ended() || objective_.terminal_values().empty()) return 0.0;
    return belief().view().dot(objective_.terminal_values());
}

double Episode::discounted_reward() const {
    double total = terminal_value();
    for (const Step& step : std::views::reverse(steps_)) total = step.reward + objective_.discount() * total;
    return total;
}

SparseVector Episode::chances(Index action) {
    const Outcomes& outcomes = updater_.outcomes(belief(), action);
    SparseVector chances;
    for (std::size_t i = 0; i < outcomes.size(); ++i)
        chances.push_back(outcomes.observation(i), outcomes.probability(i));
    return chances;
}

void Episode::take(Index action, std::optional<Index> observation) {
    if (has_ended()) return;
    const SparseVector possible = chances(action);
    const Index seen =
        observation && possible.view().at(*observation) > 0.0 ? *observation : draw_from(possible, random_);
    Step step{action, seen, possible.view().at(seen), model_->expected_reward(belief(), action),
              updater_.after(belief(), action, seen)};
    steps_.push_back(std::move(step));
}

void Episode::go_back() {
    if (!steps_.empty()) steps_.pop_back();
}

void Episode::restart() {
    restart_at(draw_start(*model_, random_).belief, objective_.steps_at_start());
}

void Episode::restart_at(Belief belief, Index steps) {
    steps_.clear();
    start_ = std::move(belief);
    steps_at_start_ = steps;
}

}  // namespace boundscope
