#include "core/bounds/coarse_correction.hpp"

#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

constexpr std::size_t least_members_per_state = 4;
/// The chain is followed until this share of the residuals' spread is left, or for so many steps. More would
/// be finer than the guess is.
constexpr double share_left_of_spread = 0.05;
constexpr int most_chain_steps = 100;

}  // namespace

bool CoarseCorrection::pays_for(const OneStepBeliefs& beliefs) {
    return beliefs.size() >= least_members_per_state * beliefs.state_count();
}

CoarseCorrection::CoarseCorrection(const Pomdp& model, const OneStepBeliefs& beliefs, double discount)
    : model_(model), beliefs_(beliefs), discount_(discount), frequencies_(beliefs.size(), 1e-9) {
    for (Index action = 0; action < model.action_count(); ++action) {
        for (Index state = 0; state < model.state_count(); ++state) {
            const std::span<const double> chances = beliefs.observation_chances(state, action).values;
            const std::span<const Index> members = beliefs.successors(state, action);
            for (std::size_t i = 0; i < members.size(); ++i) frequencies_[members[i]] += chances[i];
        }
    }
}

void CoarseCorrection::apply(const QTable& iterate, QTable& image) const {
    const Index states = model_.state_count();
    std::vector<double> masses(states, 0.0);
    std::vector<double> residuals(states, 0.0);
    QTable policy(states, model_.action_count(), 0.0);
    const std::size_t width = policy.table().width;
    for (Index member = 0; member < beliefs_.size(); ++member) {
        const Index action = best_action(image[member]);
        const double residual = image[member][action] - iterate[member][action];
        const BeliefView belief = beliefs_[member];
        for (std::size_t i = 0; i < belief.size(); ++i) {
            const double mass = frequencies_[member] * belief.values[i];
            masses[belief.indices[i]] += mass;
            residuals[belief.indices[i]] += mass * residual;
            policy.entries()[belief.indices[i] * width + action] += mass;
        }
    }
    for (Index state = 0; state < states; ++state) {
        residuals[state] /= masses[state];
        for (double& share : policy.entries().subspan(state * width, width)) share /= masses[state];
    }

    const std::vector<double> totals = total_along(chain_under(policy), std::move(residuals));
    QTable later(states, model_.action_count(), 0.0);
    for (Index action = 0; action < model_.action_count(); ++action) {
        for (Index state = 0; state < states; ++state)
            later.set(state, action, -discount_ * model_.transition(state, action).dot(totals));
    }
    parallel_ranges(beliefs_.size(), 2048, [&](std::size_t begin, std::size_t end) {
        for (auto member = static_cast<Index>(begin); member < end; ++member) {
            double* row = image.entries().data() + member * width;
            simd::subtract_rows(row, later.table(), beliefs_[member], row);
        }
    });
}

SparseRows CoarseCorrection::chain_under(const QTable& policy) const {
    SparseRows chain;
    std::vector<double> sums(model_.state_count(), 0.0);
    std::vector<Index> reached;
    for (Index state = 0; state < model_.state_count(); ++state) {
        for (Index action = 0; action < model_.action_count(); ++action) {
            const SparseView row = model_.transition(state, action);
            for (std::size_t i = 0; policy[state][action] > 0.0 && i < row.size(); ++i) {
                if (sums[row.indices[i]] == 0.0) reached.push_back(row.indices[i]);
                sums[row.indices[i]] += discount_ * policy[state][action] * row.values[i];
            }
        }
        for (const Index next : reached) chain.push_back(next, std::exchange(sums[next], 0.0));
        chain.end_row();
        reached.clear();
    }
    return chain;
}

std::vector<double> CoarseCorrection::total_along(const SparseRows& chain,
                                                  std::vector<double> residuals) const {
    std::vector<double> totals(model_.state_count(), 0.0);
    std::vector<double> next(totals.size());
    double enough = 0.0;
    for (int step = 0; step < most_chain_steps; ++step) {
        const auto [least, largest] = std::ranges::minmax(residuals);
        if (step == 0) enough = share_left_of_spread * (largest - least);
        if (largest - least <= enough) break;
        std::ranges::transform(totals, residuals, totals.begin(), std::plus());
        for (Index state = 0; state < next.size(); ++state) next[state] = chain[state].dot(residuals);
        residuals.swap(next);
    }
    // A constant would do no good, and could swamp the digits of the values.
    const double middle = (std::ranges::min(totals) + std::ranges::max(totals)) / 2;
    for (double& total : totals) total -= middle;
    return totals;
}

}  // namespace boundscope
