#include <sstream>

#include "core/formats/policy/policy_formats.hpp"
#include "core/generators/catalogue.hpp"
#include "core/solvers/state_partition.hpp"
#include "tests/support/brute_force.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class SolversTest : public QObject {
    Q_OBJECT

    static void add_solvers() {
        QTest::addColumn<SolverKind>("solver");
        for (const SolverInfo& info : all_solvers())
            QTest::newRow(std::string(info.key).c_str()) << info.kind;
    }

private slots:
    void known_optima_data() { add_solvers(); }
    void known_optima() {
        QFETCH(SolverKind, solver);
        for (const BoundInfo& info : all_bounds()) {
            const RunResult tiger =
                Run(model_named("tiger"), {.bound = info.kind, .solver = solver, .precision = 1e-6})
                    .execute();
            QCOMPARE(tiger.stop, StopReason::Converged);
            VERIFY_NEAR(*tiger.interval.lower, 19.3714, 1e-4);
            VERIFY_NEAR(*tiger.interval.upper, 19.3714, 1e-4);
        }
        for (const InitPoints points : {InitPoints::Corners, InitPoints::All}) {
            const RunSpec spec{.bound = BoundKind::Tib,
                               .solver = solver,
                               .init_points = points,
                               .precision = 1e-4,
                               .absolute = true};
            const RunResult parts = Run(model_named("k-out-of-n-2"), spec).execute();
            VERIFY_NEAR(*parts.interval.lower, -1.749, 1.2e-4);
            VERIFY_AT_MOST(*parts.interval.gap(), 1e-4);
        }
    }

    void every_interval_holds_the_brute_force_optimum_data() { add_solvers(); }
    void every_interval_holds_the_brute_force_optimum() {
        QFETCH(SolverKind, solver);
        for (std::uint64_t seed = 0; seed < 40; ++seed) {
            const ModelPtr model = random_model(seed, {.states = 2 + static_cast<Index>(seed % 4),
                                                       .discount = 0.4,
                                                       .density = seed % 3 == 0 ? 0.3 : 0.8,
                                                       .start_beliefs = 1 + static_cast<Index>(seed % 2)});
            const ExactRange exact = brute_force_at_start(*model, 9);
            const RunResult result =
                Run(model, {.solver = solver, .precision = 1e-6, .absolute = true, .seed = seed}).execute();
            QCOMPARE(result.stop, StopReason::Converged);
            Interval before{-1e300, 1e300};
            for (const Progress& progress : result.curve) {
                const Interval now{progress.interval.lower.value_or(-1e300), progress.interval.upper};
                VERIFY_AT_MOST(*now.lower, exact.most);
                VERIFY_AT_MOST(exact.least, *now.upper);
                QVERIFY(now.lower >= before.lower && now.upper <= before.upper);
                before = now;
            }
        }
    }

    /// Each side is held against the other solver, at a discount that brute force cannot reach.
    void the_solvers_agree_at_the_start_and_at_any_belief() {
        for (std::uint64_t seed = 0; seed < 12; ++seed) {
            const ModelPtr model = random_model(
                seed, {.states = 6, .actions = 3, .observations = 2, .discount = 0.9, .density = 0.3});
            const RunResult sarsop =
                Run(model,
                    {.solver = SolverKind::Sarsop, .precision = 1e-6, .limits = {.max_iterations = 200}})
                    .execute();
            const RunResult refine =
                Run(model,
                    {.solver = SolverKind::Refine, .precision = 1e-6, .limits = {.max_iterations = 30}})
                    .execute();
            VERIFY_AT_MOST(*sarsop.interval.lower, *refine.interval.upper);
            VERIFY_AT_MOST(*refine.interval.lower, *sarsop.interval.upper);
            for (const auto& [mine, other] : {std::pair(&sarsop, &refine), {&refine, &sarsop}}) {
                for (const SolverPoint& point :
                     std::span(mine->points).first(std::min<std::size_t>(mine->points.size(), 150))) {
                    VERIFY_AT_MOST(other->policy->choose(point.belief).value, point.upper);
                    VERIFY_AT_MOST(point.lower, other->bound->value(point.belief));
                }
            }
        }
    }

    void a_stopped_run_is_sound_and_continues_data() { add_solvers(); }
    void a_stopped_run_is_sound_and_continues() {
        QFETCH(SolverKind, solver);
        // Before the starting bound has a value, and after so many of the solver's own reports.
        for (const int reports : {0, 1, 4, 12}) {
            Run run(model_named("k-out-of-n-2"),
                    {.bound = BoundKind::Etib, .solver = solver, .precision = 1e-5, .proves = true});
            std::stop_source stop;
            int seen = 0;
            const RunResult first = run.execute(stop.get_token(), [&](const Progress& progress) {
                if (progress.interval.lower) ++seen;
                if (seen >= reports) stop.request_stop();
            });
            QCOMPARE(first.stop, StopReason::Cancelled);
            QVERIFY(reports < 4 || first.iterations > 0);
            QVERIFY(*first.interval.lower <= -1.749 && *first.interval.upper >= -1.7491);
            const RunResult second = run.execute();
            QCOMPARE(second.stop, StopReason::Converged);
            VERIFY_NEAR(*second.interval.lower, -1.749, 1e-4);
            QVERIFY(std::equal(first.curve.begin(), first.curve.end(), second.curve.begin()));
        }
    }

    /// The stops come from a clock, and so fall inside trials, sweeps and programs. Each must leave a proof.
    void a_solver_can_be_cut_short_anywhere_data() { add_solvers(); }
    void a_solver_can_be_cut_short_anywhere() {
        QFETCH(SolverKind, solver);
        for (const double discount : {0.95, 0.9999}) {
            Run run(model_named("grid"), {.solver = solver, .discount = discount, .precision = 1e-9});
            Interval before{-HUGE_VAL, HUGE_VAL};
            for (int cut = 0; cut < 25; ++cut) {
                run.set_goal({.timeout_seconds = 0.0007 * (cut + 1)}, {});
                const RunResult result = run.execute();
                QCOMPARE(result.stop, StopReason::TimeLimit);
                QVERIFY(result.interval.lower >= before.lower && result.interval.upper <= before.upper);
                QVERIFY(interval_of(*run.prove()) == result.interval);
                before = result.interval;
            }
        }
    }

    void a_run_repeats_exactly_data() { add_solvers(); }
    void a_run_repeats_exactly() {
        QFETCH(SolverKind, solver);
        // Few steps leave a policy that is small enough to be tried as a controller.
        for (const std::uint64_t steps : {3U, 25U}) {
            const RunSpec spec{
                .solver = solver, .limits = {.max_iterations = steps}, .threads = 1, .seed = 7};
            const auto outcome = [&] {
                const RunResult result = Run(model_named("grid"), spec).execute();
                std::ostringstream policy;
                policy_formats().usual().write(*result.policy, *result.model, "grid", policy);
                return std::tuple(result.stop, result.interval, policy.str());
            };
            const auto first = outcome();
            QCOMPARE(std::get<StopReason>(first), StopReason::IterationLimit);
            QVERIFY(first == outcome());
        }
    }

    void odd_models_are_solved_data() { add_solvers(); }
    void odd_models_are_solved() {
        QFETCH(SolverKind, solver);
        const std::string still = "states: 1 actions: 1 observations: 1 T: * identity O: * uniform ";
        for (const auto& [rest, value] : {std::pair("discount: 0.5", 0.0),
                                          {"discount: 0 R: *:*:*:* 3", 3.0},
                                          {"discount: 0.999 R: *:*:*:* -1e30", -1e33}}) {
            const RunResult result = Run(model_from(still + rest), {.solver = solver}).execute();
            QCOMPARE(result.stop, StopReason::Converged);
            VERIFY_NEAR(*result.interval.upper, value, 1e-9 * std::abs(value));
        }
    }

    void a_cost_model_is_the_mirror_of_its_rewards() {
        const RunSpec spec{.solver = SolverKind::Sarsop, .limits = {.max_iterations = 3}, .threads = 1};
        const Interval rewards = Run(random_model(5), spec).execute().interval;
        const Interval costs = Run(random_model(5, {.values = ValueKind::Cost}), spec).execute().interval;
        QVERIFY(costs == (Interval{-*rewards.upper, -*rewards.lower}));
    }

    void what_is_fully_observed_is_found() {
        Budget budget;
        const auto blocks = partition_states(*model_named("rocksample-5-3"), budget);
        QCOMPARE(blocks.size(), 26U);
        QCOMPARE(std::ranges::max(blocks, {}, &std::vector<Index>::size).size(), 8U);
    }

    void a_coarse_goal_does_not_stall_sarsop() {
        const RunSpec spec{.solver = SolverKind::Sarsop,
                           .precision = 0.276,
                           .absolute = true,
                           .limits = {.max_iterations = 600},
                           .threads = 1};
        QCOMPARE(Run(model_named("tiger-grid"), spec).execute().stop, StopReason::Converged);
    }
};

BOUNDSCOPE_TEST(SolversTest);

}  // namespace boundscope::test

#include "solvers_test.moc"
