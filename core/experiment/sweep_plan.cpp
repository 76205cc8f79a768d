#include "core/experiment/sweep_plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/decisions/other_start.hpp"
#include "core/formats/belief_text.hpp"
#include "core/formats/state_sets.hpp"
#include "core/formats/text/words.hpp"
#include "core/model/fingerprint.hpp"
#include "core/support/hash_index.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

constexpr std::size_t usual_sweep_steps = 10;

SweptQuantity quantity_of(const Sweep& sweep) {
    if (sweep.other) return {};
    const std::vector<SweptQuantity> all = quantities_of(sweep.base);
    const auto found = std::ranges::find(all, sweep.varied, &SweptQuantity::name);
    if (found != all.end()) return *found;
    std::vector<std::string_view> names;
    names.reserve(all.size());
    for (const SweptQuantity& quantity : all) names.push_back(quantity.name);
    throw std::invalid_argument(fmt::format("The model has no number {} to vary. There is {}.",
                                            in_quotes(sweep.varied), alternatives(names)));
}

RunSpec with_defaults(RunSpec spec) {
    if (!spec.solver) spec.solver = default_solver;
    if (!spec.limits.timeout_seconds) spec.limits.timeout_seconds = default_sweep_seconds;
    return spec;
}

void require_usable(const SweepCase& one, std::string_view where) {
    if (const std::optional<std::string> problem = problem_with(one.spec, *one.model))
        throw std::invalid_argument(fmt::format("{}{}", where, *problem));
}

}  // namespace

std::vector<double> places_of(const Sweep& sweep) {
    const bool is_whole = quantity_of(sweep).is_whole;
    const double from = sweep.other ? 0.0 : sweep.from;
    const double to = sweep.other ? 1.0 : sweep.to;
    const std::size_t steps = sweep.steps.value_or(
        is_whole ? std::min(usual_sweep_steps, static_cast<std::size_t>(std::abs(to - from)))
                 : usual_sweep_steps);
    std::vector<double> places{from};
    for (std::size_t i = 1; i < steps; ++i) {
        const double place = std::lerp(from, to, static_cast<double>(i) / static_cast<double>(steps));
        // 0.3, and not 0.30000000000000004; 0, and not 1e-17.
        const bool is_zero = std::abs(place) < 1e-14 * std::abs(to - from);
        const double tidy = is_zero ? 0.0 : parse_number(rounded_text(place, 13)).value_or(place);
        places.push_back(is_whole ? std::round(place) + 0.0 : tidy);
    }
    places.push_back(to);
    return places;
}

SweepPlan::SweepPlan(const Sweep& sweep) : sweep_(sweep) {
    if (!sweep.base.loaded.model) throw std::invalid_argument("There is no model to sweep.");
    if (sweep.steps && (*sweep.steps == 0 || *sweep.steps > most_sweep_steps))
        throw std::invalid_argument(fmt::format("A sweep has from 1 to {} steps.", most_sweep_steps));
    quantity_ = quantity_of(sweep);
    if (sweep.other) {
        blend_.emplace(sweep.base.loaded.model, sweep.other);
        check_blend();
    } else {
        check_range();
    }
    places_ = places_of(sweep);
    const auto turns_back = [&](double one, double next) {
        return places_[0] < places_.back() ? next <= one : next >= one;
    };
    if (std::ranges::adjacent_find(places_, turns_back) != places_.end())
        throw std::invalid_argument("The range is too narrow for so many steps.");
    check_objectives();
}

void SweepPlan::check_blend() const {
    if (!sweep_.varied.empty())
        throw std::invalid_argument("A sweep varies a number or blends, but not both.");
    const Pomdp& base = *sweep_.base.loaded.model;
    const bool has_states_to_reach = !sweep_.settings.reach.empty() || !sweep_.reach.empty();
    if (!sweep_.settings.horizon && !has_states_to_reach && base.horizon() != sweep_.other->horizon())
        throw std::invalid_argument("The two versions' horizons differ. Choose one for both.");
    if (sweep_.reach.empty()) return;
    const std::vector<Index> numbers = match_names(sweep_.other->states(), base.states());
    for (const std::string& text : {sweep_.reach, sweep_.avoid}) {
        std::vector<Index> states = parse_states(text, *sweep_.other);
        for (Index& state : states) state = numbers[state];
        std::ranges::sort(states);
        if (states != parse_states(text, base))
            throw std::invalid_argument(
                fmt::format("{} means other states in the other version.", in_quotes(text)));
    }
}

void SweepPlan::check_range() const {
    for (const double end : {sweep_.from, sweep_.to}) {
        if (end >= quantity_.least && end <= quantity_.most &&
            (!quantity_.is_whole || end == std::floor(end)))
            continue;
        const std::string range =
            quantity_.kind == SweptQuantity::Kind::Constant && std::abs(end) <= quantity_.most
                ? ""
                : fmt::format(" from {:g} to {:g}", quantity_.least, quantity_.most);
        throw std::invalid_argument(fmt::format("{} must be a {}number{}, and not {}.",
                                                in_quotes(quantity_.name), quantity_.is_whole ? "whole " : "",
                                                range, end));
    }
    if (sweep_.from == sweep_.to) throw std::invalid_argument("The range begins where it ends.");
    const double width = std::abs(sweep_.to - sweep_.from);
    if (quantity_.is_whole && static_cast<double>(sweep_.steps.value_or(1)) > width) {
        throw std::invalid_argument(fmt::format("{} is a whole number, so this range has at most {}.",
                                                in_quotes(quantity_.name),
                                                counted(static_cast<std::size_t>(width), "step")));
    }
}

