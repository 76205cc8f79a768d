#include <sstream>

#include "core/goals/lower/sure_arrival.hpp"
#include "core/model/posing.hpp"
#include "core/proof/certificate_file.hpp"
#include "core/proof/check.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/core/goals/tiny_goals.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class GoalsTest : public QObject {
    Q_OBJECT

    static ModelPtr doors(const std::string& rewards = "") {
        return model_from(fixture_text("doors.pomdp") + rewards);
    }

    static RunSpec winning(std::optional<SolverKind> solver = default_solver) {
        return {.solver = solver, .precision = 1e-9, .threads = 1, .proves = true, .reach = {2}};
    }

    static std::string refusal_of(const RunResult& result, const proof::Certificate& certificate) {
        try {
            Budget budget;
            return proof::check(*result.model, result.objective(), certificate, budget) ? "" : "interrupted";
        } catch (const proof::Refusal& refusal) {
            return refusal.what();
        }
    }

    static ModelPtr with_goal(const ModelPtr& model, Goal goal) {
        PomdpParts parts = model->parts();
        parts.goal = std::move(goal);
        return std::make_shared<const Pomdp>(std::move(parts));
    }

private slots:
    void waiting_tells_nothing_so_the_loops_must_close_exactly() {
        for (const SolverInfo& solver : all_solvers()) {
            const RunResult result = Run(doors(), winning(solver.kind)).execute();
            QCOMPARE(result.stop, StopReason::Converged);
            VERIFY_NEAR(*result.interval.lower, 0.7, 1e-9);
            VERIFY_NEAR(*result.interval.upper, 0.7, 1e-9);
            QVERIFY(ExactValue::of(*result.interval.lower) <=
                    earned_by(*result.model, *result.policy).value());
        }
    }

    /// An agent that is told the state late waits for it. Only the bounds that see a posterior to be a point
    /// don't.
    void fib_and_tib_are_no_better_than_qmdp_where_waiting_is_free() {
        for (const BoundInfo& bound : all_bounds()) {
            RunSpec spec = winning(std::nullopt);
            spec.bound = bound.kind;
            VERIFY_NEAR(*Run(doors(), spec).execute().interval.upper,
                        bound.kind <= BoundKind::Tib ? 1.0 : 0.7, 1e-9);
        }
    }

    void a_loop_through_a_restart_closes_on_beliefs_that_are_no_doubles() {
        const ModelPtr model = model_from(R"(discount: 1
values: reward
states: a b c d won lost
actions: on back guess
observations: none
start: 0.3 0.7 0 0 0 0
T: * identity
T: on : a
0 0 0.9 0.1 0 0
T: on : b
0 0 0.2 0.8 0 0
T: back : c
0.3 0.7 0 0 0 0
T: back : d
0.3 0.7 0 0 0 0
T: guess : *
0 0 0 0 0 1
T: guess : c
0 0 0 0 1 0
T: guess : won
0 0 0 0 1 0
O: * : * : none 1
)");
        RunSpec spec = winning();
        spec.reach = {4};
        const RunResult result = Run(model, spec).execute();
        VERIFY_NEAR(*result.interval.upper, 0.3 * 0.9 + 0.7 * 0.2, 1e-9);
    }

    void the_checker_refuses_a_loop_that_promises_what_it_never_earns() {
        const RunResult result = Run(doors(), winning()).execute();
        proof::Certificate forged = proof::Certificate::blank(*result.model, result.objective());
        forged.below.supports.append(std::vector<Index>{0, 1});
        forged.below.nodes.push_back(
            {0, 0, std::make_shared<const std::vector<double>>(2, 1.0), {{0, 0}, {1, 0}}});
        forged.below.starts = {0};
        // With chances that are exact, L1 holds with equality.
        PomdpParts parts = result.model->parts();
        parts.emissions.clear();
        for (Index row = 0; row < 16; ++row) parts.emissions.append_row(Belief::unit(row % 4 == 2 ? 2 : 0));
        RunResult exact = result;
        exact.model = std::make_shared<const Pomdp>(std::move(parts));
        VERIFY_CONTAINS(refusal_of(exact, forged), "(L3)");
    }

    void the_checker_refuses_a_loop_that_leaks() {
        const RunResult result = Run(doors(), winning()).execute();
        QCOMPARE(refusal_of(result, *result.certificate), "");
        // With ticks that are the least bit likelier on the left, waiting long enough tells the state.
        PomdpParts parts = result.model->parts();
        SparseRows emissions;
        for (std::size_t row = 0; row < parts.emissions.row_count(); ++row) {
            SparseVector sight = SparseVector::copy_of(parts.emissions[row]);
            if (row == 0) sight.values[0] = std::nextafter(sight.values[0], 1.0);
            emissions.append_row(sight);
        }
        parts.emissions = emissions;
        RunResult telling = result;
        telling.model = std::make_shared<const Pomdp>(std::move(parts));
        VERIFY_CONTAINS(refusal_of(telling, *result.certificate), "(G1 to G4)");
        QCOMPARE(*Run(telling.model, {.bound = BoundKind::Otib}).execute().interval.upper, 1.0);
    }

    void the_least_probability_is_not_proven_by_a_loop() {
        const RunResult result = Run(with_goal(doors(), {GoalKind::LeastProbability, {2, 3}}),
                                     {.solver = default_solver, .proves = true})
                                     .execute();
        QCOMPARE(result.interval, (Interval{0.0, 0.0}));
        proof::Certificate forged = proof::Certificate::blank(*result.model, result.objective());
        // Waiting is worth 0, but any value is its own backup.
        forged.above.values.assign(16, -0.5);
        VERIFY_CONTAINS(refusal_of(result, forged), "(G1 to G4)");
    }

    void a_certificate_survives_its_file_and_is_for_its_goal_alone() {
        const RunResult result = Run(doors(), winning()).execute();
        std::ostringstream file;
        proof::write_certificate(*result.certificate, file);
        const proof::Certificate read = proof::read_certificate(file.str());
        QCOMPARE(refusal_of(result, read), "");
        QCOMPARE(refusal_of(result, proof::read_certificate(
                                        read_whole_file(source_path("tests/fixtures/doors-1.certificate")))),
                 "");
        RunSpec losing = winning();
        losing.reach = {3};
        VERIFY_CONTAINS(refusal_of(Run(doors(), losing).execute(), read), "other states");
    }

    void infinite_values_are_results() {
        // Either door may lose, though an agent that saw the prize would surely win.
        const RunResult cost = Run(with_goal(doors("R: * : left : * : * -1"), {GoalKind::LeastCost, {2}}),
                                   {.solver = default_solver, .proves = true})
                                   .execute();
        const double infinity = std::numeric_limits<double>::infinity();
        QCOMPARE(cost.interval, (Interval{-infinity, -infinity}));
        QCOMPARE(cost.stop, StopReason::Converged);
        QVERIFY(!cost.certificate);
        QCOMPARE(cost.bound->action_values(cost.model->start()[0].belief)[2], -infinity);

        const RunResult reward =
            Run(with_goal(doors(), {GoalKind::MostReward, {2, 3}}), {.solver = default_solver}).execute();
        QCOMPARE(reward.interval, (Interval{infinity, infinity}));
        QCOMPARE(earned_by(*reward.model, *reward.policy).value().infinity, 1);
    }

    /// Seeing the side, one could step to and fro for ever. Blind, each step ends with chance 1/2 or more.
    void the_most_reward_is_finite_where_only_knowledge_could_miss() {
        const ModelPtr model = model_from(R"(discount: 1
values: reward
states: a b out
actions: x y
observations: none
start: 0.5 0.5 0
T: x
0.5 0.5 0
0 0 1
0 0 1
T: y
0 0 1
0.5 0.5 0
0 0 1
O: * : * : none 1
R: * : a : * : * 1
R: * : b : * : * 1
)");
        const ModelPtr asked = with_goal(model, {GoalKind::MostReward, {2}});
        QVERIFY(!Run(asked, {.bound = BoundKind::Qmdp}).execute().interval.upper);
        const RunResult result =
            Run(asked, {.solver = default_solver, .precision = 1e-6, .proves = true}).execute();
        VERIFY_NEAR(result.interval.lower.value(), 2.0, 1e-5);
        VERIFY_NEAR(result.interval.upper.value(), 2.0, 1e-5);
    }

    void the_controller_of_the_supports_arrives() {
        int possible = 0;
        for (std::uint64_t seed = 0; seed < 300; ++seed) {
            const ModelPtr model = tiny_goal_model(seed, GoalKind::LeastCost, false);
            const Objective objective = Objective::until(*model->goal(), model->state_count());
            Budget budget;
            const goals::GoalModel problem(posed(model, objective), objective, budget);
            const goals::SureArrival arrival(problem, budget);
            const Belief& start = problem.starts()[0].belief;
            if (!arrival.is_possible().value()) QCOMPARE(best_with_two_nodes(*model).infinity, -1);
            if (!*arrival.is_possible() || start.size() == 0) continue;
            goals::PlanPool pool(problem);
            double work = 0.0;
            if (arrival.controller().add_to(pool, work, budget).empty()) continue;  // billions of steps
            QVERIFY2(std::isfinite(pool.best(start).value), std::to_string(seed).c_str());
            ++possible;
        }
        QVERIFY(possible > 100);
    }

    void a_discount_of_one_is_the_total_or_says_why_not() {
        const RunResult total = Run(doors("R: open-left : left : * : * 10\nR: open-right : right : * : * "
                                          "2\nR: wait : left : * : * -1"),
                                    {.solver = default_solver, .precision = 1e-9})
                                    .execute();
        VERIFY_NEAR(*total.interval.lower, 3.0, 1e-8);
        VERIFY_NEAR(*total.interval.upper, 3.0, 1e-8);
        VERIFY_CONTAINS(problem_with({}, *doors("R: wait : left : * : * 1")).value(), "gain for ever");
        VERIFY_CONTAINS(problem_with({.discount = 1.0}, *model_named("tiger")).value(), "Choose a horizon");
        VERIFY_CONTAINS(problem_with({.discount = 0.9, .reach = {2}}, *doors()).value(), "no discount");
    }

    /// Each state's waiting loop is an end component of its own, and they lie in a row.
    void a_fair_walk_with_free_waiting_wins_by_its_distance() {
        const ModelPtr model = model_from(R"(mdp
module walk
  x : [0..2000] init 500;
  [step] x > 0 & x < 2000 -> 0.5 : (x'=x-1) + 0.5 : (x'=x+1);
  [wait] true -> true;
endmodule
//@ property Pmax=? [ F x=2000 ]
)");
        const RunResult result = Run(model, {.solver = default_solver, .proves = true}).execute();
        VERIFY_AT_MOST(*result.interval.lower, 0.25);
        VERIFY_AT_MOST(0.25, *result.interval.upper);
        QCOMPARE(result.stop, StopReason::Converged);
    }

    void a_stop_leaves_a_proven_interval() {
        std::stop_source stop;
        stop.request_stop();
        Run run(doors(), winning());
        QCOMPARE(run.execute(stop.get_token()).interval, (Interval{0.0, 1.0}));
        VERIFY_NEAR(*run.execute().interval.upper, 0.7, 1e-9);
    }
};

BOUNDSCOPE_TEST(GoalsTest);

}  // namespace boundscope::test

#include "goals_test.moc"
