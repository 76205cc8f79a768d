#include <QSignalSpy>
#include <QtWidgets>

#include "core/run/model_source.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

/// Nothing that is typed may be lost or changed, whatever the workers do meanwhile.
class TypingTest : public QObject {
    Q_OBJECT

    static void open_table(WindowDriver& user, const QString& table) {
        user.open_text("tiger.pomdp", bundled_text("tiger"));
        user.show_page(Tab::Model, 0);
        user.choose("table_choice", table);
    }

    static ModelPtr saved_model(const WindowDriver& user) {
        return model_from(read_whole_file(user.path("tiger.pomdp").toStdString()));
    }

private slots:
    void a_value_typed_after_tab_replaces_the_old_one() {
        WindowDriver user;
        open_table(user, "Rewards");
        QCOMPARE(user.table_row(0), "-1 -100 10");
        user.click_cell(0, 0);
        WindowDriver::type("-2\t");
        user.settle();  // the first edit comes back while the second cell is open
        WindowDriver::type("5\t1");
        user.settle();  // and the second in the middle of a number
        WindowDriver::type("2\t7\n");
        user.settle();
        user.settle();
        QCOMPARE(user.table_row(0), "-2 5 12");
        QCOMPARE(user.window.runs().model()->reward(0, 1), 5.0);
        QCOMPARE(user.window.runs().model()->reward(0, 2), 12.0);
        QCOMPARE(user.window.runs().model()->reward(1, 0), 7.0);
    }

    void tab_passes_over_the_sums() {
        WindowDriver user;
        open_table(user, "Observations");
        user.click_cell(0, 0);
        WindowDriver::type("0,9\t10%\t.2\t8e-1\t");
        user.settle();
        QCOMPARE(user.table_row(1), "0.2 0.8");
        QCOMPARE(user.window.runs().model()->emission(0, 0).at(1), 0.1);
    }

    void run_takes_the_cell_that_is_being_typed() {
        WindowDriver user;
        open_table(user, "Observations");
        user.find<QCheckBox>("reruns")->setChecked(false);
        const auto restore = qScopeGuard([&] { user.find<QCheckBox>("reruns")->setChecked(true); });
        user.click_cell(0, 0);
        WindowDriver::type("0.75\t");
        user.settle();
        QVERIFY(!user.window.runs().model());  // the row sums to 0.9, until the open cell is taken
        WindowDriver::type("0.25");
        WindowDriver::press_keys(Qt::Key_F5);
        WAIT_UNTIL(!user.window.runs().entries().empty());
        QCOMPARE(user.window.runs().entries().front().version->model()->emission(0, 0).at(1), 0.25);
    }

    void save_takes_the_cell_the_name_and_the_discount() {
        WindowDriver user;
        open_table(user, "Rewards");
        user.click_cell(1, 0);
        WindowDriver::type("-3");
        WindowDriver::press_keys(QKeySequence::Save);
        QCOMPARE(saved_model(user)->reward(1, 0), -3.0);

        user.show_page(Tab::Model, 1);
        auto* states = user.find<QTableView>("state_list");
        states->setFocus();
        states->setCurrentIndex(states->model()->index(0, 0));
        WindowDriver::type("west");
        WindowDriver::press_keys(QKeySequence::Save);
        QCOMPARE(saved_model(user)->states()[0], "west");

        user.find<QLineEdit>("model_discount")->setFocus(Qt::TabFocusReason);
        WindowDriver::type("0.5");
        WindowDriver::press_keys(QKeySequence::Save);
        QCOMPARE(saved_model(user)->discount(), 0.5);
        QVERIFY(!user.window.document().is_modified());
        QVERIFY(user.messages.empty());
    }

