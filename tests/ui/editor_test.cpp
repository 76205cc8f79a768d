#include <QtWidgets>

#include "core/run/model_source.hpp"
#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"
#include "ui/model/edit_effect.hpp"

namespace boundscope::test {

class EditorTest : public QObject {
    Q_OBJECT

    static void set_cell(WindowDriver& user, int row, int column, const QString& text) {
        user.table("model")->setData(user.table("model")->index(row, column), text);
        user.settle();
    }

private slots:
    void edits_tigers_hearing_and_follows_a_problem() {
        WindowDriver user;
        user.open("tiger");
        const QString original = user.window.document().text();
        user.show_page(Tab::Model, 0);
        user.choose("table_choice", "Observations");
        const auto* text = user.find<QPlainTextEdit>("model_text");

        user.find<QCheckBox>("keeps_sums")->setChecked(true);
        set_cell(user, 0, 1, "0.95");
        set_cell(user, 1, 2, "0.95");
        QCOMPARE(text->toPlainText(), QString(original).replace("0.85", "0.95").replace("0.15", "0.05"));
        WAIT_UNTIL(user.window.findings().bounds().size() == 3);
        const ModelPtr sharper = model_from(text->toPlainText().toStdString());
        VERIFY_NEAR(*user.entry("ETIB").interval().upper, *run_bound(sharper, BoundKind::Etib).interval.upper,
                    1e-2);
        VERIFY_AT_MOST(41.0, *user.entry("ETIB").interval().upper);  // it was 40.5

        for (int step = 0; step < 2; ++step) user.window.document().undo_stack().undo();
        user.settle();
        QCOMPARE(text->toPlainText(), original);

        user.find<QCheckBox>("keeps_sums")->setChecked(false);
        set_cell(user, 0, 1, "0.75");
        auto* problems = user.find<QListWidget>("problems");
        QCOMPARE(problems->count(), 1);
        VERIFY_CONTAINS(problems->item(0)->text().toStdString(), "0.9");
        QVERIFY(!user.action("run")->isEnabled());
        emit problems->itemClicked(problems->item(0));
        QCOMPARE(text->textCursor().block().text(), "0.75 0.15");

        set_cell(user, 0, 2, "0.25");
        QCOMPARE(problems->count(), 0);
        QVERIFY(user.window.files().save_to(user.path("mine.pomdp")));
        user.open("guessing");
        user.open(user.path("mine.pomdp"));
        QCOMPARE(user.window.document().text(), QString(original).replace("0.85 0.15", "0.75 0.25"));
        QVERIFY(user.messages.empty());
    }

    /// FIB and TIB are the same for both sensors, so only a solver can tell.
    void a_better_sensor_shows_beside_the_old() {
        const auto tiger_hearing = [](const std::string& right, const std::string& wrong) {
            return replaced(replaced(bundled_text("tiger"), "0.85 0.15", right + ' ' + wrong), "0.15 0.85",
                            wrong + ' ' + right);
        };
        const auto holds = [](const QString& shown, const std::string& text) {
            const Interval truth =
                Run(model_from(text), {.solver = SolverKind::Sarsop, .precision = 1e-6}).execute().interval;
            const double lower = shown.section(" to ", 0, 0).toDouble();
            const double upper = shown.section(" to ", 1, 1).toDouble();
            return lower <= *truth.upper && upper >= *truth.lower && upper - lower < 0.1;
        };
        WindowDriver user;
        user.open_text("dull.pomdp", tiger_hearing("0.6", "0.4"));
        user.show_page(Tab::Model, 0);
        user.choose("table_choice", "Observations");
        user.find<QCheckBox>("keeps_sums")->setChecked(true);
        const auto* effect = user.find<QWidget>("edit_effect");
        QVERIFY(!effect->isVisible());
        set_cell(user, 0, 1, "0.95");
        user.finish();
        set_cell(user, 1, 2, "0.95");
        user.finish();
        QVERIFY(effect->isVisible());
        QVERIFY2(holds(user.label("value_before"), tiger_hearing("0.6", "0.4")),
                 qPrintable(user.label("value_before")));
        QVERIFY2(holds(user.label("value_after"), tiger_hearing("0.95", "0.05")),
                 qPrintable(user.label("value_after")));
        QVERIFY(user.label("edit_verdict").startsWith("The optimal reward rose by"));

        for (int step = 0; step < 2; ++step) user.window.document().undo_stack().undo();
        user.settle();
        QVERIFY(!effect->isVisible());
    }

    void a_change_is_rounded_outward() {
        QCOMPARE(ui::change_in_words({1.0, 1.0004}, {3.0, 3.0004}), "rose by 1.99 to 2.01");
        QCOMPARE(ui::change_in_words({3.0, 4.0}, {1.0, 2.0}), "fell by 1 to 3");
        QCOMPARE(ui::change_in_words({1.0, 3.0}, {2.0, 3.5}), "changed by at most 2.5");
        QCOMPARE(ui::change_in_words({1.0, {}}, {2.0, 3.5}), "");
    }

    void builds_three_states_without_syntax() {
        WindowDriver user;
        user.create_model("1", "1", "1");
        user.show_page(Tab::Model, 1);
        for (int added = 0; added < 2; ++added) user.find<QToolButton>("add_state")->click();
        user.settle();
        QCOMPARE(user.find<QTableView>("state_list")->model()->rowCount(), 3);
        WindowDriver::type("goal\n");  // the new name is open for editing
        user.settle();
        user.enter("model_discount", "0.5");
        user.settle();

        user.show_page(Tab::Model, 0);
        user.find<QCheckBox>("keeps_sums")->setChecked(true);
        set_cell(user, 0, 2, "1");
        set_cell(user, 1, 3, "1");
        user.choose("table_choice", "Rewards");
        set_cell(user, 2, 0, "8");
        QVERIFY(user.window.runs().model());
        user.run({BoundKind::Fib}, {});
        QCOMPARE(user.window.runs().model()->states()[2], "goal");
        // Two steps without reward, and then 8 for ever.
        VERIFY_NEAR(*user.entry("FIB").interval().upper, 0.25 * 8 / 0.5, 1e-3);
    }

    void typing_and_a_refused_cell() {
        WindowDriver user;
        user.open("tiger");
        user.show_page(Tab::Model, 0);
        set_cell(user, 0, 1, "85");
        VERIFY_CONTAINS(user.label("model_status").toStdString(), "A percentage needs its % sign");
        QVERIFY(!user.window.document().is_modified());
        user.enter("text_search", "0.95");
        QTest::keyClicks(user.find<QPlainTextEdit>("model_text"), "0.5");
        user.settle();
        QCOMPARE(user.window.runs().discount(), 0.5);
    }
};

BOUNDSCOPE_TEST(EditorTest);

}  // namespace boundscope::test

#include "editor_test.moc"
