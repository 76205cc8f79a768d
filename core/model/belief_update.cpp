#include "core/model/belief_update.hpp"

#include <algorithm>

namespace boundscope {

BeliefUpdater::BeliefUpdater(const Pomdp& model)
    : model_(&model), next_mass_(model.state_count(), 0.0), cursors_(model.observation_count(), 0) {}

BeliefView BeliefUpdater::predict(BeliefView belief, Index action) {
    std::vector<Index>& reached = predicted_.indices;
    reached.clear();
    Index first = no_index;
    Index last = 0;
    for (std::size_t i = 0; i < belief.size(); ++i) {
        const SparseView row = model_->transition(belief.indices[i], action);
        first = std::min(first, row.indices.front());
        last = std::max(last, row.indices.back());
        for (std::size_t j = 0; j < row.size(); ++j) {
            const double mass = belief.values[i] * row.values[j];
            if (mass < negligible_mass) continue;
            double& total = next_mass_[row.indices[j]];
            if (total == 0.0) reached.push_back(row.indices[j]);
            total += mass;
        }
    }
    if (!std::is_sorted(reached.begin(), reached.end())) {
        if (last - first < 8 * reached.size()) {  // scanning a short range beats sorting
            reached.clear();
            for (Index state = first; state <= last; ++state) {
                if (next_mass_[state] != 0.0) reached.push_back(state);
            }
        } else {
            std::sort(reached.begin(), reached.end());
        }
    }
    predicted_.values.resize(reached.size());
    for (std::size_t i = 0; i < reached.size(); ++i) {
        predicted_.values[i] = next_mass_[reached[i]];
        next_mass_[reached[i]] = 0.0;
    }
    return predicted_;
}

Belief BeliefUpdater::after(BeliefView belief, Index action, Index observation) {
    const BeliefView next = predict(belief, action);
    Belief posterior;
    for (std::size_t i = 0; i < next.size(); ++i) {
        const double mass = next.values[i] * model_->emission(action, next.indices[i]).at(observation);
        if (mass >= negligible_mass) posterior.push_back(next.indices[i], mass);
    }
    const double total = posterior.view().sum();
    for (double& probability : posterior.values) probability /= total;
    return posterior;
}

const Outcomes& BeliefUpdater::outcomes(BeliefView belief, Index action) {
    const BeliefView next = predict(belief, action);
    Outcomes& out = outcomes_;
    const auto for_each_entry = [&](auto visit) {
        for (std::size_t i = 0; i < next.size(); ++i) {
            const SparseView row = model_->emission(action, next.indices[i]);
            for (std::size_t j = 0; j < row.size(); ++j) {
                const double mass = next.values[i] * row.values[j];
                if (mass >= negligible_mass) visit(row.indices[j], next.indices[i], mass);
            }
        }
    };

    out.observations_.clear();
    for_each_entry([&](Index observation, Index /*state*/, double /*mass*/) {
        if (cursors_[observation]++ == 0) out.observations_.push_back(observation);
    });
    std::sort(out.observations_.begin(), out.observations_.end());
    out.offsets_.assign(1, 0);
    for (const Index observation : out.observations_) {
        const std::size_t begin = out.offsets_.back();
        out.offsets_.push_back(begin + cursors_[observation]);
        cursors_[observation] = begin;
    }
    out.states_.resize(std::max(out.states_.size(), out.offsets_.back()));
    out.masses_.resize(out.states_.size());
    for_each_entry([&](Index observation, Index state, double mass) {
        const std::size_t place = cursors_[observation]++;
        out.states_[place] = state;
        out.masses_[place] = mass;
    });

    out.probabilities_.resize(out.size());
    for (std::size_t outcome = 0; outcome < out.size(); ++outcome) {
        cursors_[out.observations_[outcome]] = 0;
        const double probability = out.posterior(outcome).sum();
        const double inverse = 1.0 / probability;
        out.probabilities_[outcome] = probability;
        for (std::size_t i = out.offsets_[outcome]; i < out.offsets_[outcome + 1]; ++i) {
            out.masses_[i] *= inverse;
        }
    }
    return out;
}

}  // namespace boundscope
