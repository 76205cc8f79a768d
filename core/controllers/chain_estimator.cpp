#include <algorithm>
#include <numeric>
#include <utility>

#include "core/controllers/estimator.hpp"
#include "core/prover/chain_solver.hpp"

namespace boundscope::controllers {
namespace {

/// Under a goal the search lets each step give up with this chance. That keeps the masses of loops finite,
/// and breaks ties in favour of arriving. It shifts an estimate by this share for each step of an episode.
constexpr double chance_of_giving_up = 1e-5;
/// What giving up costs where a policy must arrive, in good values.
constexpr double cost_of_giving_up = 20.0;

SparseRows transpose_of(const SparseRows& matrix) {
    std::vector<std::size_t> ends(matrix.row_count() + 1, 0);
    for (std::size_t row = 0; row < matrix.row_count(); ++row) {
        for (const Index column : matrix[row].indices) ++ends[column + 1];
    }
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    SparseVector entries{std::vector<Index>(matrix.entry_count()), std::vector<double>(matrix.entry_count())};
    for (Index row = 0; row < matrix.row_count(); ++row) {
        const SparseView weights = matrix[row];
        for (std::size_t k = 0; k < weights.size(); ++k) {
            const std::size_t place = ends[weights.indices[k]]++;
            entries.indices[place] = row;
            entries.values[place] = weights.values[k];
        }
    }
    SparseRows transposed;
    transposed.reserve(matrix.row_count(), matrix.entry_count());
    for (std::size_t row = 0, place = 0; row < matrix.row_count(); ++row) {
        for (; place < ends[row]; ++place)
            transposed.push_back(entries.indices[place], entries.values[place]);
        transposed.end_row();
    }
    return transposed;
}

std::vector<bool> reached_along(const SparseRows& edges, std::vector<Index> open) {
    std::vector<bool> is_reached(edges.row_count(), false);
    for (const Index row : open) is_reached[row] = true;
    while (!open.empty()) {
        const Index row = open.back();
        open.pop_back();
        for (const Index next : edges[row].indices) {
            if (!is_reached[next]) open.push_back(next);
            is_reached[next] = true;
        }
    }
    return is_reached;
}

/// There is an unknown for each node and state.
class ChainEstimator : public Estimator {
public:
    ChainEstimator(const Pomdp& model, const Objective& objective, double size)
        : model_(model),
          objective_(objective),
          must_arrive_(objective.has_goal() && objective.value_of_missing() < 0.0),
          discount_(objective.has_goal() ? 1.0 - chance_of_giving_up : objective.discount()),
          step_cost_(must_arrive_ ? chance_of_giving_up * cost_of_giving_up * size : 0.0) {}

    void value(Draft& draft, const Score& /*rival*/, Budget& budget) override {
        build(draft);
        draft.score = {};
        if (!solve(chain_, &DraftNode::values, draft, budget)) return;
        draft.score = {!must_arrive_ || surely_arrives(draft), estimate_at_start(model_, draft)};
    }

    void weigh(Draft& draft, Budget& budget) override {
        build(draft);
        prover::Chain forward{transpose_of(chain_.weights),
                              std::vector<double>(chain_.constants.size(), 0.0)};
        for_each_start(draft, [&](Index row, double mass) { forward.constants[row] += mass; });
        // From 0, what cannot be reached keeps a mass of exactly 0.
        for (DraftNode& node : draft.nodes) node.masses.clear();
        solve(forward, &DraftNode::masses, draft, budget);
    }

private:
    Index row_of(Index node, Index state) const { return node * model_.state_count() + state; }

    template <class Visit>
    void for_each_start(const Draft& draft, Visit visit) const {
        for (std::size_t start = 0; start < draft.starts.size(); ++start) {
            const auto& [weight, belief] = model_.start()[start];
            for (std::size_t i = 0; i < belief.size(); ++i)
                visit(row_of(draft.starts[start], belief.indices[i]), weight * belief.values[i]);
        }
    }

    void build(const Draft& draft) {
        chain_.clear();
        chances_.assign(draft.size(), 0.0);
        for (const DraftNode& node : draft.nodes) {
            for (Index state = 0; state < model_.state_count(); ++state) {
                const bool is_over = objective_.has_ended(state);
                const SparseView moves = is_over ? SparseView() : model_.transition(state, node.action);
                for (std::size_t k = 0; k < moves.size(); ++k)
                    add_arrival(node, moves.indices[k], moves.values[k]);
                chain_.weights.end_row();
                chain_.constants.push_back(is_over ? objective_.terminal(state)
                                                   : model_.reward(state, node.action) - step_cost_);
            }
        }
    }

    /// Observations that lead to the same node share an entry.
    void add_arrival(const DraftNode& node, Index state, double chance) {
        const SparseView emission = model_.emission(node.action, state);
        for (std::size_t i = 0; i < emission.size(); ++i)
            chances_[node.links[emission.indices[i]]] += emission.values[i];
        for (const Index observation : emission.indices) {
            const Index next = node.links[observation];
            if (chances_[next] == 0.0) continue;
            chain_.weights.push_back(row_of(next, state),
                                     discount_ * chance * std::exchange(chances_[next], 0.0));
        }
    }

    bool solve(const prover::Chain& chain, std::vector<double> DraftNode::*field, Draft& draft,
               Budget& budget) const {
        std::vector<double> x;
        for (DraftNode& node : draft.nodes) {
            (node.*field).resize(model_.state_count(), 0.0);
            x.insert(x.end(), (node.*field).begin(), (node.*field).end());
        }
        if (!prover::solve_chain(chain, x, budget)) return false;
        for (Index node = 0; node < draft.size(); ++node)
            std::copy_n(&x[row_of(node, 0)], model_.state_count(), (draft.nodes[node].*field).begin());
        return true;
    }

    bool surely_arrives(const Draft& draft) const {
        std::vector<Index> starts;
        for_each_start(draft, [&](Index row, double /*mass*/) { starts.push_back(row); });
        std::vector<Index> ends;
        for (Index node = 0; node < draft.size(); ++node) {
            for (const Index state : objective_.goal().reach) ends.push_back(row_of(node, state));
        }
        const std::vector<bool> is_met = reached_along(chain_.weights, std::move(starts));
        const std::vector<bool> may_arrive = reached_along(transpose_of(chain_.weights), std::move(ends));
        return std::ranges::equal(is_met, may_arrive, std::less_equal<bool>());
    }

    const Pomdp& model_;
    const Objective& objective_;
    bool must_arrive_;
    double discount_;
    double step_cost_;
    prover::Chain chain_;
    /// By node, and 0 between uses.
    std::vector<double> chances_;
};

}  // namespace

std::unique_ptr<Estimator> make_chain_estimator(const Pomdp& model, const Objective& objective, double size) {
    return std::make_unique<ChainEstimator>(model, objective, size);
}

}  // namespace boundscope::controllers
