#include "core/formats/model_file.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class CassandraTest : public QObject {
    Q_OBJECT

    static inline const std::string head =
        "observations: x y values: rewards discount: 0.9 actions: go T1 states: a left\n";

private slots:
    void entries_rows_and_matrices_mean_the_same() {
        const ModelPtr by_matrix =
            model_from(head + "T: go .25 .75 1 0 T: T1 identity O: * uniform R: go : a 1 2 3 4");
        const ModelPtr by_row = model_from(head +
                                           "T: go : a 0.25 0.75 T: go : left 1 0 T: 1 : a 1 0 T: 1 : 1 0 +1 "
                                           "O: * : * 5e-1 .5 R: go : a : a 1 2 R: go : a : left 3 4");
        const ModelPtr by_entry =
            model_from(head +
                       "t:*:a:a 1\nT:*:left:left:1\nT:go:a:a 0.25 T:go:a:1 0.75 T:go:left:* 0 T:go:left:a 1\n"
                       "O:*:*:* 0.5 R:go:a:*:* 4 R:go:a:a:x 1 R:go:a:a:y 2 R:go:a:left:x : 3");
        QCOMPARE(by_matrix->reward(0, 0), 0.25 * 1.5 + 0.75 * 3.5);
        QCOMPARE(distance_between(*by_matrix, *by_row), 0.0);
        QCOMPARE(distance_between(*by_matrix, *by_entry), 0.0);
    }

    /// Against a dense table that is simply overwritten.
    void the_last_definition_wins() {
        for (std::uint64_t seed = 0; seed < 300; ++seed) {
            std::mt19937_64 random(seed);
            std::string text = "values: reward states: 3 actions: 3 observations: 1 O: * uniform\n";
            std::array<double, 27> expected{};
            for (int line = 0; line < 12; ++line) {
                const std::array<std::uint64_t, 3> fields{random() % 4, random() % 4, random() % 4};
                const double value = static_cast<double>(random() % 3) / 4;
                const auto word = [&](std::size_t i) {
                    return fields.at(i) == 3 ? "*" : std::to_string(fields.at(i));
                };
                text += fmt::format("T: {} : {} : {} {}\n", word(0), word(1), word(2), value);
                const auto matches = [&](std::size_t i, std::size_t index) {
                    return fields.at(i) == 3 || fields.at(i) == index;
                };
                for (std::size_t i = 0; i < 27; ++i) {
                    if (matches(0, i / 9) && matches(1, i / 3 % 3) && matches(2, i % 3))
                        expected.at(i) = value;
                }
            }
            const auto draft = read_model(text, {{}, {}, true}).draft;
            for (Index i = 0; i < 27; ++i) QCOMPARE(draft->transitions[i / 3].at(i % 3), expected.at(i));
        }
    }

    void signs_and_stars_are_tokens_of_their_own() {
        const auto reward = [](const std::string& lines) {
            return model_from(head + "T: *identity O: *uniform " + lines)->reward(0, 0);
        };
        for (const char* lines : {"R: go:a:*:* - 2.0", "R: go:a:*:*-2.0", "R: go:a:*:*- 2",
                                  "R: go:a:*:* : - 2", "R: go:a:*:* - # why\n 2", "R: go:a:*:0-4",
                                  "R: go:a:* - 1 - 3", "R: go:a:*-1.0-3e+0", "R: go:a -1e-1-3.9 + 7+7"})
            QVERIFY2(std::abs(reward(lines) + 2.0) < 1e-15, lines);
        QCOMPARE(reward("R: go:a:*:*2"), 2.0);
        QCOMPARE(reward("R: go:a:*:x+4"), 2.0);
    }

    void names_that_look_like_signs_stay_names() {
        const ModelPtr model = model_from(
            "states: 1 actions: 1 observations: + - 0-1 *2 T: 0 identity O: 0 uniform\n"
            "R: 0:0:0:+ 4 R: 0:0:0:- 8 R: 0:0:0:0-1 16 R: 0:0:0:*2 - 32");
        QCOMPARE(model->reward(0, 0), -1.0);
    }

    void every_form_of_start() {
        const auto start = [](const std::string& line) {
            return model_from(
                       line +
                       "\nstates: start-left b c actions: 1 observations: 1 T: 0 identity O: 0 uniform")
                ->mixed_start();
        };
        QVERIFY(start("") == uniform_belief(3));
        QVERIFY(start("START: Uniform") == uniform_belief(3));
        QVERIFY(start("start: start-left") == Belief::unit(0));
        QVERIFY(start("start: 2") == Belief::unit(2));
        QVERIFY(start("start: 0 1 0") == Belief::unit(1));
        for (const char* line :
             {"start: b c", "start include: b 2", "start exclude: start-left", "start: 0 .5 .5"}) {
            QVERIFY2(start(line) == (Belief{{1, 2}, {0.5, 0.5}}), line);
        }
    }

    void costs_are_negated_and_reset_is_the_start() {
        const ModelPtr machine = model_named("machine.pomdp");
        QCOMPARE(machine->reward(1, 0), -4.0);
        QCOMPARE(machine->transition(1, 2).at(0), 1.0);
    }

    void faults_have_their_place_and_cause_data() {
        QTest::addColumn<QString>("old");
        QTest::addColumn<QString>("replacement");
        QTest::addColumn<QString>("message");
        QTest::newRow("sum") << "0.8 0.2"
                             << "0.7 0.2"
                             << "m:10:1: error: the transition probabilities of action 'work' from state "
                                "'sound' sum to 0.9, not 1";
        QTest::newRow("negative")
            << "0.8 0.2"
            << "1.2 -0.2"
            << "m:10:1: error: the transition probabilities of action 'work' from state 'sound' include -0.2";
        QTest::newRow("nan") << "0.9 0.1"
                             << "nan 0.1"
                             << "action 'inspect' on reaching state 'sound' include nan";
        QTest::newRow("infinite reward") << "* 4"
                                         << "* 1e999"
                                         << "m:20:24: error: '1e999' is not a finite number";
        QTest::newRow("nearly 1") << "0.8 0.2"
                                  << "0.795 0.2"
                                  << "m:10:1: warning: the transition probabilities of action 'work' from "
                                     "state 'sound' sum to 0.995";
        QTest::newRow("decimal comma")
            << "0.8 0.2"
            << "0,8 0,2"
            << "m:10:1: error: '0,8' is not a number. It has a decimal comma: write 0.8.";
        QTest::newRow("keyword") << "actions:"
                                 << "actoins:"
                                 << "m:5:1: error: unknown keyword 'actoins'. Did you mean 'actions'?";
        QTest::newRow("name") << "R: work : worn"
                              << "R: work : warn"
                              << "m:20:11: error: unknown state 'warn'. Did you mean 'worn'?";
        QTest::newRow("index") << "R: work : worn"
                               << "R: work : 2"
                               << "They are numbered from 0 to 1.";
        QTest::newRow("dialect") << "start: sound"
                                 << "goals: worn"
                                 << "m:7:1: error: unknown keyword 'goals'. It belongs to another dialect";
        QTest::newRow("too few") << "0   1"
                                 << "1"
                                 << "m:9:1: error: this T matrix needs 4 numbers (2 rows of 2), but has 3";
        QTest::newRow("too many") << "* 4"
                                  << "* 4 5"
                                  << "this R entry needs 1 number, but has 2";
        QTest::newRow("twice") << "sound worn"
                               << "sound sound"
                               << "the state 'sound' is declared twice";
        QTest::newRow("discount 1") << "discount: 0.9"
                                    << "discount: 1"
                                    << "m:2:11: warning: the discount is 1";
        QTest::newRow("discount 2") << "discount: 0.9"
                                    << "discount: 2"
                                    << "m:2:11: error: the discount is 2";
        QTest::newRow("values") << "values: cost"
                                << "values: cots"
                                << "'values' must be 'reward' or 'cost'";
        QTest::newRow("missing row") << "T: inspect identity"
                                     << ""
                                     << "action 'inspect' from state 'sound' sum to 0";
        QTest::newRow("huge") << "states: sound worn"
                              << "states: 2000000000"
                              << "m:4:1: error: 2,000,000,000 states are too many";
    }
    void faults_have_their_place_and_cause() {
        QFETCH(QString, old);
        QFETCH(QString, replacement);
        QFETCH(QString, message);
        const LoadResult loaded =
            read_model(replaced(fixture_text("machine.pomdp"), old.toStdString(), replacement.toStdString()));
        VERIFY_CONTAINS(describe(loaded.diagnostics.at(0), "m"), message.toStdString());
        QCOMPARE(loaded.model != nullptr, message.contains("warning"));
    }

    void several_errors_come_earliest_first() {
        const LoadResult loaded = read_model(head + "R: go : b : * : * 1\nT: og identity\nO: go unifrom");
        QCOMPARE(loaded.diagnostics.size(), 3U);
        QVERIFY(std::ranges::is_sorted(loaded.diagnostics, {}, &Diagnostic::line));
    }

    void wildcards_stay_sparse_and_dense_giants_are_refused() {
        const ModelPtr model = model_from(
            "states: 200000 actions: 2 observations: 1 T: * : * : * 0 T: * identity O: * uniform R: * : * : "
            "* : * 1");
        QCOMPARE(model->parts().transitions.entry_count(), 400'000U);
        const LoadResult dense =
            read_model("states: 1000000 actions: 1 observations: 1\nT: * uniform O: * uniform");
        VERIFY_CONTAINS(describe(dense.diagnostics.at(0), "m"), "m:2:6: error: the transitions would have");
    }

    void loading_reports_progress_and_can_be_cancelled() {
        std::stop_source stop;
        const LoadResult loaded =
            read_model("states: 100000 actions: 1 observations: 1 T: * identity O: * uniform",
                       {stop.get_token(), [&](double) { stop.request_stop(); }, false});
        QVERIFY(stop.stop_requested() && !loaded.model && loaded.diagnostics.empty());
    }
};

BOUNDSCOPE_TEST(CassandraTest);

}  // namespace boundscope::test

#include "cassandra_test.moc"
