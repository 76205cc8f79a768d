#include "core/bounds/compute_bound.hpp"
#include "core/bounds/dense_fib.hpp"
#include "core/lp/glpk_solver.hpp"
#include "core/lp/program_series.hpp"
#include "core/lp/repair.hpp"
#include "core/proof/check.hpp"
#include "core/run/default_start.hpp"
#include "core/solvers/pessimistic_values.hpp"
#include "core/solvers/refine/placement.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

/// The ways that only large, dense or long runs take, each at the least size that takes it.
class LargeModelsTest : public QObject {
    Q_OBJECT

    struct Prepared {
        Budget budget;
        BoundOutcome start;
        std::unique_ptr<const BlockModel> blocks;
        SolverSetup setup;

        explicit Prepared(const ModelPtr& model)
            : start(compute_bound(model, BoundKind::Fib, {Objective::discounted(*model->discount()), 1e-3},
                                  budget)),
              blocks(BlockModel::build(*start.bound, budget)),
              setup{blocks.get(), &start} {}
    };

    /// One of 50 doors hides a prize, and a look shows a blurred number near it. To open one begins anew.
    static ModelPtr blurred_doors() {
        constexpr Index doors = 50;
        constexpr Index numbers = 1100;
        PomdpParts parts;
        parts.states = Names(doors);
        parts.actions = Names(Index{3});
        parts.observations = Names(numbers);
        parts.discount = 0.5;
        parts.start = {{1.0, uniform_belief(doors)}};
        for (Index row = 0; row < 3 * doors; ++row) {
            parts.transitions.append_row(row < doors ? Belief::unit(row) : uniform_belief(doors));
            Belief blur;
            for (Index number = 0; number < numbers; ++number)
                blur.push_back(number, std::exp(-std::pow((number / 22.0 - row % doors) / 12, 2)));
            parts.emissions.append_row(without_light_states(blur, 0.0));
        }
        for (Index door = 0; door < doors; ++door) {
            for (const double reward : {0.0, door < 25 ? 1.0 : -1.0, door < 25 ? -1.0 : 1.0})
                parts.rewards.push_back(reward);
        }
        return std::make_shared<const Pomdp>(std::move(parts));
    }

private slots:
    void a_series_of_programs_agrees_with_glpk() {
        int solved = 0;
        for (std::uint64_t seed = 0; seed < 30; ++seed) {
            std::mt19937_64 random(seed);
            const auto rows = static_cast<Index>(2 + seed % 19);
            SparseRows columns;
            std::vector<double> gains;
            for (Index j = 0; j < 5 + 4 * seed; ++j) {
                columns.append_row(random_belief(random, rows, 0.3));
                gains.push_back(seed % 2 == 0 ? static_cast<double>(random() % 3)
                                              : std::uniform_real_distribution(-0.2, 1.0)(random));
            }
            ProgramSeries series;
            series.load(columns, rows, gains, 0.0);
            for (int turn = 0; turn < 10; ++turn) {
                const std::vector<double> capacity = random_belief(random, rows, 1.0).values;
                const PackingProgram program{&columns, capacity, gains, {}, {}};
                PackingSolution theirs;
                QVERIFY(solve_with_glpk(program, theirs, nullptr));
                repair(program, theirs);
                const PackingSolution* ours = series.solve(capacity);
                if (ours == nullptr) continue;
                ++solved;
                VERIFY_NEAR(ours->weights.view().dot(gains), theirs.weights.view().dot(gains), 1e-7);
            }
        }
        QVERIFY(solved >= 290);
    }

    void fib_by_products_is_the_plain_sum() {
        const ModelPtr model =
            random_model(3, {.states = 31, .actions = 5, .observations = 403, .density = 0.8});
        QVERIFY(DenseFib::suits(*model));
        std::mt19937_64 random(1);
        QTable q(31, 5, 0.0);
        for (Index entry = 0; entry < 31 * 5; ++entry)
            q.set(entry / 5, entry % 5, std::normal_distribution<double>(-0.5)(random));
        Budget budget;
        DenseFib dense(*model);
        QVERIFY(dense.compute(q, budget));
        BeliefUpdater updater(*model);
        for (Index entry = 0; entry < 31 * 5; ++entry) {
            const Outcomes& outcomes = updater.outcomes(Belief::unit(entry / 5), entry % 5);
            double future = 0.0;
            for (std::size_t i = 0; i < outcomes.size(); ++i)
                future += outcomes.probability(i) * std::ranges::max(q.mixed(outcomes.posterior(i)));
            VERIFY_NEAR(dense.future(entry / 5, entry % 5), future, 1e-12);
        }
    }

