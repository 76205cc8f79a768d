#include "core/bounds/compute_bound.hpp"
#include "core/proof/check.hpp"
#include "core/solvers/flow/changes.hpp"
#include "core/solvers/pessimistic_values.hpp"
#include "core/solvers/refine/cyclic_controller.hpp"
#include "core/solvers/refine/fitted_controller.hpp"
#include "core/solvers/solver.hpp"
#include "tests/support/brute_force.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

/// The controller in floats that Refine fits to its own mass.
class FittingTest : public QObject {
    Q_OBJECT

    struct Prepared {
        Budget budget;
        BoundOutcome start;
        std::unique_ptr<const BlockModel> blocks;
        std::vector<QTable> uppers;
        PlanSet plans;
        std::vector<Index> starts;

        explicit Prepared(const ModelPtr& model)
            : start(compute_bound(model, BoundKind::Fib, {Objective::discounted(*model->discount()), 1e-3},
                                  budget)),
              blocks(BlockModel::build(*start.bound, budget)),
              uppers(boundscope::SolverSetup{.blocks = blocks.get(), .start = &start}.unit_values()),
              plans(*blocks, blind_values(*blocks, budget)) {
            PointBackup backup(*blocks);
            starts = best_at_starts(plans, backup);
        }

        FoundPlans found() const {
            return {plans, starts, [](Index) { return BeliefView(); }};
        }

        /// So many plans for each block, with random actions, links and vectors. The start takes the first.
        void add_random_plans(Index count, std::uint64_t seed) {
            std::mt19937_64 random(seed);
            const Index first = plans.size();
            for (Index i = 0; i < count * blocks->block_count(); ++i) {
                const Index block = i / count;
                Plan plan{block,
                          static_cast<Index>(random() % blocks->model().action_count()),
                          {},
                          std::make_shared<std::vector<double>>(blocks->block(block).size)};
                for (double& value : *plan.values) value = std::uniform_real_distribution(0.0, 1.0)(random);
                for (const Branch& branch : blocks->branches(block, plan.action))
                    plan.successors.push_back(first + branch.block * count +
                                              static_cast<Index>(random() % count));
                plans.add(std::move(plan));
            }
            for (Index& id : starts) id = first + plans[id].block * count;
        }

        /// The checker throws unless the side's controller earns what it claims.
        bool is_proven(const refine::LowerSide& side) {
            const Pomdp& model = blocks->original_model();
            proof::Certificate certificate = proof::Certificate::blank(model, blocks->objective());
            certificate.lower = side.certified_value();
            certificate.below = side.proof();
            certificate.upper = start.value;
            certificate.above = start.proof();
            return proof::check(model, blocks->objective(), certificate, budget);
        }
    };

    /// Two steps lead to a prize, which the second action takes. The start is uncertain, and nothing is seen.
    static ModelPtr corridor(double discount) {
        return model_from(
            fmt::format("discount: {}\nvalues: reward\nstates: 4\nactions: on take\nobservations: 1\n"
                        "start: 0.5 0.5 0 0\nT: on\n0 1 0 0\n0 0 1 0\n0 0 1 0\n0 0 0 1\n"
                        "T: take\n1 0 0 0\n0 1 0 0\n0 0 0 1\n0 0 0 1\nO: * uniform\n"
                        "R: take : 2 : * : * 1\nR: take : 0 : * : * -1\n",
                        discount));
    }

