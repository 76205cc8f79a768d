#include <algorithm>
#include <numeric>
#include <utility>

#include "core/controllers/estimator.hpp"
#include "core/model/transposed.hpp"
#include "core/policy/controller_reach.hpp"
#include "core/prover/chain_solver.hpp"

namespace boundscope::controllers {
namespace {

/// Under a goal the search lets each step give up with this chance. That keeps the masses of loops finite,
/// and breaks ties in favour of arriving. It shifts an estimate by this share for each step of an episode.
constexpr double chance_of_giving_up = 1e-5;
/// What giving up costs where a policy must arrive, in good values.
constexpr double cost_of_giving_up = 20.0;
/// Under the most reward, missing the goal is worth infinity. Scores must be finite.
constexpr double reward_of_missing = 1e200;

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

/// There is an unknown for each node and state. Scores and masses need only those that can be met from the
/// start, which in a sparse model are few.
class ChainEstimator : public Estimator {
public:
    ChainEstimator(const Pomdp& model, const Objective& objective, double size)
        : model_(model),
          objective_(objective),
          must_arrive_(objective.has_goal() && objective.value_of_missing() < 0.0),
          discount_(objective.has_goal() ? 1.0 - chance_of_giving_up : objective.discount()),
          step_cost_(must_arrive_ ? chance_of_giving_up * cost_of_giving_up * size : 0.0) {}

    void value(Draft& draft, const Score& /*rival*/, Budget& budget) override {
        build(draft, false);
        draft.score = {};
        if (!solve(chain_, &DraftNode::values, draft, budget)) return;
        draft.score = {true, estimate_at_start(model_, draft)};
        if (!objective_.has_goal() || objective_.is_probability() || surely_arrives()) return;
        draft.score = must_arrive_ ? Score{false, draft.score.value} : Score{true, reward_of_missing};
    }

    void weigh(Draft& draft, Budget& budget) override {
        build(draft, false);
        prover::Chain forward{transpose_of(chain_.weights), std::vector<double>(pairs_.size(), 0.0)};
        for_each_start(draft, [&](Index row, double mass) { forward.constants[row] += mass; });
        for (DraftNode& node : draft.nodes) node.masses.clear();
        solve(forward, &DraftNode::masses, draft, budget);
        if (budget.exhausted()) return;
        build(draft, true);
        solve(chain_, &DraftNode::values, draft, budget);
    }

private:
    /// It adds the row if that is new.
    Index row_of(Index node, Index state) {
        Index& row = rows_[std::size_t{node} * model_.state_count() + state];
        if (row == no_index) {
            row = static_cast<Index>(pairs_.size());
            pairs_.push_back({node, state});
        }
        return row;
    }

    template <class Visit>
    void for_each_start(const Draft& draft, Visit visit) {
        for (std::size_t start = 0; start < draft.starts.size(); ++start) {
            const auto& [weight, belief] = model_.start()[start];
            for (std::size_t i = 0; i < belief.size(); ++i)
                visit(row_of(draft.starts[start], belief.indices[i]), weight * belief.values[i]);
        }
    }

    void build(const Draft& draft, bool has_all_pairs) {
        chain_.clear();
        pairs_.clear();
        rows_.assign(std::size_t{draft.size()} * model_.state_count(), no_index);
        chances_.assign(draft.size(), 0.0);
        for (Index node = 0; has_all_pairs && node < draft.size(); ++node) {
            for (Index state = 0; state < model_.state_count(); ++state) row_of(node, state);
        }
        for_each_start(draft, [](Index /*row*/, double /*mass*/) {});
        while (chain_.constants.size() < pairs_.size()) {
            const auto [number, state] = pairs_[chain_.constants.size()];
            const DraftNode& node = draft.nodes[number];
            const bool is_over = objective_.has_ended(state);
            const SparseView moves = is_over ? SparseView() : model_.transition(state, node.action);
            for (std::size_t k = 0; k < moves.size(); ++k)
                add_arrival(node, moves.indices[k], moves.values[k]);
            chain_.weights.end_row();
            chain_.constants.push_back(is_over ? objective_.terminal(state)
                                               : model_.reward(state, node.action) - step_cost_);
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
        for (DraftNode& node : draft.nodes) (node.*field).resize(model_.state_count(), 0.0);
        std::vector<double> x(pairs_.size());
        const auto entry = [&](std::size_t row) -> double& {
            return (draft.nodes[pairs_[row].node].*field)[pairs_[row].state];
        };
        for (std::size_t row = 0; row < x.size(); ++row) x[row] = entry(row);
        if (!prover::solve_chain(chain, x, budget)) return false;
        for (std::size_t row = 0; row < x.size(); ++row) entry(row) = x[row];
        return true;
    }

    bool surely_arrives() const {
        std::vector<bool> may_arrive(pairs_.size());
        for (std::size_t row = 0; row < pairs_.size(); ++row)
            may_arrive[row] = objective_.has_ended(pairs_[row].state);
        Transposed(chain_.weights, pairs_.size()).spread(may_arrive);
        return std::ranges::count(may_arrive, false) == 0;
    }

    const Pomdp& model_;
    const Objective& objective_;
    bool must_arrive_;
    double discount_;
    double step_cost_;
    prover::Chain chain_;
    /// What each row is for, and the row for each node and state.
    std::vector<NodeAndState> pairs_;
    std::vector<Index> rows_;
    /// By node, and 0 between uses.
    std::vector<double> chances_;
};

}  // namespace

std::unique_ptr<Estimator> make_chain_estimator(const Pomdp& model, const Objective& objective, double size) {
    return std::make_unique<ChainEstimator>(model, objective, size);
}

}  // namespace boundscope::controllers
