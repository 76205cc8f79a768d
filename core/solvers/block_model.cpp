#include "core/solvers/block_model.hpp"

#include <algorithm>
#include <numeric>

#include "core/solvers/state_partition.hpp"
#include "core/solvers/tuning.hpp"

namespace boundscope {

std::unique_ptr<const BlockModel> BlockModel::build(const TableBound& bound, Budget& budget) {
    const Pomdp& original = bound.model();
    if (budget.exhausted() || !budget.has_room_for(2 * original.byte_count())) return nullptr;
    auto built = std::make_unique<BlockModel>(bound.model_ptr(), bound.objective());
    built->renumbered_.assign(original.state_count(), no_index);
    for (const std::vector<Index>& states : partition_states(original, budget))
        built->append_block(states, false);

    PomdpParts parts;
    parts.start = built->place_start(original);
    parts.states = Names(static_cast<Index>(built->originals_.size()));
    parts.actions = Names(original.action_count());
    parts.observations = Names(original.observation_count());
    if (!built->copy_tables(original, parts, budget)) return nullptr;
    built->model_.emplace(std::move(parts));
    built->measure_values(bound.table());
    return built->list_branches(budget) ? std::move(built) : nullptr;
}

void BlockModel::measure_values(const QTable& uppers) {
    margin_.emplace(*original_, std::ranges::max(blocks_, {}, &Block::size).size + model_->start().size());
    floors_ = margin_->constants_below(original_->min_reward(), objective_.least_terminal(), objective_);
    extreme_ = std::max(std::max(-model_->min_reward(), model_->max_reward()) * objective_.effective_steps() +
                            std::max(-objective_.least_terminal(), objective_.largest_terminal()),
                        1e-200);

    double typical = 0.0;
    for (const auto& [weight, belief] : original_->start()) {
        for (std::size_t i = 0; i < belief.size(); ++i)
            typical += weight * belief.values[i] * std::abs(uppers.best(belief.indices[i]));
    }
    for (const Index state : originals_) typical = std::max(typical, uppers.best(state));
    // Where the best is 0, only the rewards tell a size.
    const bool has_size = typical > 1e20 * margin_->underflow();
    magnitude_ = has_size ? std::min(extreme_, shared_tuning.ordinary_value_range * typical) : extreme_;
}

bool BlockModel::needs_settling() const {
    return !objective_.is_finite() && objective_.effective_steps() >= shared_tuning.steps_for_settling;
}

void BlockModel::append_block(const std::vector<Index>& states, bool is_copy) {
    blocks_.push_back({static_cast<Index>(originals_.size()), static_cast<Index>(states.size())});
    for (const Index state : states) {
        if (!is_copy) renumbered_[state] = static_cast<Index>(originals_.size());
        originals_.push_back(state);
        block_of_.push_back(block_count() - 1);
    }
}

std::vector<StartBelief> BlockModel::place_start(const Pomdp& original) {
    std::vector<StartBelief> start = original.start();
    for (StartBelief& part : start) {
        if (std::optional<Belief> inside = from_original(part.belief)) {
            part.belief = std::move(*inside);
            continue;
        }
        append_block(part.belief.indices, true);
        std::iota(part.belief.indices.begin(), part.belief.indices.end(), blocks_.back().first);
    }
    return start;
}

bool BlockModel::copy_tables(const Pomdp& original, PomdpParts& parts, Budget& budget) const {
    std::vector<std::pair<Index, double>> entries;
    for (Index action = 0; action < original.action_count(); ++action) {
        for (const Index state : originals_) {
            if (state % 256 == 0 && budget.exhausted()) return false;
            const SparseView row = original.transition(state, action);
            entries.clear();
            for (std::size_t i = 0; i < row.size(); ++i)
                entries.emplace_back(renumbered_[row.indices[i]], row.values[i]);
            std::ranges::sort(entries);
            for (const auto& [next, probability] : entries) parts.transitions.push_back(next, probability);
            parts.transitions.end_row();
            parts.emissions.append_row(original.emission(action, state));
        }
    }
    for (const Index state : originals_) {
        for (Index action = 0; action < original.action_count(); ++action)
            parts.rewards.push_back(original.reward(state, action));
    }
    return true;
}

bool BlockModel::list_branches(Budget& budget) {
    std::vector<SparseVector> by_observation(model_->observation_count());
    std::vector<bool> is_reached(model_->state_count(), false);
    std::vector<Index> reached;
    std::vector<Index> seen;
    for (const Block block : blocks_) {
        for (Index action = 0; action < model_->action_count(); ++action) {
            if (budget.exhausted()) return false;
            reached.clear();
            for (Index state = block.first; state < block.first + block.size; ++state) {
                for (const Index next : model_->transition(state, action).indices) {
                    if (!is_reached[next]) reached.push_back(next);
                    is_reached[next] = true;
                }
            }
            std::ranges::sort(reached);
            seen.clear();
            for (const Index next : reached) {
                is_reached[next] = false;
                const SparseView emission = model_->emission(action, next);
                for (std::size_t i = 0; i < emission.size(); ++i) {
                    if (by_observation[emission.indices[i]].size() == 0) seen.push_back(emission.indices[i]);
                    by_observation[emission.indices[i]].push_back(next, emission.values[i]);
                }
            }
            std::ranges::sort(seen);
            for (const Index observation : seen) {
                append_branch(observation, by_observation[observation]);
                by_observation[observation].clear();
            }
            first_branches_.push_back(branches_.size());
        }
    }
    return true;
}

void BlockModel::append_branch(Index observation, const SparseVector& likelihoods) {
    branches_.push_back({observation, block_of(likelihoods)});
    const Block target = blocks_[branches_.back().block];
    if (4 * likelihoods.size() < target.size) {
        likelihoods_.append_row(likelihoods);
        return;
    }
    std::size_t i = 0;
    for (Index state = target.first; state < target.first + target.size; ++state) {
        const bool is_listed = i < likelihoods.size() && likelihoods.indices[i] == state;
        likelihoods_.push_back(state, is_listed ? likelihoods.values[i++] : 0.0);
    }
    likelihoods_.end_row();
}

Belief BlockModel::to_original(BeliefView belief) const {
    Belief converted = Belief::copy_of(belief);
    for (Index& state : converted.indices) state = originals_[state];
    return converted;
}

std::optional<Belief> BlockModel::from_original(BeliefView belief) const {
    Belief converted = Belief::copy_of(belief);
    for (Index& state : converted.indices) {
        state = renumbered_[state];
        if (state == no_index || block_of_[state] != block_of(converted)) return std::nullopt;
    }
    return converted;
}

}  // namespace boundscope
