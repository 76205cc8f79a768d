#include "core/bounds/dense_fib.hpp"

#include "core/simd/products.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

/// A product does about ten terms in the time that the sparse sweep takes for one, zeros included. Small
/// models do not repay the copies.
constexpr double least_dense_share = 0.25;
constexpr double least_dense_terms = 1e6;
/// The observations are shared among threads in this many parts, whose sums are added in a fixed order.
constexpr std::size_t observation_parts = 16;

std::size_t padded_states(const Pomdp& model) {
    return (model.state_count() + simd::product_rows - 1) / simd::product_rows * simd::product_rows;
}

}  // namespace

double fib_terms(const Pomdp& model) {
    std::size_t terms = 0;
    for (Index action = 0; action < model.action_count(); ++action) {
        for (Index state = 0; state < model.state_count(); ++state) {
            for (const Index next : model.transition(state, action).indices)
                terms += model.emission(action, next).size();
        }
    }
    return static_cast<double>(terms);
}

bool DenseFib::suits(const Pomdp& model) {
    const double states = model.state_count();
    const double all_terms = states * states * model.action_count() *
                             std::max<double>(model.observation_count(), simd::product_observations);
    return fib_terms(model) >= std::max(least_dense_terms, least_dense_share * all_terms);
}

std::size_t DenseFib::bytes_for(const Pomdp& model) {
    return padded_states(model) * model.state_count() * sizeof(double);
}

bool DenseFib::compute(const QTable& q, Budget& budget) {
    const std::size_t states = model_.state_count();
    futures_.assign(model_.action_count(), std::vector(states, 0.0));
    for (Index action = 0; action < model_.action_count(); ++action) {
        transitions_.assign(padded_states(model_) * states, 0.0);
        for (Index state = 0; state < states; ++state) {
            const SparseView row = model_.transition(state, action);
            for (std::size_t i = 0; i < row.size(); ++i)
                transitions_[state * states + row.indices[i]] = row.values[i];
        }
        std::vector sums(observation_parts, std::vector(padded_states(model_), 0.0));
        parallel_ranges(observation_parts, 1, [&](std::size_t begin, std::size_t end) {
            AlignedVector<double> terms;
            for (std::size_t part = begin; part < end; ++part) {
                for (std::size_t first = part * simd::product_observations;
                     first < model_.observation_count() && !budget.exhausted();
                     first += observation_parts * simd::product_observations)
                    add_observations(q, action, static_cast<Index>(first), terms, sums[part]);
            }
        });
        for (const std::vector<double>& part : sums)
            std::ranges::transform(futures_[action], part, futures_[action].begin(), std::plus());
    }
    return !budget.exhausted();
}

void DenseFib::add_observations(const QTable& q, Index action, Index first, AlignedVector<double>& terms,
                                std::vector<double>& sums) const {
    const std::size_t states = model_.state_count();
    const std::size_t groups = (q.action_count() + simd::product_actions - 1) / simd::product_actions;
    terms.assign(groups * states * simd::product_actions * simd::product_observations, 0.0);
    for (Index next = 0; next < states; ++next) {
        const SparseView row = model_.emission(action, next);
        // The table's rows are filled up with their last action.
        const double* values = q[next].data();
        for (auto i =
                 static_cast<std::size_t>(std::ranges::lower_bound(row.indices, first) - row.indices.begin());
             i < row.size() && row.indices[i] < first + simd::product_observations; ++i) {
            for (std::size_t column = 0; column < groups * simd::product_actions; ++column) {
                const std::size_t place =
                    (column / simd::product_actions * states + next) * simd::product_actions +
                    column % simd::product_actions;
                terms[place * simd::product_observations + row.indices[i] - first] =
                    row.values[i] * values[column];
            }
        }
    }
    simd::add_best_products(transitions_.data(), sums.size(), states, terms.data(), groups, sums.data());
}

}  // namespace boundscope
