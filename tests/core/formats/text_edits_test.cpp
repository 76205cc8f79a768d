#include "core/formats/cassandra/text_edits.hpp"
#include "core/formats/model_file.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class TextEditsTest : public QObject {
    Q_OBJECT

    using Dimension = cassandra::Dimension;
    using Table = cassandra::Table;
    const std::string machine_ = fixture_text("machine.pomdp");

private slots:
    void a_number_is_changed_where_it_stands() {
        QCOMPARE(cassandra::with_cells(
                     machine_, {{Table::Transitions, 0, 0, 0, 0.7}, {Table::Transitions, 0, 0, 1, 0.3}}),
                 replaced(machine_, "0.8 0.2  #", "0.7 0.3  #"));
        QCOMPARE(cassandra::with_cells(machine_, {{Table::Rewards, 0, 1, 0, 6}}),
                 replaced(machine_, "* 4", "* 6"));
        QCOMPARE(cassandra::with_discount(machine_, 0.5),
                 replaced(machine_, "discount: 0.9", "discount: 0.5"));
        QCOMPARE(cassandra::with_cells(machine_, {{Table::Start, 0, 0, 1, 0.5}}),
                 replaced(machine_, "start: sound", "start: 1 0.5"));
    }

    void values_with_signs_apart_or_touching_are_changed_whole() {
        for (const char* spelling : {"* - 4", "*-4"}) {
            const std::string text = replaced(machine_, "* 4", spelling);
            QCOMPARE(cassandra::with_cells(text, {{Table::Rewards, 0, 1, 0, 6}}),
                     replaced(machine_, "* 4", "* 6"));
        }
        const std::string matrix = machine_ + "R: work : sound\n- 1-1\n- 3 - 3\n";
        const ModelPtr widened =
            model_from(cassandra::with_item_added(matrix, Dimension::Observation, "loud"));
        VERIFY_NEAR(widened->reward(0, 0), 0.8 * 1 + 0.2 * 3, 1e-15);
    }

    void a_shared_definition_is_overridden_at_the_end() {
        QCOMPARE(
            cassandra::with_cells(machine_, {{Table::Emissions, 0, 1, 0, 0.1}, {Table::Rewards, 1, 0, 0, 2}}),
            machine_ + "O: work : worn : quiet 0.1\nR: inspect : sound : * : * 2\n");
    }

    void renaming_touches_only_that_name() {
        QCOMPARE(cassandra::with_name(machine_, Dimension::State, 0, "new"),
                 replaced(replaced(machine_, "sound worn", "new worn"), "start: sound", "start: new"));
        const std::string counted = cassandra::with_name(
            "states: 2 actions: 1 observations: 1 T: 0 identity O: 0 uniform R: 0:1:*:* 2", Dimension::State,
            1, "b");
        QCOMPARE(model_from(counted)->states()[1], "b");
        QCOMPARE(model_from(counted)->reward(1, 0), 2.0);
        for (const char* name : {"worn", "two words", "1st", "a:b", ""}) {
            QVERIFY_THROWS_EXCEPTION(cassandra::EditError,
                                     cassandra::with_name(machine_, Dimension::State, 0, name));
        }
    }

    void adding_and_removing_keep_the_rest_and_the_comments() {
        for (const Dimension dimension : {Dimension::State, Dimension::Action, Dimension::Observation}) {
            const std::string wider = cassandra::with_item_added(machine_, dimension, "extra");
            VERIFY_CONTAINS(wider, "# it may wear");
            const ModelPtr model = model_from(wider);
            QCOMPARE(model->state_count() + model->action_count() + model->observation_count(), 8U);
            QCOMPARE(model->emission(0, 0).at(1), 0.5);
            const std::string back =
                cassandra::with_item_removed(wider, dimension, dimension == Dimension::Action ? 3 : 2);
            VERIFY_CONTAINS(back, "# it may wear");
            QCOMPARE(distance_between(*model_from(back), *model_from(machine_)), 0.0);
        }
    }

    void removing_renumbers_and_shows_what_is_lost() {
        const std::string text =
            "states: 3 actions: 1 observations: 1 start: 0 0.5 0.5\nT: 0 : 0 : 0 1\nT: 0 : 1 0.5 0.5 0\nT: 0 "
            ": 2 : 2 1\nO: 0 uniform R: 0 : 2 : * : * 7";
        const LoadResult loaded =
            read_model(cassandra::with_item_removed(text, Dimension::State, 0), {{}, {}, true});
        QCOMPARE(loaded.draft->rewards, (std::vector{0.0, 7.0}));
        QCOMPARE(loaded.draft->transitions[1].at(1), 1.0);
        VERIFY_CONTAINS(loaded.diagnostics.at(0).message, "from state '0' sum to 0.5");
    }
};

BOUNDSCOPE_TEST(TextEditsTest);

}  // namespace boundscope::test

#include "text_edits_test.moc"
