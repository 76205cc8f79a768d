#include "core/prover/trim.hpp"

#include <algorithm>

namespace boundscope::prover {
namespace {

using proof::Link;
using proof::UpperProof;

/// Copies the kept rows and backups, with the sets and mixtures that they use.
class Copier {
public:
    Copier(const UpperProof& source, const std::vector<bool>& is_row_kept, Index state_count)
        : source_(source),
          rows_(is_row_kept.size(), no_index),
          sets_(source.sets.size(), no_index),
          mixtures_(source.mixtures.row_count(), no_index) {
        const std::size_t actions = source.values.size() / rows_.size();
        Index count = 0;
        for (Index row = 0; row < rows_.size(); ++row) {
            if (!is_row_kept[row]) continue;
            rows_[row] = count++;
            if (row >= state_count) copy_.points.append_row(source.points[row - state_count]);
            std::ranges::copy(std::span(source.values).subspan(row * actions, actions),
                              std::back_inserter(copy_.values));
        }
        copy_.floors = source.floors;
    }

    /// Without marks, all backups of the kept rows are kept.
    UpperProof copy(std::span<const std::uint8_t> is_backup_kept) {
        for (std::size_t i = 0; i < source_.backups.size(); ++i) {
            const auto [row, action] = source_.backups[i];
            if (rows_[row] == no_index || (!is_backup_kept.empty() && is_backup_kept[i] == 0)) continue;
            copy_.backups.push_back({rows_[row], action});
            copy_links(source_.backup_links[i], copy_.backup_links);
        }
        for (const auto& [row, set] : source_.interpolations) {
            if (rows_[row] != no_index) copy_.interpolations.push_back({rows_[row], copy_set(set)});
        }
        for (Index list = 0; list < source_.one_step_links.size(); ++list)
            copy_links(source_.one_step_links[list], copy_.one_step_links);
        for (const auto& [start, set] : source_.starts) copy_.starts.push_back({start, copy_set(set)});
        return std::move(copy_);
    }

private:
    void copy_links(std::span<const Link> links, Lists<Link>& lists) {
        for (const auto& [key, set] : links) lists.push_back({key, copy_set(set)});
        lists.end_list();
    }

    Index copy_set(Index set) {
        if (sets_[set] != no_index) return sets_[set];
        for (const Index mixture : source_.sets[set]) copy_.sets.push_back(copy_mixture(mixture));
        return sets_[set] = copy_.sets.end_list();
    }

    Index copy_mixture(Index mixture) {
        if (mixtures_[mixture] != no_index) return mixtures_[mixture];
        const SparseView weights = source_.mixtures[mixture];
        for (std::size_t j = 0; j < weights.size(); ++j)
            copy_.mixtures.push_back(rows_[weights.indices[j]], weights.values[j]);
        copy_.mixtures.end_row();
        return mixtures_[mixture] = static_cast<Index>(copy_.mixtures.row_count() - 1);
    }

    const UpperProof& source_;
    /// The new numbers.
    std::vector<Index> rows_;
    std::vector<Index> sets_;
    std::vector<Index> mixtures_;
    UpperProof copy_;
};

std::vector<bool> rows_in_use(const UpperProof& proof, Index state_count) {
    std::vector<std::vector<Index>> sets_of_row(state_count + proof.points.row_count());
    for (std::size_t i = 0; i < proof.backups.size(); ++i) {
        for (const Link& link : proof.backup_links[i])
            sets_of_row[proof.backups[i].row].push_back(link.target);
    }
    for (const auto& [row, set] : proof.interpolations) sets_of_row[row].push_back(set);

    std::vector<bool> is_row_used(sets_of_row.size(), false);
    std::vector<bool> is_set_used(proof.sets.size(), false);
    std::vector<Index> waiting;
    const auto use_set = [&](Index set) {
        if (!is_set_used[set]) waiting.push_back(set);
        is_set_used[set] = true;
    };
    const auto use_row = [&](Index row) {
        if (!is_row_used[row]) std::ranges::for_each(sets_of_row[row], use_set);
        is_row_used[row] = true;
    };
    for (Index state = 0; state < state_count; ++state) use_row(state);
    for (const Link& link : proof.starts) use_set(link.target);
    for (const Link& link : proof.one_step_links.items()) use_set(link.target);
    while (!waiting.empty()) {
        const Index set = waiting.back();
        waiting.pop_back();
        for (const Index mixture : proof.sets[set])
            std::ranges::for_each(proof.mixtures[mixture].indices, use_row);
    }
    return is_row_used;
}

}  // namespace

UpperProof with_only_backups(const UpperProof& proof, std::span<const std::uint8_t> is_backup_kept,
                             Index state_count) {
    return Copier(proof, std::vector(state_count + proof.points.row_count(), true), state_count)
        .copy(is_backup_kept);
}

UpperProof without_idle_points(const UpperProof& proof, Index state_count) {
    return Copier(proof, rows_in_use(proof, state_count), state_count).copy({});
}

}  // namespace boundscope::prover