    void a_refused_value_stops_run_and_save() {
        WindowDriver user;
        open_table(user, "Rewards");
        user.click_cell(0, 0);
        WindowDriver::type("1,500");
        WindowDriver::press_keys(Qt::Key_F5);
        user.settle();
        QVERIFY(user.window.runs().entries().empty());
        VERIFY_CONTAINS(user.label("model_status").toStdString(), "decimals or thousands");
        WindowDriver::type("x");
        WindowDriver::press_keys(QKeySequence::Save);
        VERIFY_CONTAINS(user.messages.value(0).toStdString(), "'x' is not a number");
    }

    void quit_asks_about_the_cell_that_is_being_typed() {
        WindowDriver user;
        open_table(user, "Rewards");
        user.click_cell(0, 0);
        WindowDriver::type("-4");
        user.answers = {"Save", "Discard"};
        WindowDriver::press_keys(Qt::CTRL | Qt::Key_Q);
        QVERIFY(user.messages.value(0).contains("unsaved edits"));
        QCOMPARE(saved_model(user)->reward(0, 0), -4.0);
    }

    void undo_takes_back_an_edit_that_is_still_on_its_way() {
        WindowDriver user;
        open_table(user, "Rewards");
        user.click_cell(0, 0);
        WindowDriver::type("-2\t");
        user.settle();
        WindowDriver::press_keys(Qt::Key_Escape);
        WindowDriver::press_keys(Qt::Key_Delete);
        WindowDriver::press_keys(QKeySequence::Undo);
        user.settle();
        QCOMPARE(user.table_row(0), "-2 -100 10");
    }

    void a_refused_name_does_not_take_later_edits_with_it() {
        WindowDriver user;
        open_table(user, "Rewards");
        user.show_page(Tab::Model, 1);
        QAbstractItemModel* names = user.find<QTableView>("action_list")->model();
        names->setData(names->index(0, 0), "no good");
        names->setData(names->index(1, 0), "west");
        user.settle();
        QCOMPARE(cell(names, 0, 0), "listen");
        QCOMPARE(user.window.runs().model()->actions()[1], "west");
    }

    void a_run_is_renamed_while_another_reports() {
        WindowDriver user;
        user.open("hallway");
        WindowDriver::press_keys(Qt::CTRL | Qt::Key_J);
        user.start({BoundKind::Fib}, {SolverKind::Sarsop});
        WAIT_UNTIL(user.entry("FIB").state == ui::RunState::Ended);
        auto* tree = user.find<QTreeView>("runs_tree");
        QSignalSpy reports(&user.window.runs(), &ui::RunList::progressed);
        for (const auto& [row, name] : {std::pair(0, "base"), {-1, "corridor"}}) {
            tree->setFocus();
            tree->setCurrentIndex(user.run_cell(0, row, 0));
            WindowDriver::press_keys(Qt::Key_F2);
            WindowDriver::type(QString(name).left(2));
            QVERIFY(reports.wait(60'000));
            WindowDriver::type(QString(name).mid(2) + '\n');
            WAIT_UNTIL(user.run_cell(0, row, 0).data() == name);
        }
        QCOMPARE(user.entry("base").record.spec->bound, BoundKind::Fib);
        WAIT_UNTIL(!user.points("convergence", "base").empty());
    }

    void a_place_is_named_once() {
        WindowDriver user;
        user.answers = {"Open in the editor"};
        user.open_text(
            "bad.pomdp",
            "discount: 0.9\nvalues: reward\nstates: a b\nactions: x\nobservations: o\nT: * : * : a 0.5\n"
            "O: * uniform\n");
        const auto* problems = user.find<QListWidget>("problems");
        QCOMPARE(problems->count(), 1);
        for (const QString& text : {problems->item(0)->text(), user.messages.value(0)}) {
            QCOMPARE(text.count("Line 6, column 1"), 1);
            QVERIFY(text.contains("'a'") && text.contains("'b'"));
        }
    }
};

BOUNDSCOPE_TEST(TypingTest);

}  // namespace boundscope::test

#include "typing_test.moc"
