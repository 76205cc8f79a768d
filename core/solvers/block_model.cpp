#include "core/solvers/block_model.hpp"

#include <algorithm>
#include <numeric>

#include "core/solvers/observation_groups.hpp"
#include "core/solvers/state_partition.hpp"
#include "core/solvers/tuning.hpp"

namespace boundscope {

std::unique_ptr<const BlockModel> BlockModel::build(const TableBound& bound, Budget& budget) {
    const Pomdp& original = bound.model();
    if (budget.exhausted() || !budget.has_room_for(original.byte_count() / 2)) return nullptr;
    auto built = std::make_unique<BlockModel>(bound.model_ptr(), bound.objective());
    built->renumbered_.assign(original.state_count(), no_index);
    for (const std::vector<Index>& states : partition_states(original, budget))
        built->append_block(states, false);

    PomdpParts parts;
    parts.start = built->place_start(original);
    if (built->keeps_numbers()) {
        built->model_ = built->original_;
    } else {
        parts.states = Names(static_cast<Index>(built->originals_.size()));
        parts.actions = Names(original.action_count());
        parts.observations = Names(original.observation_count());
        if (!budget.has_room_for(2 * original.byte_count()) || !built->copy_tables(original, parts, budget))
            return nullptr;
        built->model_ = std::make_shared<const Pomdp>(std::move(parts));
    }
    built->measure_values(bound.table());
    return built->list_branches(budget) ? std::move(built) : nullptr;
}

bool BlockModel::keeps_numbers() const {
    return originals_.size() == renumbered_.size() && std::ranges::is_sorted(originals_) &&
           std::ranges::count(renumbered_, no_index) == 0;
}

std::unique_ptr<const BlockModel> BlockModel::with_grouped_observations(Budget& budget) const {
    const std::size_t most_groups = shared_tuning.most_observation_groups;
    if (widest_step_ < shared_tuning.least_step_for_groups ||
        model_->row_shapes().widest_emission < 2 * most_groups || !budget.could_spare(model_->byte_count()))
        return nullptr;
    auto grouped = std::make_unique<BlockModel>(original_, objective_);
    PomdpParts parts;
    std::vector<double> sums(model_->observation_count(), 0.0);
    for (Index action = 0; action < model_->action_count(); ++action) {
        const std::vector<Index>& groups =
            grouped->groups_.emplace_back(group_observations(*this, action, most_groups, budget));
        for (Index state = 0; state < model_->state_count(); ++state) {
            const SparseView row = model_->emission(action, state);
            for (std::size_t i = 0; i < row.size(); ++i) sums[groups[row.indices[i]]] += row.values[i];
            for (Index group = 0; group <= row.indices.back(); ++group) {
                if (sums[group] > 0.0) parts.emissions.push_back(group, std::exchange(sums[group], 0.0));
            }
            parts.emissions.end_row();
        }
        if (budget.exhausted()) return nullptr;
    }
    parts.states = Names(model_->state_count());
    parts.actions = Names(model_->action_count());
    parts.observations = Names(model_->observation_count());
    parts.transitions = model_->parts().transitions;
    parts.rewards = model_->parts().rewards;
    parts.start = model_->start();
    grouped->model_ = std::make_shared<const Pomdp>(std::move(parts));
    grouped->ungrouped_ = this;
    // The sums over a group are among the roundings that the margin counts for each observation.
    grouped->margin_ = margin_;
    grouped->floors_ = floors_;
    grouped->extreme_ = extreme_;
    grouped->magnitude_ = magnitude_;
    grouped->blocks_ = blocks_;
    grouped->block_of_ = block_of_;
    grouped->originals_ = originals_;
    grouped->renumbered_ = renumbered_;
    return grouped->list_branches(budget) ? std::move(grouped) : nullptr;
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
    const std::size_t rows = originals_.size() * original.action_count();
    parts.transitions.reserve(rows, original.parts().transitions.entry_count());
    parts.emissions.reserve(rows, original.parts().emissions.entry_count());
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
    all_states_.resize(model_->state_count());
    std::iota(all_states_.begin(), all_states_.end(), Index{0});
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
            if (!std::ranges::is_sorted(reached)) std::ranges::sort(reached);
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
            std::size_t step = 0;
            for (const Index observation : seen) {
                step += by_observation[observation].size();
                append_branch(observation, by_observation[observation]);
                by_observation[observation].clear();
            }
            widest_step_ = std::max(widest_step_, step);
            first_branches_.push_back(branches_.size());
        }
    }
    return true;
}

void BlockModel::append_branch(Index observation, const SparseVector& likelihoods) {
    const Index number = block_of(likelihoods);
    const Block target = blocks_[number];
    if (4 * likelihoods.size() < target.size) {
        branches_.push_back({observation, number, static_cast<Index>(short_lists_.row_count()), false});
        short_lists_.append_row(likelihoods);
        return;
    }
    std::vector<double> values(target.size, 0.0);
    std::uint64_t hash = target.size;
    for (std::size_t i = 0; i < likelihoods.size(); ++i) {
        values[likelihoods.indices[i] - target.first] = likelihoods.values[i];
        hash = fold_hash(hash, std::bit_cast<std::uint64_t>(likelihoods.values[i]) + likelihoods.indices[i] -
                                   target.first);
    }
    std::optional<Index> list =
        long_list_index_.find(hash, [&](Index id) { return long_lists_[id] == values; });
    if (!list) {
        list = static_cast<Index>(long_lists_.size());
        long_list_index_.insert(hash, *list);
        long_lists_.push_back(std::move(values));
    }
    branches_.push_back({observation, number, *list, true});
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
