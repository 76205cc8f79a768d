#include "core/bounds/compute_bound.hpp"
#include "core/solvers/pessimistic_values.hpp"
#include "core/solvers/refine/cyclic_controller.hpp"
#include "core/solvers/refine/upper_side.hpp"
#include "tests/support/brute_force.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class RefineTest : public QObject {
    Q_OBJECT

    struct Sides {
        Budget budget;
        BoundOutcome start;
        std::unique_ptr<const BlockModel> blocks;
        SolverSetup setup;
        refine::UpperSide upper;
        refine::CyclicController lower;

        explicit Sides(const ModelPtr& model)
            : start(compute_bound(model, BoundKind::Fib, {Objective::discounted(*model->discount()), 1e-3},
                                  budget)),
              blocks(BlockModel::build(*start.bound, budget)),
              setup{blocks.get(), &start},
              upper(setup, budget),
              lower(PlanSet(*blocks, blind_values(*blocks, budget)), 0) {}

        void round() {
            const double gap = std::max(upper.value() - lower.certified_value(), 1e-6);
            upper.tighten(gap, budget, [] {});
            lower.improve(upper.unit_values(), gap, budget);
            lower.certify(0.01 * gap, budget);
            lower.suggest(upper.grow(lower.snapshot(), gap, budget));
            upper.take_work();
        }
    };

private slots:
    /// A posterior that has become a point must pass its mass through that point, though its older mixture
    /// looks as good. Otherwise the point is never expanded, and this model's bound stalls near -1.66.
    void the_upper_side_alone_escapes_the_trap() {
        Sides sides(model_named("k-out-of-n-2"));
        for (int round = 0; round < 40; ++round) sides.round();
        VERIFY_NEAR(sides.upper.value(), -1.749, 0.005);
        VERIFY_NEAR(sides.lower.certified_value(), -1.749, 0.005);
    }

    void mass_flows_through_a_new_point() {
        Sides sides(model_named("tiger"));
        const auto owned = refine::make_cyclic_graph(refine::PointTable(
            *sides.blocks, sides.setup.unit_values(), worst_values(*sides.blocks, sides.budget)));
        refine::UpperGraph& graph = *owned;
        refine::Interpolator interpolator(graph.points(), LpEngine::Auto, nullptr);
        const Index posterior = graph.intern(Belief{{0, 1}, {0.85, 0.15}}, 1);
        graph.reweigh(posterior, 0, interpolator, 0.1);
        const Index point = graph.promote(posterior, 0.0, 0.0, interpolator);
        VERIFY_NEAR(graph.points().values().best(point), graph.valuation(posterior, 0).value, 1e-9);
        refine::Occupancy occupancy(0);
        occupancy.push(graph, SparseVector::unit(posterior), {0.01}, sides.budget);
        QCOMPARE(graph.node(occupancy.nodes().front()).point, point);
    }

    /// Without the deep trials, and without the run's guard against bounds that cross.
    void each_side_alone_is_sound_and_closes_in() {
        for (std::uint64_t seed = 0; seed < 25; ++seed) {
            const ModelPtr model = random_model(
                seed, {.states = 3 + static_cast<Index>(seed % 4), .discount = 0.45, .density = 0.6});
            const ExactRange exact = brute_force_at_start(*model, 9);
            Sides sides(model);
            for (int round = 0; round < 12; ++round) {
                const double before = sides.upper.value();
                sides.round();
                VERIFY_AT_MOST(sides.upper.value(), before);
                VERIFY_AT_MOST(exact.least, sides.upper.value());
                VERIFY_AT_MOST(sides.lower.certified_value(), std::min(exact.most, sides.upper.value()));
            }
            VERIFY_AT_MOST(sides.upper.value() - sides.lower.certified_value(), 2e-3);
        }
    }

    void overshooting_mixtures_stay_above_a_known_policy() {
        const ModelPtr model = model_named("tiger-grid");
        const PolicyPtr policy =
            Run(model, {.solver = SolverKind::Refine, .limits = {.max_iterations = 16}}).execute().policy;
        Sides sides(model);
        for (int round = 0; round < 12; ++round) sides.round();
        const ValuedPoints known = sides.upper.points(sides.lower.certified_plans());
        double shares = 0.0;
        for (const SolverPoint& point : known.points) {
            VERIFY_AT_MOST(policy->choose(point.belief).value, point.upper);
            shares += *point.gap_share;
        }
        VERIFY_NEAR(shares, 1.0, 1e-9);
        VERIFY_AT_MOST(sides.upper.value(), 2.55);
    }
};

BOUNDSCOPE_TEST(RefineTest);

}  // namespace boundscope::test

#include "refine_test.moc"
