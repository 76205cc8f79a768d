#include "core/prover/trim.hpp"

namespace boundscope::prover {

proof::UpperProof with_only_backups(const proof::UpperProof& proof,
                                    std::span<const std::uint8_t> is_backup_kept) {
    proof::UpperProof kept;
    kept.points = proof.points;
    kept.values = proof.values;
    kept.floors = proof.floors;

    std::vector<Index> sets(proof.sets.size(), no_index);
    std::vector<Index> mixtures(proof.mixtures.row_count(), no_index);
    const auto copied = [&](proof::Link link) {
        if (sets[link.target] == no_index) {
            for (const Index mixture : proof.sets[link.target]) {
                if (mixtures[mixture] == no_index)
                    mixtures[mixture] = kept.add_mixture(proof.mixtures[mixture]);
                kept.sets.push_back(mixtures[mixture]);
            }
            sets[link.target] = kept.sets.end_list();
        }
        return proof::Link{link.key, sets[link.target]};
    };
    const auto copy_list = [&](std::span<const proof::Link> links, Lists<proof::Link>& lists) {
        for (const proof::Link link : links) lists.push_back(copied(link));
        lists.end_list();
    };

    for (std::size_t i = 0; i < proof.backups.size(); ++i) {
        if (is_backup_kept[i] == 0) continue;
        kept.backups.push_back(proof.backups[i]);
        copy_list(proof.backup_links[i], kept.backup_links);
    }
    for (Index list = 0; list < proof.one_step_links.size(); ++list)
        copy_list(proof.one_step_links[list], kept.one_step_links);
    for (const proof::Link link : proof.interpolations) kept.interpolations.push_back(copied(link));
    for (const proof::Link link : proof.starts) kept.starts.push_back(copied(link));
    return kept;
}

}  // namespace boundscope::prover