    void guesses_leave_few_sweeps() {
        const RunResult rocks =
            Run(model_named("rocksample-7-8"), {.precision = 1e-7, .proves = true}).execute();
        VERIFY_NEAR(*rocks.interval.upper, 28.514166, 1e-5);
        QCOMPARE(rocks.iterations, 1U);
        const RunResult maze = run_bound(model_named("hallway"), BoundKind::Tib, 1e-3);
        VERIFY_NEAR(*maze.interval.upper, 1.187643, 1.2e-3);
        QVERIFY(maze.iterations <= 12);
    }

    void both_updaters_agree() {
        for (const char* name : {"tag", "hallway", "rocksample-5-3", "aloha-30"}) {
            const Prepared prepared(model_named(name));
            const Pomdp& model = prepared.blocks->model();
            BlockUpdater ours(*prepared.blocks);
            BeliefUpdater plain(model);
            std::mt19937_64 random(0);
            Belief belief = model.start()[0].belief;
            for (int step = 0; step < 200; ++step) {
                const auto action = static_cast<Index>(random() % model.action_count());
                const Outcomes& wanted = plain.outcomes(belief, action);
                const BlockOutcomes& found = ours.outcomes(belief, action);
                QCOMPARE(found.size(), wanted.size());
                for (std::size_t i = 0; i < wanted.size(); ++i) {
                    QCOMPARE(found.observation(i), wanted.observation(i));
                    VERIFY_NEAR(found.probability(i) / wanted.probability(i), 1.0, 1e-13);
                    QVERIFY(std::ranges::equal(found.posterior(i).indices, wanted.posterior(i).indices));
                }
                const std::size_t drawn = random() % wanted.size();
                const Belief next = ours.after(belief, action, wanted.observation(drawn));
                for (std::size_t k = 0; k < next.size(); ++k)
                    VERIFY_NEAR(next.values[k], wanted.posterior(drawn).values[k], 1e-13);
                belief = step % 20 == 19 ? model.start()[0].belief : next;
            }
        }
    }

    /// The run's own checker holds the links against all observations.
    void grouped_observations_lose_little_and_are_proven() {
        const ModelPtr model = blurred_doors();
        Prepared prepared(model);
        const auto grouped = prepared.blocks->with_grouped_observations(prepared.budget);
        QVERIFY(grouped && grouped->branches(0, 0).size() <= shared_tuning.most_observation_groups);
        const std::unique_ptr<Solver> solver =
            info_of(SolverKind::Refine).make(prepared.setup, prepared.budget);
        solver->step({}, prepared.budget, [] {});
        proof::Certificate certificate = proof::Certificate::blank(*model, prepared.blocks->objective());
        certificate.lower = solver->lower();
        certificate.below = solver->lower_proof();
        QVERIFY(proof::check(*model, certificate.objective, certificate, prepared.budget));

        // To open at once the side that each number favours, from the second step on.
        BeliefUpdater updater(*model);
        const Outcomes& outcomes = updater.outcomes(model->start()[0].belief, 1);
        double per_step = 0.0;
        for (std::size_t i = 0; i < outcomes.size(); ++i)
            per_step += outcomes.probability(i) * std::abs(model->expected_reward(outcomes.posterior(i), 1));
        VERIFY_AT_MOST(0.97 * per_step, solver->lower());
    }

    void refine_alone_does_not_wait_for_a_slow_fib() {
        const ModelPtr model = model_from(
            "discount: 0.9\nvalues: reward\nstates: 330\nactions: 2\nobservations: 1000\nT: * uniform\nO: * "
            "uniform\nR: * : * : * : * 1\n");
        QCOMPARE(default_start({.solver = SolverKind::Refine}, *model), BoundKind::Qmdp);
        QCOMPARE(default_start({.solver = SolverKind::Sarsop}, *model), BoundKind::Fib);
        QCOMPARE(default_start({}, *model), BoundKind::Fib);
        QCOMPARE(default_start({.solver = SolverKind::Refine}, *model_named("tag")), BoundKind::Fib);
    }

