#pragma once

#include <functional>

#include "core/solvers/refine/upper_graph.hpp"

namespace boundscope::refine {

/// A posterior is `share` of a new point, `others` of known ones, and a rest.
struct Placed {
    /// Empty where the posterior itself is the best point.
    Belief point;
    double share = 1.0;
    SparseVector others;
};

/// Finds a point for a posterior that will serve many others too.
///
/// Posteriors come in clusters, and a point inside one leaves the rest of each neighbour to the unit beliefs,
/// which is to tell the agent the state. A point outside, with fewer states, fits under all of them. To write
/// the posterior with it also tells the agent something. So it is placed only as far out as the lower side's
/// values say is cheap.
class Placer {
public:
    /// What the lower side estimates a belief to be worth.
    using Estimate = std::function<double(BeliefView)>;

    explicit Placer(const UpperGraph& graph)
        : graph_(graph), partitions_(graph.points().blocks().block_count()) {}

    /// Call it before `place`, which is safe from several threads.
    void prepare(Index posterior);
    /// `given_away` is what its present mixture tells the agent, by the estimate. `placings` is how often it
    /// has had a point placed.
    Placed place(Index posterior, int placings, double given_away, const Estimate& lower,
                 Interpolator& interpolator, double resolution) const;

private:
    /// A block's states, in classes that look alike after some action. What noise leaves in doubt is the
    /// class.
    struct Partition {
        std::vector<Index> classes;
        Index count = 0;
        bool operator==(const Partition&) const = default;
    };
    struct Cut {
        double mass = 0.0;
        Index main_class = 0;
        const Partition* partition = nullptr;
    };

    /// The partitions that divide the belief, each with its likeliest class, the likeliest first. Those whose
    /// class does not stand out have no mass.
    std::vector<Cut> cuts_of(BeliefView belief) const;
    /// The belief within as many of the main classes as `allowed_loss` pays for.
    Placed main_piece(BeliefView belief, double allowed_loss, const Estimate& lower) const;
    /// That piece, with a mixture for what is outside it.
    Placed by_classes(Index posterior, double allowed_loss, const Estimate& lower, Interpolator& interpolator,
                      double resolution) const;
    /// Goes on from the present mixture's points through the posterior.
    Placed beyond_mixture(Index posterior, double allowed_loss, const Estimate& lower) const;

    const UpperGraph& graph_;
    std::vector<std::optional<std::vector<Partition>>> partitions_;
};

}  // namespace boundscope::refine
