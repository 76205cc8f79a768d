#pragma once

#include "core/solvers/sarsop/belief_tree.hpp"

namespace boundscope::sarsop {

/// The upper bound between nodes: U(c) = c . corners - the largest r_p x gain_p over the points p, where r_p
/// is the least c(s) / p(s), and gain_p = p . corners - U(p). It is never above the best c . Q(., a) either.
///
/// The points form a log: one whose value falls is appended anew, so a belief need only meet what came after
/// its last visit.
class Sawtooth {
public:
    struct Scratch {
        std::vector<double> inverses;
        std::vector<double> mixed;
        std::vector<std::uint64_t> outside;
        QueryBuffer query;
    };

    Sawtooth(const BlockModel& blocks, const BeliefTree& tree, QTable unit_values);

    const QTable& unit_values() const { return unit_values_; }
    Index log_length() const { return static_cast<Index>(log_.size()); }
    std::size_t shelved_count() const { return shelved_count_; }

    /// Lowers the edge by the points logged from `first_entry` on, other than `ignored`. Safe from several
    /// threads.
    void tighten(BeliefView belief, Index first_entry, Edge& edge, Scratch& scratch,
                 Index ignored = no_index) const;
    /// Call when the node's value has fallen.
    void record(Index node);
    /// Drops outdated entries, and points that the others beat.
    void compact(Budget& budget);

private:
    struct PointShelf {
        Shelf shelf;
        AlignedVector<float> gains;
        AlignedVector<std::uint64_t> supports;
    };

    double saving(Index node, const Scratch& scratch) const;
    double scan(BeliefView belief, Index first_entry, double best, Edge& edge, Scratch& scratch,
                Index ignored) const;
    void shelve(Index entry);
    void retire(Index node);

    const BlockModel& blocks_;
    const BeliefTree& tree_;
    QTable unit_values_;
    std::vector<double> corners_;
    std::vector<PointShelf> shelves_;
    /// The node of each entry, and the current entry of each node.
    std::vector<Index> log_;
    std::vector<Index> entries_;
    std::size_t shelved_count_ = 0;
};

}  // namespace boundscope::sarsop
