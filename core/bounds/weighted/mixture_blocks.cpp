#include "core/bounds/weighted/mixture_blocks.hpp"

namespace boundscope {
namespace {

/// Returns each posterior's set. The unit beliefs are left out, since the checker finds the rest itself.
std::vector<Index> add_sets(const MixtureBlocks& all, Index state_count, proof::UpperProof& proof) {
    std::vector<Index> sets(all.order->size());
    SparseVector on_points;
    for (const MixtureBlock& block : all.blocks) {
        for (std::size_t i = 0; i < block.posteriors.size(); ++i) {
            for (std::size_t row = block.range(i).begin; row < block.range(i).end; ++row) {
                const SparseView weights = (*block.mixtures)[row];
                on_points.clear();
                for (std::size_t j = 0; j < weights.size(); ++j) {
                    if (weights.indices[j] >= state_count && weights.values[j] > 0.0)
                        on_points.push_back(weights.indices[j], weights.values[j]);
                }
                if (on_points.size() > 0) proof.sets.push_back(proof.add_mixture(on_points));
            }
            sets[block.posteriors[i]] = proof.sets.end_list();
        }
    }
    return sets;
}

}  // namespace

MixtureBlocks::MixtureBlocks(std::shared_ptr<const LargeVector<Index>> posteriors, std::size_t block_size)
    : order(std::move(posteriors)), limits(order->size() + order->size() / block_size + 1) {
    for (std::size_t first = 0; first < order->size(); first += block_size) {
        const std::size_t count = std::min(block_size, order->size() - first);
        blocks.push_back({std::span(*order).subspan(first, count), nullptr,
                          std::span(limits).subspan(first + blocks.size(), count + 1)});
    }
}

RuleWriter weighted_rules(std::shared_ptr<const MixtureBlocks> blocks,
                          std::shared_ptr<const Posteriors::Branches> branches, Index action_count,
                          Index state_count) {
    return [blocks = std::move(blocks), branches = std::move(branches), action_count,
            state_count](proof::UpperProof& proof) {
        const std::vector<Index> sets = add_sets(*blocks, state_count, proof);
        auto observation = branches->observations.begin();
        for (std::size_t row = 0; row < branches->chances.row_count(); ++row) {
            proof.backups.push_back(
                {static_cast<Index>(row / action_count), static_cast<Index>(row % action_count)});
            for (const Index posterior : branches->chances[row].indices)
                proof.backup_links.push_back({*observation++, sets[posterior]});
            proof.backup_links.end_list();
        }
    };
}

}  // namespace boundscope
