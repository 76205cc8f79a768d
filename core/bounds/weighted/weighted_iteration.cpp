#include "core/bounds/weighted/weighted_iteration.hpp"

#include <atomic>
#include <numeric>
#include <thread>

#include "core/bounds/weighted/mixture_blocks.hpp"
#include "core/bounds/weighted/weighted_bound.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

/// Keeps the order of equals. `key_of` is below `key_count`.
template <class Key>
std::vector<Index> counted_into_order(std::span<const Index> ids, std::size_t key_count, Key key_of) {
    std::vector<Index> places(key_count + 1, 0);
    for (const Index id : ids) ++places[key_of(id) + 1];
    std::partial_sum(places.begin(), places.end(), places.begin());
    std::vector<Index> order(ids.size());
    for (const Index id : ids) order[places[key_of(id)]++] = id;
    return order;
}

/// Posteriors of one support share their columns. Those of one observation too are the most alike, so that
/// one's optimum is a good start for the next.
std::vector<Index> in_order_of_likeness(const Posteriors& posteriors, Index observation_count) {
    const BeliefSet& beliefs = posteriors.beliefs;
    std::vector<Index> observations(beliefs.size());
    auto observation = posteriors.branches->observations.begin();
    for (std::size_t row = 0; row < posteriors.branches->chances.row_count(); ++row) {
        for (const Index id : posteriors.branches->chances[row].indices) observations[id] = *observation++;
    }
    std::vector<Index> order(beliefs.size());
    std::iota(order.begin(), order.end(), Index{0});
    order = counted_into_order(order, observation_count, [&](Index id) { return observations[id]; });
    return counted_into_order(order, beliefs.support_count(),
                              [&](Index id) { return beliefs.support_of(id); });
}

class WeightedOperator {
public:
    WeightedOperator(Stage& stage, const SupportIndex& index, const Posteriors& posteriors, WeightRule rule)
        : stage_(stage),
          index_(index),
          posteriors_(posteriors),
          rule_(rule),
          order_(in_order_of_likeness(posteriors, stage.model().observation_count())),
          // Enough blocks to keep the threads busy, and long enough for a support's columns to be reused.
          block_size_(std::clamp<std::size_t>(order_.size() / 256, 16, 512)),
          values_(order_.size()) {}

    /// The operator with the rule's weights at `q`. Nothing when the budget ends.
    std::optional<Operator> with_weights_at(const QTable& q) {
        const auto fresh =
            std::make_shared<std::vector<MixtureBlock>>((order_.size() + block_size_ - 1) / block_size_);
        const std::thread::id caller = std::this_thread::get_id();
        std::atomic<std::size_t> next_block = 0;
        // Blocks differ widely in cost, so each thread takes the next one that is free.
        parallel_ranges(thread_count(), 1, [&](std::size_t, std::size_t) {
            Mixer mixer(index_, q, stage_.options().lp, &stage_.budget());
            mixer.allow_loss(stage_.loss_allowed_per_step());
            SparseRows scratch;
            for (std::size_t i = next_block++; i < fresh->size(); i = next_block++) {
                if (!choose_in(i, (*fresh)[i], mixer, scratch)) return;
                if (std::this_thread::get_id() != caller) continue;
                stage_.report("weights", static_cast<double>(i) / static_cast<double>(fresh->size()));
            }
        });
        if (stage_.budget().exhausted()) return std::nullopt;
        blocks_ = fresh;
        return Operator{
            [this](const QTable& padded, QTable& image) { return sweep(padded, image); },
            weighted_rules(blocks_, posteriors_.branches, q.action_count(), index_.members().state_count())};
    }

private:
    bool sweep(const QTable& q, QTable& image) {
        constexpr std::size_t fewest_posteriors_to_share = 4096;
        parallel_ranges(blocks_->size(), order_.size() > fewest_posteriors_to_share ? 4 : blocks_->size(),
                        [&](std::size_t begin, std::size_t end) {
                            for (std::size_t i = begin; i < end && !stage_.budget().exhausted(); ++i) {
                                const MixtureBlock& block = (*blocks_)[i];
                                simd::best_of_mixtures(q.table(), block.mixtures, block.ends,
                                                       block.posteriors, values_.data());
                            }
                        });
        const SparseRows& chances = posteriors_.branches->chances;
        return stage_.sweep_rows(image, [&] {
            return [&](Index member, Index action) {
                return chances[std::size_t{member} * q.action_count() + action].dot(values_);
            };
        });
    }

    bool choose_in(std::size_t number, MixtureBlock& block, Mixer& mixer, SparseRows& scratch) const {
        const std::size_t first = number * block_size_;
        const auto posteriors =
            std::span(order_).subspan(first, std::min(block_size_, order_.size() - first));
        block.posteriors.assign(posteriors.begin(), posteriors.end());
        scratch.clear();
        // Which thread takes the block must not matter.
        mixer.forget();
        for (std::size_t i = 0; i < posteriors.size(); ++i) {
            // Reading the clock takes a good part of a small program's time.
            if ((i % 16 == 0 || posteriors_.beliefs[posteriors[i]].size() > 32) &&
                stage_.budget().exhausted())
                return false;
            if (i + 2 < posteriors.size())
                __builtin_prefetch(posteriors_.beliefs[posteriors[i + 2]].values.data());
            mixer.select(posteriors_.beliefs[posteriors[i]]);
            rule_.choose(mixer, blocks_ ? (*blocks_)[number].range(i) : MixtureRange(), scratch);
            block.ends.push_back(static_cast<Index>(scratch.row_count()));
        }
        block.mixtures = scratch;
        return true;
    }

    Stage& stage_;
    const SupportIndex& index_;
    const Posteriors& posteriors_;
    WeightRule rule_;
    std::vector<Index> order_;
    std::size_t block_size_;
    std::shared_ptr<const std::vector<MixtureBlock>> blocks_;
    std::vector<double> values_;
};

}  // namespace

BoundOutcome tighten_by_weights(Stage& stage, WeightRule rule) {
    const auto beliefs = stage.one_step_beliefs();
    const std::optional<Posteriors> posteriors = beliefs ? Posteriors::build(*beliefs, stage) : std::nullopt;
    if (!posteriors || !stage.begin(beliefs)) return stage.abandoned();

    const auto index = std::make_shared<const SupportIndex>(*beliefs);
    WeightedOperator weighted(stage, *index, *posteriors, rule);
    const OperatorChoice choose = [&](const QTable& q) { return weighted.with_weights_at(q); };
    const std::optional<Operator> fixed =
        rule.follows_values ? std::nullopt : choose(stage.before()->table());
    if (!rule.follows_values && !fixed) return stage.abandoned();
    BoundOutcome outcome = stage.finished(
        fixed ? stage.converge(*fixed) : stage.converge_choosing(choose), [&](BoundTables tables, Index) {
            return std::make_shared<WeightedBound>(stage.before(), std::move(tables), index, rule,
                                                   stage.options().lp);
        });
    outcome.posterior_count = posteriors->beliefs.size();
    return outcome;
}

}  // namespace boundscope
