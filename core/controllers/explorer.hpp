#pragma once

#include "core/controllers/editor.hpp"
#include "core/controllers/extraction.hpp"

namespace boundscope::controllers {

/// The best draft that is known for each number of nodes, if it beats all smaller ones.
class Frontier {
public:
    explicit Frontier(Index most_nodes) : most_nodes_(most_nodes) {}

    /// Whether it is kept. It is kept without its estimates, which take room.
    bool offer(const Draft& draft);
    const std::map<Index, Draft>& drafts() const { return drafts_; }
    /// The best of at most this size; null if there is none.
    const Draft* best_up_to(Index size) const;
    Index most_nodes() const { return most_nodes_; }

private:
    Index most_nodes_;
    std::map<Index, Draft> drafts_;
};

struct Expedition {
    const Pomdp& model;
    const Objective& objective;
    const PolicyUse& use;
    Index most_nodes = 1;
    /// Whether smaller sizes get as much effort as the largest.
    bool wants_all_sizes = false;
    /// Roughly that of good values.
    double value_size = 1.0;
};

/// One thread's search. It shrinks a large draft of the policy to the wanted size. From there it wanders: it
/// adds a few nodes, drops as many, and goes on from the result unless that is much worse.
class Explorer {
public:
    Explorer(const Expedition& expedition, std::uint64_t seed, Budget& budget);

    /// The best single node, and the policy's most used vectors. They are there however soon the time ends.
    void make_first_drafts();
    /// One move, of a few estimates.
    void step();
    /// Drops the nodes that the best draft can do without.
    void tidy();

    Frontier& frontier() { return frontier_; }
    /// Whether it has begun afresh several times without a gain.
    bool has_given_up() const;

private:
    void begin_afresh();
    void shrink();
    void wander();
    void offer(const Draft& draft);
    /// To the wanted size, one node at a time.
    void settle(Draft& draft);

    const Expedition& expedition_;
    Budget& budget_;
    Editor editor_;
    Frontier frontier_;
    std::optional<Draft> current_;
    /// The size that it wanders at; 0 while it shrinks.
    Index size_ = 0;
    Score best_here_;
    std::size_t moves_here_ = 0;
    std::size_t moves_without_gain_ = 0;
    std::size_t gains_ = 0;
    std::size_t beginnings_ = 0;
    std::size_t beginnings_without_gain_ = 0;
    double seconds_per_shrink_ = 0.0;
};

/// How many nodes a draft of this model may have, for the room and the time that its tables take.
Index most_affordable_nodes(const Pomdp& model, const Objective& objective);

}  // namespace boundscope::controllers
