#include "core/formats/model_file.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class PomdpxTest : public QObject {
    Q_OBJECT

    static std::string first_error(const std::string& text) {
        const LoadResult loaded = read_model(text);
        return loaded.model ? "accepted" : describe(loaded.diagnostics.at(0), "m");
    }

    /// One hidden variable of three values, which is drawn anew with these chances; a fair sensor; and a
    /// reward function for each pair of parents and table.
    static double reward_of(std::string_view chances,
                            const std::vector<std::pair<std::string, std::string>>& functions) {
        const auto table = [](std::string_view tag, std::string_view name, std::string_view parents,
                              std::string_view numbers) {
            return fmt::format(
                "<{0}><Var>{1}</Var><Parent>{2}</Parent><Parameter><Entry><Instance>-</Instance>"
                "<{3}>{4}</{3}></Entry></Parameter></{0}>",
                tag, name, parents, tag == "Func" ? "ValueTable" : "ProbTable", numbers);
        };
        std::string rewards;
        for (const auto& [parent, numbers] : functions) rewards += table("Func", "r", parent, numbers);
        return model_from(fmt::format(R"(<pomdpx><Variable>
            <StateVar vnamePrev="s" vnameCurr="n"><NumValues>3</NumValues></StateVar>
            <ObsVar vname="o"><NumValues>3</NumValues></ObsVar>
            <ActionVar vname="a"><NumValues>1</NumValues></ActionVar><RewardVar vname="r"/></Variable>
            <InitialStateBelief>{}</InitialStateBelief><StateTransitionFunction>{}</StateTransitionFunction>
            <ObsFunction>{}</ObsFunction><RewardFunction>{}</RewardFunction></pomdpx>)",
                                      table("CondProb", "s", "null", "uniform"),
                                      table("CondProb", "n", "null", chances),
                                      table("CondProb", "o", "null", "uniform"), rewards))
            ->reward(0, 0);
    }

