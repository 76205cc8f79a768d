#include "core/bounds/weighted/weighted_iteration.hpp"

#include <atomic>
#include <thread>

#include "core/bounds/weighted/likeness_order.hpp"
#include "core/bounds/weighted/mixture_blocks.hpp"
#include "core/bounds/weighted/weighted_bound.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

/// A thread's mixtures go into stores of at most so many rows and entries. More wastes address space.
constexpr std::size_t rows_per_store = std::size_t{1} << 19U;
constexpr std::size_t entries_per_store = std::size_t{1} << 22U;

class WeightedOperator {
public:
    WeightedOperator(Stage& stage, const SupportIndex& index, const Posteriors& posteriors, WeightRule rule)
        : stage_(stage),
          index_(index),
          posteriors_(posteriors),
          rule_(rule),
          order_(std::make_shared<const LargeVector<Index>>(
              in_order_of_likeness(posteriors, stage.model().observation_count()))),
          // Enough blocks to keep the threads busy, and long enough for a support's columns to be reused.
          block_size_(std::clamp<std::size_t>(order_->size() / 256, 16, 2048)),
          values_(order_->size()) {}

    /// The operator with the rule's weights at `q`. Nothing when the budget ends.
    std::optional<Operator> with_weights_at(const QTable& q) {
        const auto fresh = std::make_shared<MixtureBlocks>(order_, block_size_);
        const std::thread::id caller = std::this_thread::get_id();
        std::atomic<std::size_t> next_block = 0;
        // Blocks differ widely in cost, so each thread takes the next one that is free.
        parallel_ranges(thread_count(), 1, [&](std::size_t, std::size_t) {
            Mixer mixer(index_, q, stage_.options().lp, &stage_.budget());
            mixer.allow_loss(stage_.loss_allowed_per_step());
            std::shared_ptr<SparseRows> store;
            for (std::size_t i = next_block++; i < fresh->blocks.size(); i = next_block++) {
                if (!store || is_nearly_full(*store)) store = new_store();
                if (!choose_in(i, fresh->blocks[i], mixer, store)) return;
                if (std::this_thread::get_id() != caller) continue;
                stage_.report("weights", static_cast<double>(i) / static_cast<double>(fresh->blocks.size()));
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
        parallel_ranges(blocks_->blocks.size(),
                        order_->size() > fewest_posteriors_to_share ? 4 : blocks_->blocks.size(),
                        [&](std::size_t begin, std::size_t end) {
                            for (std::size_t i = begin; i < end && !stage_.budget().exhausted(); ++i) {
                                const MixtureBlock& block = blocks_->blocks[i];
                                simd::best_of_mixtures(q.table(), *block.mixtures, block.limits,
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

    static bool is_nearly_full(const SparseRows& store) {
        return store.row_count() > rows_per_store / 10 * 9 ||
               store.entry_count() > entries_per_store / 10 * 9;
    }

    /// Room that is not touched costs nothing. With few posteriors, huge pages would.
    std::shared_ptr<SparseRows> new_store() const {
        auto store = std::make_shared<SparseRows>();
        if (order_->size() >= rows_per_store / 16 && stage_.budget().could_spare(32 * entries_per_store))
            store->reserve(rows_per_store, entries_per_store);
        return store;
    }

    bool choose_in(std::size_t number, MixtureBlock& block, Mixer& mixer,
                   const std::shared_ptr<SparseRows>& store) const {
        const std::span<const Index> posteriors = block.posteriors;
        block.mixtures = store;
        block.limits[0] = static_cast<Index>(store->row_count());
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
            rule_.choose(mixer, blocks_ ? blocks_->blocks[number].range(i) : MixtureRange(), *store);
            block.limits[i + 1] = static_cast<Index>(store->row_count());
        }
        return true;
    }

    Stage& stage_;
    const SupportIndex& index_;
    const Posteriors& posteriors_;
    WeightRule rule_;
    std::shared_ptr<const LargeVector<Index>> order_;
    std::size_t block_size_;
    std::shared_ptr<const MixtureBlocks> blocks_;
    LargeVector<double> values_;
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
