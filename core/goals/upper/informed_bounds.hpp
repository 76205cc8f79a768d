#pragma once

#include <functional>
#include <string_view>

#include "core/bounds/bound_kind.hpp"
#include "core/goals/upper/exact_loops.hpp"

namespace boundscope::goals {

struct InformedOptions {
    double precision = 1e-4;
    /// For each bound on the way.
    std::optional<std::uint64_t> max_iterations = {};
    LpEngine lp = LpEngine::Auto;
    /// A solver goes on settling the same graph, so on a large one it need not wait for the fixed point.
    bool is_for_solver = false;
};

/// The six bounds, as stages of one graph: QMDP expands nothing, FIB the states, and the others also the
/// one-step beliefs of the states that can be reached. They then differ in their mixtures.
class InformedBounds {
public:
    /// Called after each settling with the bound, and before a long preparation with its name as well.
    using Listener = std::function<void(BoundKind, std::string_view activity)>;

    InformedBounds(UpperGraph& graph, ExactLoops& loops) : graph_(graph), loops_(loops) {}

    /// It may be called again after a stop, and goes on.
    StopReason reach(BoundKind kind, const InformedOptions& options, Budget& budget,
                     const Listener& listener);

    /// The tightest that has a value.
    BoundKind reached() const { return reached_; }
    std::uint64_t iterations() const { return iterations_; }
    /// The size of B and the number of its posteriors, where they were built.
    std::optional<std::size_t> one_step_beliefs() const { return member_count_; }
    std::optional<std::size_t> two_step_beliefs() const { return posterior_count_; }

private:
    StopReason run_stage(BoundKind kind, const InformedOptions& options, Budget& budget,
                         const Listener& listener);
    bool expand_states(Budget& budget);
    bool expand_members(bool is_delayed, Budget& budget);
    void weigh(BoundKind kind, LpEngine engine, Budget& budget);

    UpperGraph& graph_;
    ExactLoops& loops_;
    BoundKind reached_ = BoundKind::Qmdp;
    std::optional<BoundKind> finished_;
    std::uint64_t iterations_ = 0;
    std::optional<std::size_t> member_count_;
    std::optional<std::size_t> posterior_count_;
};

}  // namespace boundscope::goals
