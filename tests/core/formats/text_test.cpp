#include "core/formats/belief_text.hpp"
#include "core/formats/text/csv.hpp"
#include "core/formats/text/escape.hpp"
#include "core/formats/text/text_table.hpp"
#include "core/support/numbers.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class TextTest : public QObject {
    Q_OBJECT

private slots:
    void bounds_are_rounded_outward() {
        QCOMPARE(rounded_text(19.37131, 5, Rounding::Up), "19.372");
        QCOMPARE(rounded_text(19.37139, 5, Rounding::Down), "19.371");
        QCOMPARE(rounded_text(-1.74901, 4, Rounding::Down), "-1.75");
        QCOMPARE(rounded_text(-1.74909, 4, Rounding::Up), "-1.749");
        // As doubles, 0.76 is a little more than that, and 0.3 a little less.
        QCOMPARE(rounded_text(0.76, 6, Rounding::Up), "0.760001");
        QCOMPARE(rounded_text(0.76, 6, Rounding::Down), "0.76");
        QCOMPARE(rounded_text(-0.3, 6, Rounding::Up), "-0.299999");
        QCOMPARE(rounded_text(0.5, 6, Rounding::Up), "0.5");
        QCOMPARE(rounded_text(std::nextafter(1000.0, 0.0), 3, Rounding::Up), "1e+03");
        QCOMPARE(rounded_text(std::nextafter(1000.0, 0.0), 3, Rounding::Down), "999");
        QCOMPARE(rounded_text(0x1p-1074, 2, Rounding::Down), "49e-325");
    }

    void names_stay_text() {
        const std::vector<std::string> fields{"=1+1", "-1.5", "-x", "a,\"b\"\nc", "'quoted", ""};
        QCOMPARE(csv_line(fields), "'=1+1,-1.5,'-x,\"a,\"\"b\"\"\nc\",''quoted,\n");
        QCOMPARE(parse_csv(csv_line(fields)).at(0).fields, fields);
        QCOMPARE(shell_quoted("it's $HOME"), "'it'\\''s $HOME'");
        QCOMPARE(dot_quoted("a\"\\N"), "\"a\\\"\\\\N\"");
        const TextTable table{{"name", "x"}, {{{"a_b&50%|"}, {"1", true}}}};
        VERIFY_CONTAINS(format_table(table, TableFormat::Latex),
                        "a\\_b\\&50\\%\\textbar{} & \\textbf{1} \\\\");
        VERIFY_CONTAINS(format_table(table, TableFormat::Markdown), "| a\\_b\\&50%\\| | **1** |");
    }

    void typed_beliefs_are_checked() {
        const Names states({"left", "right", "gone"});
        for (const char* text : {"0.25 0.75 0", "0.25, 0.75, 0", "left: 0.25, right: 0.75",
                                 "right=0.75 left=.25", "left 0.25 right 0.75"}) {
            QVERIFY2(parse_belief(text, states).belief == (Belief{{0, 1}, {0.25, 0.75}}), text);
        }
        QVERIFY(parse_belief("gone", states).belief == Belief::unit(2));
        VERIFY_CONTAINS(parse_belief("0.5 0.4 0", states).problem, "sum to 0.9");
        VERIFY_CONTAINS(parse_belief("0.5 0.5", states).problem, "there are 3 states");
        VERIFY_CONTAINS(parse_belief("0,5 0,5 0", states).problem, "decimal point");
        VERIFY_CONTAINS(parse_belief("1.5 -0.5 0", states).problem, "not a probability");
        VERIFY_CONTAINS(parse_belief("rigt: 1", states).problem, "Did you mean 'right'?");
    }

    void names_with_separators_can_be_typed() {
        const Names states({"a;b", "a", "x=[1]", "c,", "two words"});
        for (Index state = 0; state < states.size(); ++state)
            QVERIFY2(parse_belief(states[state], states).belief == Belief::unit(state),
                     states[state].c_str());
        QVERIFY(parse_belief("a;b: 0.5; a=0.25, x=[1]=0.25", states).belief ==
                (Belief{{0, 1, 2}, {0.5, 0.25, 0.25}}));
        const Belief belief{{0, 2, 3, 4}, {0.25, 0.125, 0.125, 0.5}};
        QVERIFY(parse_belief(summarise_belief(belief, states, 4), states).belief == belief);
        QVERIFY(parse_belief("[0;1;0;0;0]", states).belief == Belief::unit(1));
    }
};

BOUNDSCOPE_TEST(TextTest);

}  // namespace boundscope::test

#include "text_test.moc"
