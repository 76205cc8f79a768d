#include "core/bounds/weighted/mixture_blocks.hpp"

namespace boundscope {
namespace {

/// Returns each posterior's set. The unit beliefs are left out, since the checker finds the rest itself.
std::vector<Index> add_sets(const std::vector<MixtureBlock>& blocks, Index state_count,
                            proof::UpperProof& proof) {
    std::size_t count = 0;
    for (const MixtureBlock& block : blocks) count += block.posteriors.size();
    std::vector<Index> sets(count);
    SparseVector on_points;
    for (const MixtureBlock& block : blocks) {
        for (std::size_t i = 0; i < block.posteriors.size(); ++i) {
            for (std::size_t row = block.range(i).begin; row < block.range(i).end; ++row) {
                const SparseView weights = block.mixtures[row];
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

RuleWriter weighted_rules(std::shared_ptr<const std::vector<MixtureBlock>> blocks,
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
