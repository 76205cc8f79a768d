#include <sstream>

#include "core/formats/dot.hpp"
#include "core/formats/policy/policy_file.hpp"
#include "core/inspect/episode.hpp"
#include "core/inspect/sections.hpp"
#include "core/policy/simulation.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class PolicyTest : public QObject {
    Q_OBJECT

    static PolicyPtr written_and_read(const Policy& policy, const Pomdp& model, const PolicyFormat* format) {
        std::ostringstream text;
        format->write(policy, model, "a <\"name\"> & more", text);
        return read_policy(text.view(), model).policy;
    }

private slots:
    void the_written_policy_earns_its_bound_data() {
        QTest::addColumn<QString>("name");
        QTest::addColumn<SolverKind>("solver");
        for (const char* name :
             {"tiger", "machine.pomdp", "rocksample-5-3", "rover.pomdpx", "k-out-of-n-2", "tag"}) {
            for (const SolverInfo& info : all_solvers())
                QTest::addRow("%s by %s", name, std::string(info.key).c_str()) << name << info.kind;
        }
    }
    void the_written_policy_earns_its_bound() {
        QFETCH(QString, name);
        QFETCH(SolverKind, solver);
        const ModelPtr model = model_named(name.toStdString());
        const RunResult result =
            Run(model, {.solver = solver, .limits = {.max_iterations = 30}, .threads = 1}).execute();
        for (const PolicyFormat* format : policy_formats().writable()) {
            if (format->holds_links) continue;
            const PolicyPtr policy = written_and_read(*result.policy, *model, format);
            QVERIFY(policy);
            const SimulationSummary summary =
                simulate(*model, *policy,
                         {.objective = Objective::discounted(*model->discount()),
                          .episodes = name == "tag" ? 150U : 1500U,
                          .seed = 1});
            const double margin = 3.3 * summary.standard_error + 1e-3;
            VERIFY_AT_MOST(*result.interval.lower - margin, model->in_file_terms(summary.mean));
            VERIFY_AT_MOST(model->in_file_terms(summary.mean), *result.interval.upper + margin);
        }
    }

    /// The exact reason why a policy earns its bound: no vector promises more than acting on it delivers.
    void no_vector_promises_more_than_its_backup() {
        for (std::uint64_t seed = 0; seed < 16; ++seed) {
            const ModelPtr model = random_model(seed, {.states = 7,
                                                       .actions = 3,
                                                       .observations = 3,
                                                       .discount = 0.9,
                                                       .density = seed % 4 < 2 ? 0.15 : 0.5});
            const bool is_refine = seed % 2 == 0;
            const RunSpec spec{.solver = is_refine ? SolverKind::Refine : SolverKind::Sarsop,
                               .precision = 1e-7,
                               .limits = {.max_iterations = is_refine ? 25 : 120}};
            const RunResult result = Run(model, spec).execute();
            VERIFY_AT_MOST(*result.interval.lower,
                           result.policy->choose(model->start()[0].belief).value + 1e-10);
            Episode episode(model, Objective::discounted(0.9), seed);
            for (int step = 0; step < 100; ++step) {
                const PolicyChoice choice = result.policy->choose(episode.belief());
                VERIFY_AT_MOST(choice.value,
                               policy_action_value(*model, Objective::discounted(0.9), *result.policy,
                                                   episode.belief(), choice.action) +
                                   1e-10);
                episode.take(step % 5 == 0 ? 0 : choice.action, std::nullopt);
            }
        }
    }

    void simulation_matches_a_sum_by_hand() {
        const ModelPtr tiger = model_named("tiger");
        const SimulationSummary listening =
            simulate(*tiger, *read_policy("0\n0 0\n", *tiger).policy,
                     {.objective = Objective::discounted(0.5), .episodes = 10, .steps = 3});
        QCOMPARE(listening.mean, -1.75);
        QCOMPARE(listening.standard_error, 0.0);
        const PolicyPtr opening = read_policy("1\n0 0\n", *tiger).policy;
        const SimulationSummary once =
            simulate(*tiger, *opening, {.episodes = 4000, .steps = 1, .threads = 1});
        VERIFY_NEAR(once.mean, -45.0, 3.0);
        VERIFY_NEAR(once.standard_error, 55.0 / std::sqrt(4000.0), 0.01);
        QCOMPARE(simulate(*tiger, *opening, {.episodes = 4000, .steps = 1, .threads = 2}).mean, once.mean);
    }

    void both_formats_are_read() {
        const ModelPtr tiger = model_named("tiger");
        for (const char* name : {"tiger.policy", "tiger.alpha"}) {
            const PolicyPtr policy = read_policy(fixture_text(name), *tiger).policy;
            QCOMPARE(policy->choose(uniform_belief(2)).value, 19.37);
            QCOMPARE(policy->choose(Belief::unit(0)).action, 2U);
        }
    }

    void a_policy_that_does_not_fit_is_refused() {
        const auto refusal = [](const std::string& text, const char* name) {
            const PolicyLoadResult loaded = read_policy(text, *model_named(name));
            return loaded.policy ? "accepted" : describe(loaded.diagnostics.front(), "p");
        };
        VERIFY_CONTAINS(refusal(fixture_text("tiger.policy"), "grid"),
                        "p:3:1: error: the policy is for 1 x 2 states, but the model has 36");
        VERIFY_CONTAINS(refusal(fixture_text("tiger.alpha"), "grid"),
                        "p:2:1: error: this vector has 2 values");
        VERIFY_CONTAINS(refusal("7\n1 2\n", "tiger"), "uses action 7, but the model has only 3");
        VERIFY_CONTAINS(refusal("0\n1 nan\n", "tiger"), "not a finite number");
        VERIFY_CONTAINS(refusal("", "tiger"), "no vectors");
        VERIFY_CONTAINS(refusal(fixture_text("tiger.policy").substr(0, 200), "tiger"), "not well formed");
    }

    void tigers_graph_has_five_beliefs_and_keeps_to_its_limits() {
        const ModelPtr tiger = model_named("tiger");
        const PolicyPtr policy = read_policy(fixture_text("tiger.alpha"), *tiger).policy;
        const PolicyGraph graph = trace_policy(*tiger, Objective::discounted(0.95), *policy, {});
        QCOMPARE(graph.nodes.size(), 5U);
        QCOMPARE(graph.edges.size(), 10U);
        VERIFY_CONTAINS(policy_dot(graph, *tiger), "n0 -> n1 [label=\"hear-left (0.5)\"]");
        QCOMPARE(trace_policy(*tiger, Objective::discounted(0.95), *policy, {1, 0.0, 60}).nodes.size(), 3U);
        QCOMPARE(trace_policy(*tiger, Objective::discounted(0.95), *policy, {6, 0.6, 60}).nodes.size(), 1U);
    }
};

BOUNDSCOPE_TEST(PolicyTest);

}  // namespace boundscope::test

#include "policy_test.moc"
