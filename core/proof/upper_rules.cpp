#include "core/proof/upper_rules.hpp"

#include "core/proof/outward.hpp"

namespace boundscope::proof {

UpperRules::UpperRules(const ExactModel& model, const Objective& objective, const UpperProof& proof,
                       const Layers& layers)
    : model_(model),
      objective_(objective),
      proof_(proof),
      layers_(layers),
      states_(model.held().state_count()),
      actions_(model.held().action_count()),
      posteriors_(model),
      splitter_(proof, states_),
      sums_(model.held().observation_count()) {}

void UpperRules::add(Range weight, std::span<const double> values) {
    for (std::size_t i = 0; i < values.size(); ++i) total_[i] += most(weight, values[i]);
}

void UpperRules::add_best(std::span<const double> bounds) {
    for (std::size_t i = 0; i < future_.size(); ++i)
        future_[i] += std::ranges::max(bounds.subspan(i * actions_, actions_));
}

std::span<const double> UpperRules::with_reward(Entry entry) {
    const double reward = model_.reward(belief_of_row(proof_, states_, entry.row), entry.action).high;
    for (double& value : future_) value = reward + objective_.discount() * value;
    return future_;
}

std::span<const double> UpperRules::bound(const Masses& c, std::span<const Index> set, Steps steps) {
    least_.assign(std::size_t{steps.count()} * actions_, std::numeric_limits<double>::infinity());
    splitter_.for_each_split(c, set, [&](const Split& split) {
        total_.assign(least_.size(), 0.0);
        for (std::size_t j = 0; j < split.mixture.size(); ++j) {
            const Index row = split.mixture.indices[j];
            if (!layers_.of_row(row).includes(steps)) return;
            add(exactly(split.mixture.values[j]), layers_.part(proof_.values, row, steps));
        }
        for (double& value : total_) value *= split.scale;
        for (const auto& [state, rest] : split.surplus) add(rest, layers_.part(proof_.values, state, steps));
        for (const auto& [state, rest] : split.deficit) add(rest, layers_.part(proof_.floors, state, steps));
        std::ranges::transform(least_, total_, least_.begin(), std::ranges::min);
    });
    return least_;
}

std::span<const double> UpperRules::interpolated(Index row, std::span<const Index> set) {
    const SparseView point = belief_of_row(proof_, states_, row);
    point_.clear();
    for (std::size_t i = 0; i < point.size(); ++i)
        point_.push_back({point.indices[i], exactly(point.values[i])});
    return bound(point_, set, layers_.of_row(row));
}

std::span<const double> UpperRules::backed_up(Entry entry, std::span<const Link> links, Steps steps) {
    future_.assign(steps.count(), 0.0);
    for (const Index observation : posteriors_.form(belief_of_row(proof_, states_, entry.row), entry.action))
        add_best(bound(posteriors_.after(observation), set_for(proof_, links, observation), after(steps)));
    return with_reward(entry);
}

double UpperRules::revealed(Entry entry, Index steps) const {
    const SparseView row = model_.held().transition(entry.row, entry.action);
    double next = 0.0;
    for (std::size_t k = 0; k < row.size(); ++k)
        next += row.values[k] *
                std::ranges::max(layers_.part(proof_.values, row.indices[k], after({steps, steps})));
    return model_.held().reward(entry.row, entry.action) +
           objective_.discount() * most(model_.transition_scale(entry.row, entry.action), next);
}

OneStepBounds UpperRules::one_step_bounds(Entry entry, Steps steps) {
    const std::span<const Link> links =
        proof_.one_step_links[std::size_t{entry.action} * states_ + entry.row];
    OneStepBounds bounds{posteriors_.form(belief_of_row(proof_, states_, entry.row), entry.action), {}};
    for (const Index observation : bounds.observations) {
        std::ranges::copy(
            bound(posteriors_.after(observation), set_for(proof_, links, observation), after(steps)),
            std::back_inserter(bounds.values));
    }
    return bounds;
}

std::span<const double> UpperRules::delayed(Entry entry, const std::vector<OneStepBounds>& one_step,
                                            Steps steps) {
    const SparseView point = belief_of_row(proof_, states_, entry.row);
    const std::size_t width = std::size_t{steps.count()} * actions_;
    seen_.clear();
    for (std::size_t i = 0; i < point.size(); ++i) {
        const OneStepBounds& bounds = one_step[std::size_t{entry.action} * states_ + point.indices[i]];
        for (std::size_t k = 0; k < bounds.observations.size(); ++k) {
            std::vector<double>& sums = sums_[bounds.observations[k]];
            if (sums.empty()) seen_.push_back(bounds.observations[k]);
            sums.resize(width, 0.0);
            for (std::size_t j = 0; j < width; ++j) sums[j] += point.values[i] * bounds.values[k * width + j];
        }
    }
    future_.assign(steps.count(), 0.0);
    for (const Index observation : seen_) {
        add_best(sums_[observation]);
        sums_[observation].clear();
    }
    return with_reward(entry);
}

double UpperRules::floor_backed_up(Entry entry, Index steps) const {
    const SparseView row = model_.held().transition(entry.row, entry.action);
    double next = 0.0;
    for (std::size_t k = 0; k < row.size(); ++k) {
        const double worst =
            std::ranges::min(layers_.part(proof_.floors, row.indices[k], after({steps, steps})));
        next = sum_down(next, product_down(row.values[k], worst));
    }
    return sum_down(
        model_.held().reward(entry.row, entry.action),
        product_down(objective_.discount(), least(model_.transition_scale(entry.row, entry.action), next)));
}

std::span<const double> UpperRules::on_floors(Index row) {
    const SparseView point = belief_of_row(proof_, states_, row);
    const Steps steps = layers_.of_row(row);
    total_.assign(std::size_t{steps.count()} * actions_, 0.0);
    for (std::size_t i = 0; i < point.size(); ++i)
        add(exactly(point.values[i]), layers_.part(proof_.floors, point.indices[i], steps));
    return total_;
}

}  // namespace boundscope::proof