    void a_large_policy_is_condensed() {
        const ModelPtr model = model_named("hallway2");
        const RunResult result =
            Run(model, {.solver = SolverKind::Sarsop, .limits = {.max_iterations = 400}, .proves = true})
                .execute();
        QVERIFY(5 * result.policy->vector_count() < result.certificate->below.nodes.size());
        VERIFY_AT_MOST(*result.interval.lower, result.policy->choose(model->start()[0].belief).value);
        // A policy earns its vectors if one step of it, and then they, are worth as much.
        BeliefUpdater updater(*model);
        for (const SolverPoint& point : std::span(result.points).first(100)) {
            const PolicyChoice choice = result.policy->choose(point.belief);
            const Outcomes& outcomes = updater.outcomes(point.belief, choice.action);
            double value = model->expected_reward(point.belief, choice.action);
            for (std::size_t i = 0; i < outcomes.size(); ++i)
                value += 0.95 * outcomes.probability(i) * result.policy->choose(outcomes.posterior(i)).value;
            VERIFY_AT_MOST(choice.value, value + 1e-12);
        }
    }

    void making_room_loses_no_bound_and_no_proof() {
        for (const SolverInfo& info : all_solvers()) {
            const ModelPtr model = model_named("hallway");
            Prepared prepared(model);
            const std::unique_ptr<Solver> solver = info.make(prepared.setup, prepared.budget);
            for (const double work : {5e7, 1e8, 2e8}) {
                const double gap_before = solver->upper() - solver->lower();
                while (solver->work() < work) solver->step({}, prepared.budget, [] {});
                proof::Certificate certificate =
                    proof::Certificate::blank(*model, prepared.blocks->objective());
                certificate.lower = solver->lower();
                certificate.upper = solver->upper();
                VERIFY_AT_MOST(certificate.upper - certificate.lower, gap_before);
                solver->make_room(prepared.budget);
                certificate.below = solver->lower_proof();
                certificate.above = solver->upper_proof();
                QVERIFY(proof::check(*model, certificate.objective, certificate, prepared.budget));
            }
        }
    }

    void a_point_is_placed_outside_where_that_is_cheap() {
        Prepared prepared(model_named("rocksample-5-3"));
        const auto graph = refine::make_cyclic_graph(refine::PointTable(
            *prepared.blocks, prepared.setup.unit_values(), worst_values(*prepared.blocks, prepared.budget)));
        const Pomdp& model = prepared.blocks->model();
        BlockUpdater updater(*prepared.blocks);
        // After the surest check that still leaves all eight states.
        Belief posterior = model.start()[0].belief;
        for (Index action = 0; action < model.action_count(); ++action) {
            const BeliefView after = updater.outcomes(model.start()[0].belief, action).posterior(0);
            if (after.size() == 8 && std::ranges::max(after.values) > std::ranges::max(posterior.values))
                posterior = Belief::copy_of(after);
        }
        const Index id = graph->intern(posterior, 1);
        refine::Interpolator interpolator(graph->points(), LpEngine::Auto, nullptr);
        refine::Placer placer(*graph);
        placer.prepare(id);

        const refine::Placed placed = placer.place(
            id, 0, 1.0, [](BeliefView) { return 0.0; }, interpolator, 0.1);
        QCOMPARE(placed.point.size(), 4U);
        for (std::size_t i = 0; i < 4; ++i)
            VERIFY_NEAR(placed.share * placed.point.values[i], std::ranges::max(posterior.values), 1e-14);
        const auto prizes_certainty = [](BeliefView belief) { return -100 * entropy(belief); };
        QCOMPARE(placer.place(id, 0, 1.0, prizes_certainty, interpolator, 0.1).point.size(), 0U);
    }
};

BOUNDSCOPE_TEST(LargeModelsTest);

}  // namespace boundscope::test

#include "large_models_test.moc"
