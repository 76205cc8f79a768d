#include <boundscope/boundscope.hpp>

#include "core/formats/belief_text.hpp"
#include "core/formats/policy/policy_file.hpp"
#include "core/policy/simulation.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

/// tests/exact holds the values against brute force, on tiny models with extreme numbers.
class HorizonsTest : public QObject {
    Q_OBJECT

private slots:
    /// The models are large enough for mixtures to matter, and 70 steps pass what a mixture keeps a bit for.
    void solvers_continue_and_every_pause_is_proven() {
        for (std::uint64_t seed = 0; seed < 6; ++seed) {
            const ModelPtr model = random_model(seed, {.states = 7, .discount = 0.9, .density = 0.5});
            const RunSpec objective{.discount = 1.0,
                                    .horizon = seed % 2 == 0 ? 6 : 70,
                                    .terminal_values = {9, 0, -3, 1e3, 0, 2, -50}};
            double best_lower = -1e9;
            double best_upper = 1e9;
            for (const SolverInfo& solver : all_solvers()) {
                RunSpec spec = objective;
                spec.solver = solver.kind;
                spec.precision = 1e-9;
                spec.limits.max_iterations = 3;
                Run run(model, spec);
                RunResult result = run.execute();
                for (int pause = 0; pause < 2; ++pause) {
                    const Interval before = result.interval;
                    result = run.execute();
                    VERIFY_AT_MOST(*before.lower, *result.interval.lower);
                    VERIFY_AT_MOST(*result.interval.upper, *before.upper);
                    QCOMPARE(run.prove()->upper, *result.interval.upper);
                }
                best_lower = std::max(best_lower, *result.interval.lower);
                best_upper = std::min(best_upper, *result.interval.upper);
                const SimulationSummary earned =
                    simulate(*model, *result.policy, {.objective = result.objective(), .episodes = 400});
                VERIFY_AT_MOST(*result.interval.lower, earned.mean + 5 * earned.standard_error);
                VERIFY_AT_MOST(earned.mean - 5 * earned.standard_error, *result.interval.upper);
            }
            VERIFY_AT_MOST(best_lower, best_upper);
        }
    }

    void a_stop_leaves_a_true_bound() {
        std::stop_source stop;
        stop.request_stop();
        for (const BoundInfo& bound : all_bounds()) {
            const RunResult result =
                Run(model_named("tiger"),
                    {.bound = bound.kind, .discount = 1.0, .horizon = 3, .terminal_values = {100, 100}})
                    .execute(stop.get_token());
            QCOMPARE(result.stop, StopReason::Cancelled);
            VERIFY_AT_MOST(102.72, *result.interval.upper);
        }
    }

    void each_layer_is_the_bound_of_a_shorter_horizon() {
        const ModelPtr model = model_named("k-out-of-n-2");
        for (const BoundKind kind : {BoundKind::Qmdp, BoundKind::Fib, BoundKind::Tib}) {
            const RunResult whole = Run(model, {.bound = kind, .horizon = 9}).execute();
            for (const Index steps : {1U, 4U, 9U}) {
                VERIFY_NEAR(whole.bound->at_steps(steps)->value(model->start()[0].belief),
                            *Run(model, {.bound = kind, .horizon = steps}).execute().interval.upper, 1e-9);
            }
        }
    }

    /// After two growls on the left, the last step opens the right door; after one, it listens.
    void the_saved_policy_of_version_1_opens() {
        const ModelPtr tiger = model_named("tiger");
        const std::string text = fixture_text("tiger-1.steps");
        const PolicyPtr policy = read_policy(text, *tiger).policy;
        QCOMPARE(policy->horizon(), 3U);
        VERIFY_NEAR(policy->choose(tiger->start()[0].belief).value, 2.72, 1e-9);
        QCOMPARE(tiger->actions()[policy->at_steps(1).choose(Belief{{0, 1}, {0.97, 0.03}}).action],
                 "open-right");
        QCOMPARE(tiger->actions()[policy->at_steps(1).choose(Belief{{0, 1}, {0.85, 0.15}}).action], "listen");
        for (const std::string& damaged :
             {text.substr(0, text.size() / 2), replaced(text, "policy 1", "policy 2"),
              replaced(text, "states 2", "states 3"), replaced(text, "horizon 3", "horizon 4")})
            QVERIFY(!read_policy(damaged, *tiger).policy);
    }

    void terminal_values_are_typed_in_order_or_in_pairs() {
        const ModelPtr model = model_named("tiger");
        const Pomdp& tiger = *model;
        QCOMPARE(parse_terminal_values("1,-2.5", tiger), (std::vector{1.0, -2.5}));
        QCOMPARE(parse_terminal_values(" 1e3  0 ", tiger), (std::vector{1e3, 0.0}));
        QCOMPARE(parse_terminal_values("tiger-right: -4", tiger), (std::vector{0.0, -4.0}));
        QVERIFY(parse_terminal_values(" ", tiger).empty());
        for (const char* wrong : {"1", "1,2,3", "1,inf", "1,1e41", "tiger-left", "tiger-left:0,tiger-left:1"})
            QVERIFY_THROWS_EXCEPTION(std::invalid_argument, parse_terminal_values(wrong, tiger));
    }

    void the_library_carries_the_objective() {
        const api::Model tiger = api::Model::open("tiger");
        const api::Result result = tiger.with_objective({.horizon = 3, .terminal_values = {5, 5}})
                                       .run({.solver = "refine", .discount = 1.0, .precision = 1e-8});
        QCOMPARE(result.model().horizon(), 3U);
        VERIFY_NEAR(*result.bracket().lower, 7.72, 1e-6);
        VERIFY_NEAR(*result.action_brackets(std::array{1.0, 0.0}, 1).brackets.at(2).upper, 15.0, 1e-6);
        QCOMPARE(tiger.actions()[result.policy().action(std::array{0.5, 0.5}, 1)], "listen");
        QVERIFY_THROWS_EXCEPTION(api::Error, result.policy().action(std::array{0.5, 0.5}, 4));
        QVERIFY_THROWS_EXCEPTION(api::Error, tiger.with_objective({.horizon = 100'001}));
        QVERIFY_THROWS_EXCEPTION(api::Error,
                                 tiger.with_objective({.horizon = 3, .terminal_values = {1}}).run({}));
    }
};

BOUNDSCOPE_TEST(HorizonsTest);

}  // namespace boundscope::test

#include "horizons_test.moc"