/// Only what needs no new model is checked ahead.
void SweepPlan::check_objectives() const {
    const ModelPtr& base = sweep_.base.loaded.model;
    if (blend_) {
        require_usable({base, spec_for(*base)}, "");
        require_usable({sweep_.other, spec_for(*base)}, "In the other version: ");
    } else if (quantity_.kind == SweptQuantity::Kind::Discount ||
               quantity_.kind == SweptQuantity::Kind::Horizon) {
        if (base->goal() || !spec_for(*base).reach.empty())
            throw std::invalid_argument(fmt::format("A goal has no {} to vary.", quantity_.name));
        for (const double end : {sweep_.from, sweep_.to})
            require_usable(at(end, {}), fmt::format("At the {} {}: ", quantity_.name, end));
    } else {
        require_usable({base, spec_for(*base)}, "");
    }
}

RunSpec SweepPlan::spec_for(const Pomdp& model) const {
    RunSpec spec = with_defaults(sweep_.settings);
    if (!sweep_.reach.empty()) {
        spec.reach = parse_states(sweep_.reach, model);
        spec.avoid = parse_states(sweep_.avoid, model);
        if (spec.reach.empty()) throw std::invalid_argument("There is no state to reach.");
    }
    const bool goes_by_number =
        !spec.terminal_values.empty() || (sweep_.reach.empty() && !spec.reach.empty());
    if (goes_by_number && model.states() != sweep_.base.loaded.model->states())
        throw std::invalid_argument(
            "The states change with this number, so what was given for each no longer fits.");
    return spec;
}

ModelPtr SweepPlan::started(const ModelPtr& model) const {
    if (sweep_.start.empty()) return model;
    const TypedBelief typed = parse_belief_argument(sweep_.start, model->states());
    if (!typed.problem.empty()) throw std::invalid_argument("The start: " + typed.problem);
    return with_start(*model, typed.belief);
}

SweepCase SweepPlan::at(double place, const std::stop_token& stop) const {
    using enum SweptQuantity::Kind;
    SweepCase made{sweep_.base.loaded.model, {}};
    if (blend_) {
        made.model = blend_->at(place);
    } else if (quantity_.kind == Constant || quantity_.kind == Parameter) {
        made.model = model_with(sweep_.base, quantity_, place, stop,
                                LoadLimit(sweep_.settings.limits.memory_megabytes));
        if (!made.model) return made;
    }
    made = {started(made.model), spec_for(*made.model)};
    if (!blend_ && quantity_.kind == Discount) made.spec.discount = place;
    if (!blend_ && quantity_.kind == Horizon) made.spec.horizon = static_cast<Index>(place);
    return made;
}

SweepCase SweepPlan::home() const {
    const ModelPtr& base = sweep_.base.loaded.model;
    const SweepCase own{started(base), spec_for(*base)};
    return problem_with(own.spec, *base) ? at(places_[0], {}) : own;
}

std::optional<double> SweepPlan::home_place() const {
    if (blend_) return 0.0;
    if (quantity_.kind == SweptQuantity::Kind::Constant || quantity_.kind == SweptQuantity::Kind::Parameter)
        return quantity_.value;
    const SweepCase own = home();
    const Objective objective = *objective_of(own.spec, *own.model);
    if (quantity_.kind == SweptQuantity::Kind::Discount) return objective.discount();
    return objective.horizon();
}

std::optional<std::string> problem_with(const Sweep& sweep) {
    try {
        const SweepPlan plan(sweep);
        return std::nullopt;
    } catch (const std::invalid_argument& problem) {
        return problem.what();
    }
}

std::string settings_of(const Sweep& sweep) {
    std::uint64_t hash = sweep.base.text ? std::hash<std::string>()(*sweep.base.text) : 0;
    for (const ModelPtr& model : {sweep.base.loaded.model, sweep.other}) {
        if (!model) continue;
        hash = fold_hash(hash, fingerprint_of(*model));
        hash = fold_hash(hash, std::bit_cast<std::uint64_t>(model->discount().value_or(-1.0)));
        hash = fold_hash(hash, model->horizon().value_or(no_horizon));
    }
    RunSpec spec = with_defaults(sweep.settings);
    if (!sweep.reach.empty()) spec.reach = spec.avoid = {};
    std::vector<std::string> words = command_arguments(spec, "");
    if (!sweep.reach.empty()) words.insert(words.end(), {"--reach", sweep.reach});
    if (!sweep.avoid.empty()) words.insert(words.end(), {"--avoid", sweep.avoid});
    if (!sweep.start.empty()) words.insert(words.end(), {"--start", sweep.start});
    if (const std::string constants = constants_text(sweep.base.choices); !constants.empty())
        words.insert(words.end(), {"--const", constants});
    return fmt::format("model {:016x} {}", hash, fmt::join(std::span(words).subspan(2), " "));
}

}  // namespace boundscope
