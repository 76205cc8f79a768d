#include "core/proof/exact_model.hpp"

#include "core/proof/outward.hpp"

namespace boundscope::proof {

Range inverse_of_sum(std::span<const double> probabilities) {
    Range sum;
    for (const double probability : probabilities) sum = sum + exactly(probability);
    return {quotient_down(1.0, sum.high), 1.0 / sum.low};
}

namespace {

std::vector<Range> scales_of(const SparseRows& rows) {
    std::vector<Range> scales(rows.row_count());
    for (std::size_t row = 0; row < scales.size(); ++row) scales[row] = inverse_of_sum(rows[row].values);
    return scales;
}

std::vector<Masses> starts_of(const Pomdp& model) {
    std::vector<double> weights;
    for (const StartBelief& start : model.start()) weights.push_back(start.weight);
    const Range weight_scale = inverse_of_sum(weights);
    std::vector<Masses> starts;
    for (const auto& [weight, belief] : model.start()) {
        const Range scale = exactly(weight) * weight_scale * inverse_of_sum(belief.values);
        Masses& masses = starts.emplace_back();
        for (std::size_t i = 0; i < belief.size(); ++i)
            masses.push_back({belief.indices[i], exactly(belief.values[i]) * scale});
    }
    return starts;
}

}  // namespace

ExactModel::ExactModel(const Pomdp& held) : held_(held) {
    rounding_upward([&] {
        transition_scales_ = scales_of(held.parts().transitions);
        emission_scales_ = scales_of(held.parts().emissions);
        starts_ = starts_of(held);
    });
}

Range ExactModel::reward(SparseView point, Index action) const {
    Range total;
    for (std::size_t i = 0; i < point.size(); ++i) {
        const double reward = held_.reward(point.indices[i], action);
        total = total + Range{product_down(point.values[i], reward), point.values[i] * reward};
    }
    return total;
}

void MassSums::clear() {
    for (const Mass& mass : masses_) places_[mass.state] = no_index;
    masses_.clear();
}

Posteriors::Posteriors(const ExactModel& model)
    : model_(model), next_(model.held().state_count()), by_observation_(model.held().observation_count()) {}

const std::vector<Index>& Posteriors::form(SparseView point, Index action) {
    next_.clear();
    for (std::size_t i = 0; i < point.size(); ++i) {
        const SparseView row = model_.held().transition(point.indices[i], action);
        const Range weight = exactly(point.values[i]) * model_.transition_scale(point.indices[i], action);
        for (std::size_t k = 0; k < row.size(); ++k) {
            Range& sum = next_[row.indices[k]];
            sum = sum + weight * exactly(row.values[k]);
        }
    }

    for (const Index observation : observations_) by_observation_[observation].clear();
    observations_.clear();
    for (const auto& [state, mass] : next_.masses()) {
        const SparseView row = model_.held().emission(action, state);
        const Range weight = mass * model_.emission_scale(action, state);
        for (std::size_t k = 0; k < row.size(); ++k) {
            Masses& posterior = by_observation_[row.indices[k]];
            if (posterior.empty()) observations_.push_back(row.indices[k]);
            posterior.push_back({state, weight * exactly(row.values[k])});
        }
    }
    std::ranges::sort(observations_);
    return observations_;
}

}  // namespace boundscope::proof
