#include <QTemporaryDir>
#include <sstream>

#include "core/controllers/evaluate.hpp"
#include "core/formats/dot.hpp"
#include "core/formats/policy/controller_text.hpp"
#include "core/formats/policy/policy_file.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class ControllerFilesTest : public QObject {
    Q_OBJECT

    static std::string written(const Policy& policy, const Pomdp& model, std::string_view key) {
        std::ostringstream text;
        policy_formats().of_key(key)->write(policy, model, "tiger", text);
        return text.str();
    }
    static std::string refusal(const std::string& text, const Pomdp& model) {
        const PolicyLoadResult loaded = read_policy(text, model);
        return loaded.policy ? "accepted" : describe(loaded.diagnostics.front(), "p");
    }

    ModelPtr tiger_ = model_named("tiger");
    std::string json_ = fixture_text("tiger-1.controller.json");

private slots:
    void version_1_is_read_and_written() {
        const PolicyPtr controller = read_policy(json_, *tiger_).policy;
        QCOMPARE(written(*controller, *tiger_, "json"), json_);
        QCOMPARE(written(*controller, *tiger_, "pg"), "0 0  1 2\n1 0  3 0\n2 0  0 4\n3 2  0 0\n4 1  0 0\n");
        VERIFY_CONTAINS(controller_dot(*controller, *tiger_), "n3 -> n0 [label=\"always\"]");
    }

    void a_graph_from_elsewhere_starts_at_its_best_node_and_is_written_with_that_first() {
        const PolicyPtr graph =
            read_policy("0 1  2 2\n1 0  2 0\n4 2  2 2\n2 0  3 1\n3 0  4 2\n", *tiger_).policy;
        Budget budget;
        const ValuedController valued =
            evaluate_controller(*tiger_, Objective::discounted(0.95), *graph, budget);
        QCOMPARE(valued.policy->starts(), std::vector<Index>{2});
        VERIFY_NEAR(valued.value, 19.371368, 1e-6);
        QCOMPARE(written(*valued.policy, *tiger_, "pg"),
                 "0 0  3 1\n1 0  0 2\n2 1  0 0\n3 0  4 0\n4 2  0 0\n");
    }

    /// On this model a graph's line has as many numbers as an action and its vector.
    void a_graph_is_never_taken_for_vectors() {
        const ModelPtr model =
            model_from("discount: 0.5 states: 3 actions: 2 observations: 2 T: * identity O: * uniform");
        for (const char* graph : {"0 1  1 0\n1 1  X 0\n", "1 1  1 0\n0 1  - 0\n"})
            QVERIFY(read_policy(graph, *model).policy->is_controller());
        VERIFY_CONTAINS(refusal("0 1  1 0\n1 1  0 0.5\n", *model), "p:2:8: error: expected a node");
        VERIFY_CONTAINS(refusal("0 1  1 0\n0 1  0 0\n", *model), "node 0 is given twice");
        VERIFY_CONTAINS(refusal("0 1  0 0 0\n", *model), "has 5 fields");
        VERIFY_CONTAINS(refusal("0 2  0 0\n", *model), "uses action 2");
        const QTemporaryDir folder;
        const std::string path = folder.filePath("damaged.pg").toStdString();
        write_atomically(path, "0 1  1 0.5\n1 1  0 0\n");
        QVERIFY(!load_policy(path, *model).policy);
    }

    void faulty_json_is_refused_with_its_cause() {
        for (const auto& [old, wrong, cause] :
             {std::tuple("\"version\": 1", "\"version\": 2", "another version"),
              {"open-left", "open-up", "node 4: the model has no action 'open-up'"},
              {"\"hear-right\": 4", "\"hear-right\": 5", "node 2: it must lead to nodes from 0 to 4"},
              {"\"hear-right\": 4", "\"roar\": 4", "no observation 'roar'"},
              {"\"hear-right\": 4", "\"hear-left\": 4", "'hear-left' is given twice"},
              {"\"next\"", "\"nxet\"", "node 0: it needs 'next'"},
              {"\"node\": 3", "\"node\": 7", "node 3: its 'node'"},
              {"[0]", "[-1]", "must lead to nodes"},
              {"[0],", "[0]", "p:6:"},
              {"boundscope-controller", "other", "not a controller"}})
            VERIFY_CONTAINS(refusal(replaced(json_, old, wrong), *tiger_), cause);
    }

    void a_format_that_cannot_hold_the_policy_is_refused() {
        QCOMPARE(policy_format_for(PolicyShape::Controller, "out").key, "json");
        QCOMPARE(policy_format_for(PolicyShape::Controller, "out.dot").key, "dot");
        QCOMPARE(policy_format_for(PolicyShape::Vectors, "out.json").key, "appl");
        QCOMPARE(policy_format_for(PolicyShape::VectorsBySteps, "out.alpha").key, "steps");
        for (const char* name : {"out.policy", "out.alpha", "out.steps"})
            QVERIFY_THROWS_EXCEPTION(FileError, policy_format_for(PolicyShape::Controller, name));
        QVERIFY_THROWS_EXCEPTION(FileError, policy_format_for(PolicyShape::Vectors, "out.pg"));
    }

    void every_format_of_vectors_keeps_the_lack_of_a_guarantee() {
        const PolicyPtr policy = read_policy(fixture_text("tiger.alpha"), *tiger_).policy;
        for (const char* key : {"appl", "alpha", "steps"}) {
            QVERIFY(read_policy(written(*policy, *tiger_, key), *tiger_).policy->has_guarantee());
            QVERIFY(!read_policy(written(policy->without_guarantee(), *tiger_, key), *tiger_)
                         .policy->has_guarantee());
        }
    }

    void an_action_that_is_not_offered_is_written_as_the_one_that_is_taken() {
        PomdpParts parts =
            model_from(
                "discount: 0.5 states: door hall actions: walk knock observations: door hall start: door\n"
                "T: * : * : hall 1 O: * : door : door 1 O: * : hall : hall 1")
                ->parts();
        parts.unavailable = {false, false, false, true};
        const Pomdp model(parts);
        const PolicyPtr two = read_policy("0 1  X 1\n1 1  X 1\n", model).policy;
        QCOMPARE(written(*two, model, "pg"), "0 1  X 1\n1 0  X 1\n");
        QVERIFY(policy_formats().of_key("pg")->losses(*two, model).empty());
        const PolicyPtr one = read_policy("0 1  X 0\n", model).policy;
        VERIFY_CONTAINS(written(*one, model, "json"), R"("action": "knock", "instead": {"hall": "walk"})");
        QCOMPARE(controller_table(*one, model).rows[0][1].text, "knock (or walk, where not offered)");
        QCOMPARE(policy_formats().of_key("pg")->losses(*one, model).size(), 1U);
    }

    void links_to_one_node_share_a_label() {
        const ModelPtr model =
            model_from("discount: 0.5 states: 1 actions: 1 observations: 10 T: * identity O: * uniform");
        const PolicyPtr graph =
            read_policy("0 0  1 1 1 0 0 1 0 0 0 0\n1 0  0 0 0 0 0 0 0 0 0 0\n", *model).policy;
        QCOMPARE(controller_table(*graph, *model).rows[0][2].text, "0-2, 5 → 1;  otherwise → 0");
        PomdpParts parts = tiger_->parts();
        parts.observations = Names({"x=1,y=2,z=3", "x=1,y=4,z=5"});
        QCOMPARE(controller_table(*read_policy(json_, *tiger_).policy, Pomdp(parts)).rows[0][2].text,
                 "y=2 & z=3 → 1;  y=4 & z=5 → 2");
    }
};

BOUNDSCOPE_TEST(ControllerFilesTest);

}  // namespace boundscope::test

#include "controller_files_test.moc"
