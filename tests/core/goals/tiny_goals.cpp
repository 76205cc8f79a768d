#include "tests/core/goals/tiny_goals.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <random>

namespace boundscope::test {
namespace {

struct Play {
    std::function<Index(Index node)> action;
    std::function<Index(Index node, Index observation, Index state)> next;
    std::function<Index(Index state)> start;
};

mpq_class chance_in(SparseView row, std::size_t place) {
    mpq_class total;
    for (const double weight : row.values) total += mpq_class(weight);
    return mpq_class(row.values[place]) / total;
}

/// The chain on the pairs of a node and a state that can be reached. Each row ends with its constant.
class PairChain {
public:
    PairChain(const Pomdp& model, const Play& play)
        : model_(model), objective_(Objective::until(*model.goal(), model.state_count())) {
        const Belief& start = model.start()[0].belief;
        for (std::size_t i = 0; i < start.size(); ++i)
            start_[number_of(play.start(start.indices[i]), start.indices[i])] += chance_in(start, i);
        for (std::size_t i = 0; i < pairs_.size() && !is_too_large(); ++i)
            add_row(pairs_[i].first, pairs_[i].second, play);
    }

    bool is_too_large() const { return pairs_.size() > 40; }

    ExactValue value() {
        std::vector<bool> ends(pairs_.size());
        for (std::size_t round = 0; round < pairs_.size(); ++round) {
            for (std::size_t i = 0; i < pairs_.size(); ++i) {
                ends[i] =
                    objective_.has_ended(pairs_[i].second) ||
                    std::ranges::any_of(rows_[i], [&](const auto& entry) { return bool{ends[entry.first]}; });
            }
        }
        for (std::size_t i = 0; i < pairs_.size(); ++i) {
            if (ends[i]) continue;
            if (!objective_.is_probability()) return ExactValue::of(objective_.value_of_missing());
            rows_[i].clear();
        }
        rows_.push_back(start_);
        constants_.emplace_back(0);
        for (std::size_t pivot = 0; pivot < pairs_.size(); ++pivot) eliminate(pivot);
        return {0, constants_.back()};
    }

private:
    using Row = std::map<std::size_t, mpq_class>;

    std::size_t number_of(Index node, Index state) {
        const std::pair pair(objective_.has_ended(state) ? 0 : node, state);
        const auto place = static_cast<std::size_t>(std::ranges::find(pairs_, pair) - pairs_.begin());
        if (place == pairs_.size()) pairs_.push_back(pair);
        return place;
    }

    void add_row(Index node, Index state, const Play& play) {
        Row& row = rows_.emplace_back();
        constants_.emplace_back(objective_.terminal(state));
        if (objective_.has_ended(state)) return;
        const Index action = play.action(node);
        if (!objective_.is_probability()) constants_.back() = model_.reward(state, action);
        const SparseView moves = model_.transition(state, action);
        for (std::size_t k = 0; k < moves.size(); ++k) {
            const SparseView sights = model_.emission(action, moves.indices[k]);
            for (std::size_t i = 0; i < sights.size(); ++i) {
                row[number_of(play.next(node, sights.indices[i], moves.indices[k]), moves.indices[k])] +=
                    chance_in(moves, k) * chance_in(sights, i);
            }
        }
    }

    void eliminate(std::size_t pivot) {
        const mpq_class leaving = 1 - rows_[pivot][pivot];
        rows_[pivot].erase(pivot);
        for (std::size_t i = pivot + 1; i < rows_.size(); ++i) {
            const auto entry = rows_[i].extract(pivot);
            if (!entry) continue;
            const mpq_class factor = entry.mapped() / leaving;
            constants_[i] += factor * constants_[pivot];
            for (const auto& [column, chance] : rows_[pivot]) rows_[i][column] += factor * chance;
        }
    }

