#pragma once

#include <random>

#include "core/controllers/backups.hpp"

namespace boundscope::controllers {

/// The moves of the search. Each takes an estimated draft, and leaves it estimated.
class Editor {
public:
    /// `size` is roughly that of good values.
    Editor(const Pomdp& model, const Objective& objective, double size, std::uint64_t seed, Budget& budget);

    void estimate(Draft& draft) { estimator_->estimate(draft, budget_); }
    /// Backs up each node at the belief that reaches it, and keeps the changes that prove better.
    void improve(Draft& draft, std::size_t most_rounds);
    /// Removes up to `count` nodes, by what their links in would lose at the next best node. A single one is
    /// the best of `tries` that are tried out.
    void drop(Draft& draft, Index count, Index tries = 1);
    /// Gives a node of its own to a link whose belief would gain much by that.
    void grow(Draft& draft);
    /// Makes some node take its second best action.
    void shake(Draft& draft);

    std::mt19937_64& random() { return random_; }

private:
    struct Proposal {
        Index node = 0;
        Plan plan;
        double gain = 0.0;
    };

    /// The most promising first.
    std::vector<Proposal> proposals(Draft& draft);
    bool try_out(Draft& draft, std::span<const Proposal> proposals);

    std::unique_ptr<Estimator> estimator_;
    Backups backups_;
    std::mt19937_64 random_;
    Budget& budget_;
};

}  // namespace boundscope::controllers