    /// By plain iteration on the model's own tables.
    static double value_of_links(const BlockModel& blocks, const PlanSet& plans,
                                 std::span<const Index> starts) {
        const Pomdp& model = blocks.model();
        std::vector values(plans.size(), std::vector(model.state_count(), 0.0));
        const auto backup = [&](const Plan& plan, Index state) {
            const std::span<const Branch> branches = blocks.branches(plan.block, plan.action);
            const SparseView row = model.transition(state, plan.action);
            double next = 0.0;
            for (std::size_t i = 0; i < row.size(); ++i) {
                for (std::size_t k = 0; k < branches.size(); ++k)
                    next += row.values[i] *
                            model.emission(plan.action, row.indices[i]).at(branches[k].observation) *
                            values[plan.successors[k]][row.indices[i]];
            }
            return model.reward(state, plan.action) + blocks.objective().discount() * next;
        };
        for (int sweep = 0; sweep < 40; ++sweep) {
            for (Index id = plans.blind_count(); id < plans.size(); ++id) {
                const Block block = blocks.block(plans[id].block);
                for (Index state = block.first; state < block.first + block.size; ++state)
                    values[id][state] = backup(plans[id], state);
            }
        }
        double total = 0.0;
        for (std::size_t i = 0; i < starts.size(); ++i)
            total += model.start()[i].weight * model.start()[i].belief.view().dot(values[starts[i]]);
        return total;
    }

private slots:
    /// The value is both the start times its vector, and the mass times the rewards.
    void vectors_and_mass_give_the_value_of_the_links() {
        for (std::uint64_t seed = 0; seed < 8; ++seed) {
            const bool is_large = seed % 4 == 3;
            Prepared prepared(random_model(seed, {.states = is_large ? 150 : 5 + 7 * static_cast<Index>(seed),
                                                  .actions = 3,
                                                  .observations = 4,
                                                  .density = seed % 2 == 1 ? 0.01 : 0.5,
                                                  .start_beliefs = 1 + static_cast<Index>(seed % 3)}));
            prepared.add_random_plans(4, seed);
            const auto lines = flow::LineModel::build(*prepared.blocks, prepared.budget);
            flow::FlowGraph graph(*lines, prepared.found());
            for (int sweep = 0; sweep < 40; ++sweep) {
                graph.sweep_mass(prepared.budget);
                graph.sweep_whole_values(prepared.budget);
            }
            graph.sweep_values([](Index) { return false; }, prepared.budget);
            double mass = 0.0;
            double earned = 0.0;
            for (Index id = 0; id < graph.size(); ++id) {
                if (graph[id].mass <= 0.0F) continue;
                mass += graph[id].mass;
                earned += simd::dot(graph[id].belief.view(), graph.step_of(id).rewards.data());
            }
            const double exact = value_of_links(*prepared.blocks, prepared.plans, prepared.starts);
            const double unit = prepared.blocks->magnitude();
            VERIFY_NEAR(graph.value(), exact, 1e-5 * unit);
            VERIFY_NEAR(earned * unit, exact, 1e-3 * unit);
            VERIFY_NEAR(mass, 1.0 / (1.0 - 0.6), 2e-3);
        }
    }

    /// With few shelves all are read. With many, a good node must still turn up.
    void a_search_finds_the_best_node() {
        for (const Index count : {20U, 150U, 1500U}) {
            Prepared prepared(random_model(count, {.states = 20, .density = 1.0}));
            prepared.add_random_plans(count, count);
            const auto lines = flow::LineModel::build(*prepared.blocks, prepared.budget);
            flow::FlowGraph graph(*lines, prepared.found());
            flow::NodeIndex index;
            index.rebuild(graph, 0, prepared.budget);
            flow::NodeBackup backup(graph, index);
            for (Index state = 0; state + 1 < 20; ++state) {
                const flow::Patch belief(prepared.blocks->block(0), Belief{{state, state + 1}, {0.7, 0.3}},
                                         1.0);
                const flow::Found found = backup.search(belief, 0);
                QCOMPARE(found.value, graph.value_at(found.node, belief));
                Index better = 0;
                for (Index id = 0; id < graph.size(); ++id)
                    better += graph.value_at(id, belief) > found.value ? 1U : 0U;
                VERIFY_AT_MOST(better, count / 50.0);
                QVERIFY(count > 150 || better == 0);
            }
        }
    }

    /// After one step on, a second is worth 0.9 against 0.5. But a link back to the same node goes on for
    /// ever.
    void a_link_that_closes_a_bad_loop_is_undone() {
        Prepared prepared(corridor(0.9));
        const Index take = 1;
        prepared.starts = {prepared.plans.add({0, 0, {take}, std::make_shared<std::vector<double>>(4, 0.0)})};
        const auto lines = flow::LineModel::build(*prepared.blocks, prepared.budget);
        flow::FlowGraph graph(*lines, prepared.found());
        for (int sweep = 0; sweep < 3; ++sweep) graph.sweep_whole_values(prepared.budget);
        VERIFY_NEAR(graph.value(), 0.9 * 0.5, 1e-5);
        const Index first = graph.starts()[0].node;
        const Index second = graph.add({0, graph[first].choice, graph[first].belief});

        const flow::NodeIndex index;
        flow::NodeBackup backup(graph, index);
        for (const Index target : {first, second}) {
            flow::Changes changes(graph);
            changes.link(first, 0, target);
            for (int sweep = 0; sweep < 120; ++sweep) graph.sweep_mass(prepared.budget);
            const double gain = changes.undo_losses(backup) * prepared.blocks->magnitude();
            QCOMPARE(graph[first].choice.links[0] == target, target == second);
            VERIFY_NEAR(gain, target == second ? 0.9 * 0.9 - 0.9 * 0.5 : 0.0, 1e-4);
        }
    }

