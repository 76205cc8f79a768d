#pragma once

#include "core/solvers/sarsop/belief_tree.hpp"
#include "core/solvers/sarsop/tuning.hpp"

namespace boundscope::sarsop {

/// The upper bound between the nodes of one layer: U(c) = c . corners - the largest r_p x gain_p over the
/// points p, where r_p is the least c(s) / p(s), and gain_p = p . corners - U(p). It is never above the best
/// c . Q(., a) either.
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

    Sawtooth(const BlockModel& blocks, BeliefTree& tree, QTable unit_values);

    const QTable& unit_values() const { return unit_values_; }
    Index log_length() const { return static_cast<Index>(log_.size()); }
    std::size_t active_count() const { return active_count_; }

    /// Lowers the edge by the points logged from `first_entry` on, other than `ignored`. Safe from several
    /// threads.
    void tighten(BeliefView belief, Index first_entry, Edge& edge, Scratch& scratch,
                 Index ignored = no_index) const;
    /// Makes a bound of a value that was computed for the belief from the unit beliefs and one node. The
    /// margin covers the sums over both, which are each at most belief . |corners| plus the value in size.
    double padded(double value, BeliefView belief) const;
    /// Call when the node's proven value has fallen.
    void record(Index node);
    /// It is no point any more.
    void retire(Index node);
    void lower_state(Index state, std::span<const double> action_values);
    /// Drops outdated entries, and points that the others beat, once enough have come.
    void compact_if_due(Budget& budget);

private:
    struct PointTiles {
        SearchTiles tiles;
        AlignedVector<float> gains;
    };

    double saving(Index node, const Scratch& scratch) const;
    /// Raises `best`, which is a saving, and sets `point` with it.
    void scan(BeliefView belief, Index first_entry, double& best, Index& point, Scratch& scratch,
              Index ignored) const;
    void activate(Index entry);

    const BlockModel& blocks_;
    BeliefTree& tree_;
    QTable unit_values_;
    std::vector<double> corners_;
    std::vector<double> corner_sizes_;
    std::vector<PointTiles> tiles_of_block_;
    /// The node of each entry.
    std::vector<Index> log_;
    std::size_t active_count_ = 0;
    std::size_t next_compaction_ = tuning.least_points_between_compactions;
};

}  // namespace boundscope::sarsop
