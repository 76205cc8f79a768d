#include <QRegularExpression>
#include <sstream>

#include "core/formats/model_file.hpp"
#include "core/formats/policy/policy_file.hpp"
#include "core/formats/text/words.hpp"
#include "core/saved/trace.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

/// What other tools need of the files that Boundscope writes, and what it makes of theirs.
class PeersTest : public QObject {
    Q_OBJECT

    static std::string text_of(const Pomdp& model, std::string_view key) {
        std::ostringstream text;
        write_model(model, *model_formats().of_key(key), {}, text);
        return text.str();
    }

    static std::string text_of(const Policy& policy, const Pomdp& model, std::string_view key) {
        std::ostringstream text;
        policy_formats().of_key(key)->write(policy, model, "m", text);
        return text.str();
    }

    static Policy policy_of(Index state_count, std::vector<Index> states, const std::vector<double>& values) {
        return {state_count,
                -100.0,
                {{std::move(states), {{2, std::make_shared<const std::vector<double>>(values)}}}}};
    }

    static std::string policy_refusal(std::string_view text) {
        const PolicyLoadResult loaded = read_policy(text, *model_named("guessing"));
        return loaded.policy ? "accepted" : describe(loaded.diagnostics.front(), "p");
    }

private slots:
    /// R's pomdp and POMDPFiles.jl take each list from one line, and the latter finds tables by "T :".
    void lists_are_not_wrapped() {
        PomdpParts parts = random_model(3, {.states = 100})->parts();
        std::vector<std::string> names(100);
        for (Index i = 0; i < 100; ++i) names[i] = fmt::format("ROOM-{}-LEFT", i);
        parts.states = Names(names);
        const std::string text = text_of(Pomdp(parts), "cassandra");
        std::string_view states = std::string_view(text).substr(text.find("states:") + 7);
        std::string_view start = std::string_view(text).substr(text.find("start:") + 6);
        QCOMPARE(split_words(take_line(states)).size(), 100U);
        QCOMPARE(split_words(take_line(start)).size(), 100U);
        QCOMPARE(text.find("T :"), std::string::npos);
    }

    void numbers_have_no_exponent_and_lose_nothing() {
        const QRegularExpression exponent("[0-9.][eE]");
        PomdpParts parts = model_named("tiger")->parts();
        parts.rewards = {1e-7, -1e12, 5e-324, 1.7e308, 3e9, 1.0 / 3e20};
        const std::string text = text_of(Pomdp(parts), "cassandra");
        QVERIFY(!QString::fromStdString(text).contains(exponent));
        QVERIFY(model_from(text)->parts().rewards == parts.rewards);
        VERIFY_CONTAINS(text, " 3000000000.0\n");  // without the point, APPL and pomdp-solve overflow an int
        QCOMPARE(text_of(policy_of(2, {0, 1}, {1e-7, -1e21}), Pomdp(parts), "alpha"),
                 "2\n0.0000001 -1000000000000000000000.0 \n\n");
    }

    void fully_observed_variables_and_their_names_survive() {
        const std::string one_start = replaced(fixture_text("rover.pomdpx"), "0.25 <!-- far --> 0.75", "1 0");
        const std::string named = replaced(replaced(one_start, "good bad", "très_bon us&amp;é"),
                                           "<NumValues>2</NumValues>", "<ValueEnum>s0 s1</ValueEnum>");
        const std::string all_seen = replaced(one_start, "\"rock_1\"", "\"rock_1\" fullyObs='true'");
        for (const std::string& text : {one_start, named, all_seen}) {
            const ModelPtr model = model_from(text);
            const ModelPtr again = model_from(text_of(*model, "pomdpx"));
            QCOMPARE(again->parts().visible_count, model->parts().visible_count);
            QVERIFY(again->states() == model->states() && again->observations() == model->observations());
            VERIFY_AT_MOST(distance_between(*model, *again), 1e-15);
            const ModelPtr by_cassandra =
                model_from(text_of(*model_from(text_of(*model, "cassandra")), "pomdpx"));
            QCOMPARE(by_cassandra->parts().visible_count, model->parts().visible_count);
        }
    }

