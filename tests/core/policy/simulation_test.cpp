#include "core/policy/simulation.hpp"

#include "core/formats/policy/policy_file.hpp"
#include "core/model/posing.hpp"
#include "core/policy/batch_chooser.hpp"
#include "core/policy/policy_graph.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class SimulationTest : public QObject {
    Q_OBJECT

    static SimulationSummary crossing(const Goal& goal, const char* policy,
                                      std::optional<std::size_t> steps = {}) {
        const Objective objective = Objective::until(goal, 3);
        const ModelPtr ferry = posed(model_named("ferry.pomdp"), objective);
        return simulate(*ferry, *read_policy(policy, *ferry).policy,
                        {.objective = objective, .episodes = 2000, .steps = steps});
    }

private slots:
    /// The vectors differ by less than a float can tell, and some have huge penalties, or are equal.
    void tiles_choose_as_the_policy_does() {
        std::mt19937_64 random(3);
        std::uniform_real_distribution<double> uniform(-1.0, 1.0);
        for (const auto& [unit, spread, penalty] : {std::tuple(1.0, 1.0, 0.0),
                                                    {1.0, 1e-8, 0.0},
                                                    {1e-200, 1e-7, 0.0},
                                                    {1e90, 1e-6, 0.0},
                                                    {1.0, 1e-3, -1e60},
                                                    {1.0, 0.0, 0.0},
                                                    {1.0, 1.0, -HUGE_VAL}}) {
            std::vector<VectorGroup> groups{{{0, 2, 3, 5, 6}, {}}, {{1, 4}, {}}};
            for (VectorGroup& group : groups) {
                for (Index v = 0; v < 150; ++v) {
                    std::vector<double> values(group.states.size());
                    for (double& value : values)
                        value = unit * (1.0 + spread * uniform(random)) + (random() % 9 == 0 ? penalty : 0.0);
                    group.vectors.push_back({v, std::make_shared<const std::vector<double>>(values)});
                }
            }
            const Policy policy(7, -1e95, groups);
            std::vector<Belief> beliefs;
            for (std::size_t i = 0; i < 300; ++i) {
                const std::vector<Index>& states = groups[i % 2].states;
                beliefs.push_back(random_belief(random, i % 5 == 0 ? 7 : static_cast<Index>(states.size())));
                for (Index& state : beliefs.back().indices) state = i % 5 == 0 ? state : states[state];
            }
            const BatchChooser chooser(policy);
            QCOMPARE(chooser.has_tiles(), std::isfinite(penalty));
            const std::vector<std::size_t> chosen =
                chooser.choose(std::vector<BeliefView>(beliefs.begin(), beliefs.end()));
            for (std::size_t i = 0; i < beliefs.size(); ++i)
                QCOMPARE(chosen[i], policy.choose(beliefs[i]).vector);
        }
    }

    void a_seed_gives_one_result_on_any_threads_and_in_any_batch() {
        const ModelPtr model =
            random_model(2, {.states = 9, .actions = 4, .observations = 3, .discount = 0.9, .density = 0.4});
        const PolicyPtr policy =
            Run(model, {.solver = SolverKind::Sarsop, .precision = 1e-9, .limits = {.max_iterations = 60}})
                .execute()
                .policy;
        QVERIFY(BatchChooser(*policy).has_tiles());
        const auto run = [&](std::size_t episodes, unsigned threads) {
            return simulate(*model, *policy, {Objective::discounted(0.9), episodes, 30, 7, threads});
        };
        const SimulationSummary alone = run(200, 1);
        QVERIFY(run(200, 3).mean == alone.mean);
        QVERIFY(run(45, 2).mean == alone.history.at(44).mean);
    }

    void a_probability_is_the_share_that_arrives() {
        for (const auto& [kind, sign] :
             {std::pair(GoalKind::MostProbability, 1.0), {GoalKind::LeastProbability, -1.0}}) {
            const SimulationSummary summary = crossing({kind, {1}, {2}}, "0 1 0");
            VERIFY_NEAR(summary.mean, sign * 0.75, 0.04);
            VERIFY_NEAR(summary.mean, sign * static_cast<double>(summary.endings.arrived) / 2000, 1e-12);
            QCOMPARE(summary.endings.arrived + summary.endings.failed, 2000U);
        }
    }

    void episodes_that_do_not_end_are_told_apart() {
        const SimulationSummary waiting = crossing({GoalKind::MostProbability, {1}}, "0 0 0");
        QCOMPARE(waiting.endings.endless, 2000U);
        QCOMPARE(waiting.mean, 0.0);
        const auto [low, high] =
            confidence_interval(waiting, Objective::until({GoalKind::MostProbability, {1}}, 3));
        QCOMPARE(low, 0.0);
        VERIFY_NEAR(high, 3.8416 / 2003.8416, 1e-9);

        const SimulationSummary sinking = crossing({GoalKind::LeastCost, {1}}, "0 1 0");
        QCOMPARE(sinking.mean, -HUGE_VAL);
        VERIFY_NEAR(static_cast<double>(sinking.endings.endless), 500.0, 80.0);
        VERIFY_NEAR(crossing({GoalKind::LeastCost, {1, 2}}, "0 1 0").mean, -2.5, 0.1);

        const SimulationSummary brief = crossing({GoalKind::LeastCost, {1, 2}}, "0 1 0", 1);
        QCOMPARE(brief.mean, -2.0);
        VERIFY_NEAR(static_cast<double>(brief.endings.cut_off), 400.0, 70.0);
    }

    void a_graph_follows_the_links_to_the_ends() {
        const Objective objective = Objective::until({GoalKind::MostProbability, {1}, {2}}, 3);
        const ModelPtr ferry = posed(model_named("ferry.pomdp"), objective);
        const PolicyGraph graph =
            trace_policy(*ferry, objective, *read_policy("0 0 1\n1 1 0\n", *ferry).policy, {});
        QCOMPARE(graph.nodes.size(), 4U);
        QVERIFY(graph.nodes[0].action == 0 && graph.nodes[1].action == 1);
        QVERIFY(graph.nodes[2].ending == "arrived" && graph.nodes[3].ending == "failed");
    }
};

BOUNDSCOPE_TEST(SimulationTest);

}  // namespace boundscope::test

#include "simulation_test.moc"