    const Pomdp& model_;
    Objective objective_;
    std::vector<std::pair<Index, Index>> pairs_;
    Row start_;
    std::vector<Row> rows_;
    std::vector<mpq_class> constants_;
};

/// The best over all lists of digits in these bases.
ExactValue best_over(const Pomdp& model, const std::vector<Index>& bases,
                     const std::function<Play(const std::vector<Index>&)>& play_of) {
    ExactValue best{-1};
    for (std::vector<Index> digits(bases.size(), 0);;) {
        if (const ExactValue value = PairChain(model, play_of(digits)).value(); best <= value) best = value;
        std::size_t place = 0;
        for (; place < bases.size() && ++digits[place] == bases[place]; ++place) digits[place] = 0;
        if (place == bases.size()) return best;
    }
}

Belief lumpy_row(std::mt19937_64& random, Index size, bool has_tiny_chances) {
    const std::array weights{0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 7.0, has_tiny_chances ? 1e-9 : 3.0};
    std::vector<double> row(size);
    for (double& weight : row) weight = weights.at(random() % weights.size());
    row[random() % size] = static_cast<double>(1 + random() % 9);
    Belief belief = Belief::from_dense(row);
    const double total = belief.view().sum();
    for (double& weight : belief.values) weight /= total;
    return belief;
}

}  // namespace

ExactValue ExactValue::of(double value) {
    return std::isinf(value) ? ExactValue{value > 0.0 ? 1 : -1} : ExactValue{0, value};
}

ModelPtr tiny_goal_model(std::uint64_t seed, GoalKind kind, bool is_observed) {
    std::mt19937_64 random(seed);
    const auto states = static_cast<Index>(4 + random() % 2);
    const auto actions = static_cast<Index>(2 + random() % 2);
    const double unit = std::array{1.0, 1.0, 1e-12, 1e9}.at(random() % 4);
    const bool has_tiny_chances = random() % 4 == 0;
    PomdpParts parts;
    parts.states = Names(states);
    parts.actions = Names(actions);
    parts.observations = Names(is_observed ? states : static_cast<Index>(1 + random() % 2));
    parts.goal = Goal{kind, {0}};
    if (parts.goal->is_probability() && random() % 4 != 0) parts.goal->avoid = {1};
    parts.values = kind == GoalKind::LeastCost ? ValueKind::Cost : ValueKind::Reward;
    const bool mostly_ends = kind == GoalKind::MostReward && random() % 4 != 0;
    for (Index action = 0; action < actions; ++action) {
        const std::uint64_t habit = random() % 5;
        const Belief sight = lumpy_row(random, parts.observations.size(), false);
        const Belief restart = lumpy_row(random, states, false);
        for (Index state = 0; state < states; ++state) {
            const std::uint64_t way = mostly_ends ? 9 : habit == 0 ? 0 : random() % 6;
            parts.transitions.append_row(way == 0     ? Belief::unit(state)
                                         : habit == 1 ? restart
                                         : way < 3    ? Belief::unit(static_cast<Index>(random() % states))
                                                      : lumpy_row(random, states, has_tiny_chances));
            parts.emissions.append_row(is_observed ? Belief::unit(state)
                                       : habit < 3
                                           ? sight
                                           : lumpy_row(random, parts.observations.size(), has_tiny_chances));
        }
    }
    for (Index entry = 0; entry < states * actions; ++entry) {
        const double size = random() % 2 == 0 ? 0.0 : unit * static_cast<double>(1 + random() % 99) / 10;
        const bool gains =
            kind == GoalKind::LeastCost ? false : random() % 5 < (kind == GoalKind::Total ? 1U : 4U);
        parts.rewards.push_back(gains ? size : 0.0 - size);
    }
    parts.start.push_back(
        {1.0, is_observed ? Belief::unit(states - 1) : lumpy_row(random, states, has_tiny_chances)});
    return std::make_shared<const Pomdp>(std::move(parts));
}

ExactValue best_with_two_nodes(const Pomdp& model) {
    std::vector<Index> bases(2, model.action_count());
    bases.resize(2 + 2 * std::size_t{model.observation_count()}, 2);
    return best_over(model, bases, [](const std::vector<Index>& digits) {
        return Play{
            [&digits](Index node) { return digits[node]; },
            [&digits](Index node, Index observation, Index) { return digits[2 + 2 * observation + node]; },
            [](Index) { return Index{0}; }};
    });
}

ExactValue best_when_seen(const Pomdp& model) {
    std::vector<Index> bases(model.state_count(), model.action_count());
    bases[0] = 1;
    return best_over(model, bases, [](const std::vector<Index>& digits) {
        return Play{[&digits](Index node) { return digits[node]; },
                    [](Index, Index, Index state) { return state; }, [](Index state) { return state; }};
    });
}

std::optional<ExactValue> earned_by(const Pomdp& model, const Policy& controller) {
    std::vector<const AlphaVector*> nodes;
    for (const VectorGroup& group : controller.groups()) {
        for (const AlphaVector& vector : group.vectors) nodes.push_back(&vector);
    }
    const auto next = [&](Index node, Index observation, Index) {
        const auto link = std::ranges::find(nodes[node]->successors, observation, &PolicyLink::observation);
        return link == nodes[node]->successors.end() ? 0 : link->node;
    };
    PairChain chain(model, {[&](Index node) { return nodes[node]->action; }, next,
                            [&](Index) { return controller.starts()[0]; }});
    return chain.is_too_large() ? std::nullopt : std::optional(chain.value());
}

}  // namespace boundscope::test