private slots:
    void rewards_keep_their_digits_beside_penalties() {
        for (const std::string huge : {"1e12", "7e15", "1e300"}) {
            const std::string gain = fmt::format("{0} {0} {0}", huge);
            const std::string penalty = fmt::format("-{0} -{0} -{0}", huge);
            for (const char* chances : {"0.1 0.2 0.7", "uniform", "0.3333 0.3333 0.3333", "1e-30 1 1e-17"}) {
                for (const char* first : {"s", "n", "o"}) {
                    for (const char* second : {"s", "n", "o"})
                        QVERIFY(reward_of(chances,
                                          {{first, penalty}, {"n", "0.1 0.1 0.1"}, {second, gain}}) == 0.1);
                }
            }
            QVERIFY(reward_of("0.25 0.5 0.25", {{"n", fmt::format("-{0} 0.1 {0}", huge)}}) == 0.05);
            QVERIFY(reward_of("0 0.5 0.5", {{"n", fmt::format("-{} 0.1 0.1", huge)}}) == 0.1);
        }
        VERIFY_NEAR(reward_of("1e-13 0.5 0.5", {{"n", "-1e12 0.3 0.3"}}), 0.2, 1e-13);
    }

    void only_a_model_that_is_all_observed_may_omit_its_start() {
        const std::string rover = fixture_text("rover.pomdpx");
        const std::string no_start = rover.substr(0, rover.find("<InitialStateBelief>")) +
                                     rover.substr(rover.find("<StateTransitionFunction>"));
        VERIFY_CONTAINS(first_error(no_start), "has no <CondProb> in <InitialStateBelief>");
        const LoadResult loaded = read_model(replaced(no_start, "\"rock_1\"", "\"rock_1\" fullyObs='true'"));
        QVERIFY(loaded.model->mixed_start() == uniform_belief(4));
        QCOMPARE(loaded.model->start().size(), 4U);
        VERIFY_CONTAINS(describe(loaded.diagnostics.at(0), "m"), "warning: there is no <InitialStateBelief>");
    }

    void several_action_and_observation_variables_combine() {
        std::string text = replaced(fixture_text("rover.pomdpx"), "<RewardVar", R"(
            <ActionVar vname="lamp"><ValueEnum>off on</ValueEnum></ActionVar>
            <ObsVar vname="glare"><ValueEnum>no yes</ValueEnum></ObsVar><RewardVar)");
        text = replaced(text, "</ObsFunction>",
                        R"(<CondProb><Var>glare</Var><Parent>lamp</Parent><Parameter><Entry>
            <Instance>- -</Instance><ProbTable>1 0 0.5 0.5</ProbTable></Entry></Parameter></CondProb></ObsFunction>)");
        const ModelPtr model = model_from(text);
        QCOMPARE(model->actions()[3], "check_on");
        QCOMPARE(model->observations()[1], "s0_high_yes");
        QCOMPARE(model->emission(3, 0).at(1), 0.8 * 0.5);
        QCOMPARE(model->emission(2, 0).at(0), 0.8);
    }

    void tables_flatten_to_the_model_by_hand() {
        const ModelPtr rover = model_named("rover.pomdpx");
        QCOMPARE(rover->states()[1], "s0_bad");
        QCOMPARE(rover->observations()[2], "s1_high");
        QCOMPARE(rover->start().size(), 2U);
        QCOMPARE(rover->start()[1].weight, 0.75);
        QVERIFY(rover->start()[1].belief == (Belief{{2, 3}, {0.5, 0.5}}));
        QCOMPARE(rover->transition(1, 0).at(3), 1.0);
        QCOMPARE(rover->transition(2, 2).at(3), 0.5);
        QCOMPARE(rover->emission(1, 2).at(2), 0.8);
        QCOMPARE(rover->reward(2, 1), -0.8);
        QCOMPARE(rover->reward(3, 2), -10.0);
    }

    void diagrams_give_the_same_model() {
        VERIFY_AT_MOST(distance_between(*model_named("rover.pomdpx"), *model_named("rover-diagrams.pomdpx")),
                       1e-15);
    }

    /// Guessing a fully observed coin earns 1 at once. Were it seen only after the first action, 0.5 at
    /// first.
    void fully_observed_variables_are_seen_before_the_first_action() {
        const ModelPtr coin = model_from(R"(<pomdpx><Discount>0.5</Discount><Variable>
            <StateVar vnamePrev="c" vnameCurr="n" fullyObs="true"><NumValues>2</NumValues></StateVar>
            <ActionVar vname="a"><NumValues>2</NumValues></ActionVar><RewardVar vname="r"/></Variable>
            <InitialStateBelief><CondProb><Var>c</Var><Parent>null</Parent><Parameter>
              <Entry><Instance>-</Instance><ProbTable>uniform</ProbTable></Entry></Parameter></CondProb></InitialStateBelief>
            <StateTransitionFunction><CondProb><Var>n</Var><Parent>c</Parent><Parameter>
              <Entry><Instance>- -</Instance><ProbTable>identity</ProbTable></Entry></Parameter></CondProb></StateTransitionFunction>
            <RewardFunction><Func><Var>r</Var><Parent>a c</Parent><Parameter>
              <Entry><Instance>- -</Instance><ValueTable>1 0 0 1</ValueTable></Entry></Parameter></Func></RewardFunction></pomdpx>)");
        VERIFY_NEAR(*Run(coin, {.solver = SolverKind::Sarsop}).execute().interval.lower, 2.0, 1e-6);
    }

    void faults_have_their_place_and_cause_data() {
        QTest::addColumn<QString>("old");
        QTest::addColumn<QString>("replacement");
        QTest::addColumn<QString>("message");
        QTest::newRow("sum")
            << "0.8 0.2 0.2"
            << "0.7 0.2 0.2"
            << "m:32:5: error: the probabilities of 'sensor' given act = check, rock_1 = good sum to 0.9";
        QTest::newRow("value") << "check - -"
                               << "chek - -"
                               << "m:32:22: error: 'chek' is not a value of 'act'. Did you mean 'check'?";
        QTest::newRow("variable") << "act rock_1"
                                  << "act rok_1"
                                  << "unknown variable 'rok_1'. Did you mean 'rock_1'?";
        QTest::newRow("side") << "act rock_1"
                              << "act rock_0"
                              << "'rock_0' is a vnamePrev, which cannot be a <Parent> in <ObsFunction>";
        QTest::newRow("count") << "10 -10"
                               << "10"
                               << "the table has 1 number, but its <Instance> calls for 2";
        QTest::newRow("fields") << "sample s1 -"
                                << "sample -"
                                << "the <Instance> has 2 values, but needs 3";
        QTest::newRow("attribute") << "fullyObs"
                                   << "fullyobs"
                                   << "has no attribute 'fullyobs'. Did you mean 'fullyObs'?";
        QTest::newRow("element") << "<NumValues>2</NumValues>"
                                 << "<NumValue>2</NumValue>"
                                 << "Did you mean 'NumValues'?";
        QTest::newRow("malformed") << "</Variable>"
                                   << "</Variable"
                                   << "the XML is not well formed";
        QTest::newRow("infinity") << "10 -10"
                                  << "10 -Inf"
                                  << "'-Inf' is not a finite number. To forbid an action, give it a large";
        QTest::newRow("transposed") << "0.8 0.2 0.2 0.8"
                                    << "0.8 0.3 0.2 0.7"
                                    << "The matrix looks transposed";
        QTest::newRow("semicolon") << "good bad"
                                   << "good;bad"
                                   << "m:7:62: warning: 'good;bad' is read as one name";
        QTest::newRow("comma") << "0.9<"
                               << "0,9<"
                               << "m:5:11: error: '0,9' is not a number. It has a decimal comma";
    }
    void faults_have_their_place_and_cause() {
        QFETCH(QString, old);
        QFETCH(QString, replacement);
        QFETCH(QString, message);
        VERIFY_CONTAINS(
            first_error(replaced(fixture_text("rover.pomdpx"), old.toStdString(), replacement.toStdString())),
            message.toStdString());
    }

    void what_is_past_the_limits_is_refused() {
        std::string variables;
        std::string nested;
        for (int i = 0; i < 40; ++i)
            variables += fmt::format(
                "<StateVar vnamePrev='p{0}' vnameCurr='c{0}'><NumValues>2</NumValues></StateVar>", i);
        for (int i = 0; i < 300; ++i) nested = fmt::format("<a>{}</a>", nested);
        VERIFY_CONTAINS(
            first_error(replaced(fixture_text("rover.pomdpx"), "<ActionVar", variables + "<ActionVar")),
            "the limit is 5,000,000");
        VERIFY_CONTAINS(first_error("<pomdpx>" + nested + "</pomdpx>"), "nested more than 200 deep");
        const std::string circular = replaced(fixture_text("rover-diagrams.pomdpx"),
                                              R"("stay"><SubDAG type="persistent" var="cell_1"/>)",
                                              R"("stay"><SubDAG type="template" idref="stay"/>)");
        VERIFY_CONTAINS(first_error(circular), "refers to itself");
    }
};

BOUNDSCOPE_TEST(PomdpxTest);

}  // namespace boundscope::test

#include "pomdpx_test.moc"
