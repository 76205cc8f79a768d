#include "core/bounds/weighted/weighted_iteration.hpp"

#include <atomic>
#include <numeric>
#include <thread>

#include "core/bounds/weighted/posteriors.hpp"
#include "core/bounds/weighted/weighted_bound.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

/// A run of posteriors in order of support, with their mixtures: one thread's piece of work.
struct MixtureBlock {
    std::span<const Index> posteriors;
    SparseRows mixtures;
    std::vector<Index> ends;

    MixtureRange range(std::size_t i) const {
        if (ends.empty()) return {};
        return {&mixtures, i == 0 ? 0 : ends[i - 1], ends[i]};
    }
};

std::vector<Index> in_order_of_support(const BeliefSet& beliefs) {
    std::vector<Index> places(std::size_t{beliefs.support_count()} + 1, 0);
    for (Index id = 0; id < beliefs.size(); ++id) ++places[beliefs.support_of(id) + 1];
    std::partial_sum(places.begin(), places.end(), places.begin());
    std::vector<Index> order(beliefs.size());
    for (Index id = 0; id < beliefs.size(); ++id) order[places[beliefs.support_of(id)]++] = id;
    return order;
}

class WeightedOperator {
public:
    WeightedOperator(Stage& stage, const SupportIndex& index, const Posteriors& posteriors, WeightRule rule)
        : stage_(stage),
          index_(index),
          posteriors_(posteriors),
          rule_(rule),
          order_(in_order_of_support(posteriors.beliefs)),
          values_(order_.size()) {
        const std::size_t block_size = std::clamp<std::size_t>(order_.size() / 256, 16, 512);
        for (std::size_t first = 0; first < order_.size(); first += block_size) {
            blocks_.emplace_back().posteriors =
                std::span(order_).subspan(first, std::min(block_size, order_.size() - first));
        }
    }

    bool choose_weights(const QTable& q) {
        const std::thread::id caller = std::this_thread::get_id();
        std::atomic<std::size_t> next_block = 0;
        // Blocks differ widely in cost, so each thread takes the next one that is free.
        parallel_ranges(thread_count(), 1, [&](std::size_t, std::size_t) {
            Mixer mixer(index_, q, stage_.options().lp, &stage_.budget());
            SparseRows scratch;
            for (std::size_t i = next_block++; i < blocks_.size(); i = next_block++) {
                if (!choose_in(blocks_[i], mixer, scratch)) return;
                if (std::this_thread::get_id() != caller) continue;
                stage_.report("weights", static_cast<double>(i) / static_cast<double>(blocks_.size()));
            }
        });
        return !stage_.budget().exhausted();
    }

    bool sweep(const QTable& q, QTable& image) {
        parallel_ranges(blocks_.size(), order_.size() > 4096 ? 4 : blocks_.size(),
                        [&](std::size_t begin, std::size_t end) {
                            for (std::size_t i = begin; i < end && !stage_.budget().exhausted(); ++i) {
                                const MixtureBlock& block = blocks_[i];
                                simd::best_of_mixtures(q.table(), block.mixtures, block.ends,
                                                       block.posteriors, values_.data());
                            }
                        });
        const Pomdp& model = stage_.model();
        return stage_.sweep_rows(image, [&] {
            return [&](Index member, Index action) {
                const SparseView chances =
                    posteriors_.chances[std::size_t{member} * model.action_count() + action];
                return model.expected_reward(index_.members()[member], action) +
                       stage_.options().discount * chances.dot(values_);
            };
        });
    }

private:
    bool choose_in(MixtureBlock& block, Mixer& mixer, SparseRows& scratch) const {
        std::vector<Index> ends;
        scratch.clear();
        for (std::size_t i = 0; i < block.posteriors.size(); ++i) {
            if (stage_.budget().exhausted()) return false;
            mixer.select(posteriors_.beliefs[block.posteriors[i]]);
            rule_.choose(mixer, block.range(i), scratch);
            ends.push_back(static_cast<Index>(scratch.row_count()));
        }
        block.mixtures = scratch;
        block.ends = std::move(ends);
        return true;
    }

    Stage& stage_;
    const SupportIndex& index_;
    const Posteriors& posteriors_;
    WeightRule rule_;
    std::vector<Index> order_;
    std::vector<MixtureBlock> blocks_;
    std::vector<double> values_;
};

StopReason iterate_strategies(WeightedOperator& weighted, ValueIteration& iteration, const Sweep& sweep,
                              Budget& budget) {
    // The programs are solved to about 1e-9, so a finer precision can stay out of reach.
    constexpr int most_idle_rounds = 10;
    double least_error = std::numeric_limits<double>::infinity();
    for (int idle_rounds = 0; idle_rounds < most_idle_rounds; ++idle_rounds) {
        if (!weighted.choose_weights(iteration.sweeps() == 0 ? iteration.certified() : iteration.iterate())) {
            return budget.reason();
        }
        const StopReason stop = iteration.run(sweep, 0.1, 0.003);
        if (stop != StopReason::Converged || iteration.first_error() <= 1.0) return stop;
        if (iteration.first_error() < 0.9 * least_error) {
            least_error = iteration.first_error();
            idle_rounds = 0;
        }
    }
    return StopReason::IterationLimit;
}

}  // namespace

BoundOutcome tighten_by_weights(Stage& stage, WeightRule rule) {
    const auto beliefs = stage.one_step_beliefs();
    const std::optional<Posteriors> posteriors = beliefs ? Posteriors::build(*beliefs, stage) : std::nullopt;
    auto iteration = posteriors ? stage.begin(beliefs.get()) : std::nullopt;
    if (!iteration) return stage.abandoned();

    const auto index = std::make_shared<const SupportIndex>(*beliefs);
    WeightedOperator weighted(stage, *index, *posteriors, rule);
    const Sweep sweep = [&](const QTable& q, QTable& image) { return weighted.sweep(q, image); };
    if (!rule.follows_values && !weighted.choose_weights(iteration->certified())) return stage.abandoned();
    const StopReason stop = rule.follows_values
                                ? iterate_strategies(weighted, *iteration, sweep, stage.budget())
                                : iteration->run(sweep);

    auto bound = std::make_shared<WeightedBound>(stage.before(), iteration->take_certified(), beliefs, index,
                                                 rule, stage.options().lp);
    BoundOutcome outcome = stage.finished(std::move(bound), *iteration, stop);
    outcome.posterior_count = posteriors->beliefs.size();
    return outcome;
}

}  // namespace boundscope
