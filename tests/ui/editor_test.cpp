#include <QtWidgets>

#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"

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