    void hidden_values_that_follow_visible_ones_survive() {
        for (std::uint64_t seed = 0; seed < 20; ++seed) {
            PomdpParts parts = random_model(seed, {.states = 6, .actions = 2, .observations = 3})->parts();
            parts.visible_count = 3;
            parts.start = {{1.0, Belief::unit(1)}};
            parts.emissions = {};
            for (Index row = 0; row < 12; ++row) parts.emissions.append_row(Belief::unit(row % 6 / 2));
            const ModelPtr again = model_from(text_of(Pomdp(parts), "pomdpx"));
            QCOMPARE(again->parts().visible_count, 3U);
            VERIFY_AT_MOST(distance_between(Pomdp(parts), *again), 1e-15);
        }
    }

    /// APPL splits vectors by the fully observed variables of a POMDPX file, and by nothing else.
    void a_policy_has_the_shape_that_appl_gives_the_model() {
        const ModelPtr factored = model_named("rover.pomdpx");
        const ModelPtr flat = model_from(text_of(*factored, "cassandra"));
        const Policy early = policy_of(4, {0, 1, 2, 3}, {1, 2, 3, 4});
        const Policy partial = policy_of(4, {1}, {7});
        VERIFY_CONTAINS(text_of(early, *factored, "appl"), R"(vectorLength="2" numObsValue="2" numVectors="2">
<Vector action="2" obsValue="0">1 2 </Vector>
<Vector action="2" obsValue="1">3 4 </Vector>)");
        VERIFY_CONTAINS(text_of(partial, *factored, "appl"), R"(obsValue="0">-100 7 </Vector>
<Vector action="0" obsValue="1">-100 -100 </Vector>)");
        VERIFY_CONTAINS(text_of(partial, *flat, "appl"), R"(vectorLength="4" numObsValue="1" numVectors="1">
<Vector action="2" obsValue="0">-100 7 -100 -100 </Vector>)");
        for (const ModelPtr& model : {factored, flat})
            QCOMPARE(
                read_policy(text_of(early, *factored, "appl"), *model).policy->choose(Belief::unit(3)).value,
                4.0);
    }

    void an_alpha_file_may_have_comments() {
        const PolicyPtr policy =
            read_policy("# 2 vectors\n\n1 # left\n # its values\n1 2 # two\n2 5 0\n#", *model_named("tiger"))
                .policy;
        QCOMPARE(policy->vector_count(), 2U);
        QCOMPARE(policy->choose(Belief::unit(1)).action, 1U);
        QCOMPARE(policy->choose(Belief::unit(0)).value, 5.0);
        VERIFY_CONTAINS(policy_refusal("0\n1 2 3\n1\n# cut short"), "this vector has 0 values");
    }

    void other_policies_are_refused_by_name() {
        VERIFY_CONTAINS(
            policy_refusal("# Planes.\n{\n  policyType => \"MaxPlanesLowerBound\",\n  numPlanes => 1"),
            "this is a ZMDP policy");
    }

    void a_log_of_appl_is_turned_into_costs() {
        const auto log = [](std::string_view file, std::string_view bounds) {
            return fmt::format(
                "  input file   : {}\n Time |#Trial |#Backup |LBound |UBound\n 0.5 2 51 {} 1 7 16\n", file,
                bounds);
        };
        const ModelPtr machine = model_named("machine.pomdp");
        QVERIFY(import_curves(log("m.pomdpx", "-12 -11"), *machine).at(0).curve.at(0).interval ==
                (Interval{11.0, 12.0}));
        QVERIFY_THROWS_EXCEPTION(FileError, import_curves(log("m.pomdp", "49 50"), *machine));
        QVERIFY_THROWS_EXCEPTION(FileError, import_curves(log("m.pomdp", "0 50"), *machine));
        const ModelPtr mixed = model_from(replaced(fixture_text("machine.pomdp"), "* 1", "* -1"));
        QVERIFY(import_curves(log("m.pomdpx", "9 10"), *mixed).at(0).curve.at(0).interval ==
                (Interval{-10.0, -9.0}));
        QVERIFY_THROWS_EXCEPTION(FileError, import_curves(log("m.pomdp", "49 50"), *mixed));
    }

    void a_newer_trace_is_refused() {
        const std::string newer = replaced(fixture_text("trace-1.csv"), ",1\n", ",2\n");
        QVERIFY_THROWS_EXCEPTION(FileError, import_curves(newer, *model_named("tiger")));
    }
};

BOUNDSCOPE_TEST(PeersTest);

}  // namespace boundscope::test

#include "peers_test.moc"
