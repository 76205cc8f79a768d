#include "core/controllers/draft_steps.hpp"

#include <algorithm>

#include "core/simd/rows.hpp"

namespace boundscope::controllers {
namespace {

/// Up to so many zeros are multiplied through, since a new run costs about as much.
constexpr std::size_t widest_gap = 12;

void add_products(const std::vector<double>& chances, const double* values, double* out) {
    if (chances.size() >= 8)
        return simd::add_products_below(chances.data(), values, chances.size(), 0.0, out);
    for (std::size_t i = 0; i < chances.size(); ++i) out[i] += chances[i] * values[i];
}

}  // namespace

DraftSteps::DraftSteps(const Pomdp& model, double discount)
    : model_(model),
      discount_(discount),
      runs_by_action_(model.action_count()),
      arrivals_(model.state_count()) {
    for (Index action = 0; action < model.action_count(); ++action) {
        std::vector<Run>& runs = runs_by_action_[action];
        std::vector<std::size_t> last_runs(model.observation_count(), SIZE_MAX);
        for (Index state = 0; state < model.state_count(); ++state) {
            const SparseView row = model.emission(action, state);
            for (std::size_t i = 0; i < row.size(); ++i) {
                std::size_t& last = last_runs[row.indices[i]];
                if (last == SIZE_MAX || state > runs[last].first + runs[last].chances.size() + widest_gap) {
                    last = runs.size();
                    runs.push_back({row.indices[i], state});
                }
                runs[last].chances.resize(state - runs[last].first, 0.0);
                runs[last].chances.push_back(row.values[i]);
            }
        }
    }
}

void DraftSteps::back_up(const Draft& draft, const NodeTable& later, NodeTable& earlier) {
    const std::size_t states = model_.state_count();
    earlier.resize(later.size());
    double* out = earlier.data();
    for (const DraftNode& node : draft.nodes) {
        std::ranges::fill(arrivals_, 0.0);
        for (const Run& run : runs_by_action_[node.action])
            add_products(run.chances, &later[node.links[run.observation] * states + run.first],
                         &arrivals_[run.first]);
        for (Index state = 0; state < states; ++state) {
            const SparseView row = model_.transition(state, node.action);
            double next = 0.0;
            for (std::size_t k = 0; k < row.size(); ++k) next += row.values[k] * arrivals_[row.indices[k]];
            *out++ = model_.reward(state, node.action) + discount_ * next;
        }
    }
}

void DraftSteps::push(const Draft& draft, const NodeTable& earlier, NodeTable& later) {
    // Smaller masses decide nothing, and would become denormal, which is slow.
    constexpr double least_mass = 1e-40;
    const std::size_t states = model_.state_count();
    later.assign(earlier.size(), 0.0);
    const double* in = earlier.data();
    for (const DraftNode& node : draft.nodes) {
        std::ranges::fill(arrivals_, 0.0);
        for (Index state = 0; state < states; ++state) {
            const double mass = discount_ * *in++;
            if (mass < least_mass) continue;
            const SparseView row = model_.transition(state, node.action);
            for (std::size_t k = 0; k < row.size(); ++k) arrivals_[row.indices[k]] += mass * row.values[k];
        }
        for (const Run& run : runs_by_action_[node.action])
            add_products(run.chances, &arrivals_[run.first],
                         &later[node.links[run.observation] * states + run.first]);
    }
}

void DraftSteps::add_start(const Draft& draft, NodeTable& masses) const {
    for (std::size_t start = 0; start < draft.starts.size(); ++start) {
        const auto& [weight, belief] = model_.start()[start];
        for (std::size_t i = 0; i < belief.size(); ++i)
            masses[std::size_t{draft.starts[start]} * model_.state_count() + belief.indices[i]] +=
                weight * belief.values[i];
    }
}

}  // namespace boundscope::controllers