    void from_blind_plans_it_is_sound_and_closes_in() {
        for (std::uint64_t seed = 0; seed < 12; ++seed) {
            const ModelPtr model = random_model(
                seed, {.states = 3 + static_cast<Index>(seed % 4), .discount = 0.45, .density = 0.6});
            const ExactRange exact = brute_force_at_start(*model, 9);
            Prepared prepared(model);
            const auto side = refine::FittedController::from(prepared.found(), seed, prepared.budget);
            for (int round = 0; round < 15; ++round) {
                side->improve(prepared.uppers, 0.01, prepared.budget);
                side->certify(1e-5, prepared.budget);
                VERIFY_AT_MOST(side->certified_value(), exact.most);
            }
            VERIFY_AT_MOST(exact.least - 2e-3, side->certified_value());
            QVERIFY(prepared.is_proven(*side));
        }
    }

    void extreme_models_are_declined_or_proven() {
        int taken = 0;
        for (std::uint64_t seed = 0; seed < 60; ++seed) {
            const ModelPtr model = extreme_model(seed);
            if (*model->discount() > 0.99) continue;
            Prepared prepared(model);
            const auto side = refine::FittedController::from(prepared.found(), seed, prepared.budget);
            if (!side) continue;
            ++taken;
            for (int round = 0; round < 4; ++round) {
                const double gap = prepared.start.value - side->certified_value();
                side->improve(prepared.uppers, gap, prepared.budget);
                side->certify(0.01 * gap, prepared.budget);
            }
            QVERIFY(prepared.is_proven(*side));
        }
        VERIFY_AT_MOST(5, taken);
    }

    /// The paper's best policy after an hour earns 0.36.
    void it_lifts_a_small_controller_in_a_maze() {
        Prepared prepared(model_named("hallway2"));
        refine::CyclicController seed(prepared.plans.shared_copy(), 0);
        for (int round = 0; round < 4; ++round) seed.improve(prepared.uppers, 0.5, prepared.budget);
        const auto side = refine::FittedController::from(*seed.found_plans(), 0, prepared.budget);
        for (int round = 0; round < 25; ++round) side->improve(prepared.uppers, 0.5, prepared.budget);
        side->certify(1e-3, prepared.budget);
        VERIFY_AT_MOST(0.48, side->certified_value());
        VERIFY_AT_MOST(static_cast<double>(side->node_count()), 1000);
        QVERIFY(prepared.is_proven(*side));
    }

    /// A certified controller is such a copy, and lacks most blind plans.
    void it_can_begin_from_a_detached_copy() {
        Prepared prepared(model_named("tag"));
        const PlanController copy =
            controller_of(prepared.plans, prepared.plans.best_blind(), prepared.starts);
        const auto lines = flow::LineModel::build(*prepared.blocks, prepared.budget);
        const flow::FlowGraph graph(*lines, {copy.plans, copy.starts, [](Index) { return BeliefView(); }});
        VERIFY_NEAR(graph.value(), copy.value(), 1e-4);
    }

    /// The estimate is far too high where the game goes on. Lowering the end too would take thousands of
    /// sweeps to win back.
    void a_proof_spares_states_that_cannot_be_left() {
        Prepared prepared(corridor(0.99));
        const auto estimate = [] {
            return std::make_shared<std::vector<double>>(std::vector{5.0, 5.0, 5.0, 0.0});
        };
        const Index first = prepared.plans.size();
        prepared.plans.add({0, 0, {first + 1}, estimate()});
        prepared.plans.add({0, 1, {first}, estimate()});
        PlanController controller = controller_of(prepared.plans, std::vector(first + 2, false), {first});
        PointBackup backup(*prepared.blocks);
        QVERIFY(certify_by_sweeps(controller, 1e-9, 4, backup, prepared.budget));
        VERIFY_NEAR(controller.value(), 0.5 * 0.99 + 0.5 * std::pow(0.99, 3), 1e-9);
    }

    void a_run_that_fits_is_the_same_on_any_threads() {
        const ModelPtr model = model_named("hallway2");
        std::vector<RunResult> results;
        for (const unsigned threads : {1U, 2U}) {
            results.push_back(Run(model, {.solver = SolverKind::Refine,
                                          .limits = {.max_iterations = 12},
                                          .threads = threads,
                                          .proves = threads == 2})
                                  .execute());
        }
        QCOMPARE(*results[0].interval.lower, *results[1].interval.lower);
        QCOMPARE(*results[0].interval.upper, *results[1].interval.upper);
        VERIFY_AT_MOST(0.48, *results[1].interval.lower);
        VERIFY_AT_MOST(*results[1].interval.lower, results[1].policy->choose(model->start()[0].belief).value);
        QVERIFY(results[1].certificate);
    }
};

BOUNDSCOPE_TEST(FittingTest);

}  // namespace boundscope::test

#include "fitting_test.moc"
