#include <QtWidgets>

#include "core/run/model_source.hpp"
#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class SweepPageTest : public QObject {
    Q_OBJECT

    static void turn_to_sweep(WindowDriver& user, const QString& choice) {
        user.show_page(Tab::Experiments, 1);
        WAIT_UNTIL(user.find<QComboBox>("sweep_choice")->findText(choice, Qt::MatchStartsWith) >= 0);
        user.choose("sweep_choice", choice);
    }

    static void run_sweep_of(WindowDriver& user, int steps) {
        user.enter("sweep_steps", QString::number(steps));
        user.find<QPushButton>("start_sweep")->click();
        WAIT_UNTIL(user.label("sweep_status") == QString("%1 of %1 points done.").arg(steps + 1));
        WAIT_UNTIL(user.points("sweep", "Unchanged policy").size() == steps + 1);
    }

private slots:
    void sweeps_a_parameter_and_finds_it_again() {
        WindowDriver user;
        user.open("tiger");
        turn_to_sweep(user, "Chance");
        run_sweep_of(user, 2);
        // A deaf listener never opens a door, and a perfect one does every other step.
        VERIFY_NEAR(user.points("sweep", "Lower bound").first().y(), -20.0, 0.03);
        VERIFY_NEAR(user.points("sweep", "Upper bound").last().y(), 8.5 / (1 - 0.95 * 0.95), 0.1);
        user.enter("sweep_steps", "4");
        WAIT_UNTIL(user.label("sweep_status") == "3 of 5 points done.");
        QCOMPARE(user.find<QPushButton>("start_sweep")->text(), "Resume");
        user.enter("sweep_to", "2");
        WAIT_UNTIL(user.label("sweep_status").contains("and not 2"));
        QVERIFY(!user.find<QPushButton>("start_sweep")->isEnabled());
    }

    void an_edit_becomes_a_sweep() {
        const std::string text =
            "discount: 0.5\nvalues: reward\nstates: 1\nactions: rest work\nobservations: 1\n"
            "T: * identity\nO: * uniform\nR: rest : * : * : * 1\nR: work : * : * : * 0\n";
        WindowDriver user;
        user.open_text("job.pomdp", text);
        user.window.document().rewrite(
            "Pay", [](std::string_view old) { return replaced(std::string(old), "* 0\n", "* 3\n"); });
        user.settle();
        turn_to_sweep(user, "The changes since the last save");
        run_sweep_of(user, 2);
        VERIFY_NEAR(user.points("sweep", "Lower bound").last().y(), 6.0, 0.01);
        VERIFY_NEAR(user.points("sweep", "Unchanged policy").last().y(), 2.0, 1e-6);
        QCOMPARE(user.label("sweep_summary"),
                 "Between 0 and 0.5 the best first action changes from rest to work.");
    }

    void opens_a_saved_sweep() {
        WindowDriver user;
        user.open(QString::fromStdString(source_path("tests/fixtures/sweep-1.csv")));
        WAIT_UNTIL(user.points("sweep", "Lower bound").size() == 3);
        QCOMPARE(user.chart("sweep").x.title, "accuracy");
    }

    void an_experiment_takes_constants_and_properties() {
        WindowDriver user;
        user.set_up_experiment("Fault finding");
        user.enter("experiment_constants", "accuracy=1, price=0,10");
        user.enter("experiment_properties", "cheapest");
        VERIFY_CONTAINS(user.label("experiment_status").toStdString(), "A goal has no discount");
        user.enter("discounts", "");
        user.find<QPushButton>("start_experiment")->click();
        WAIT_UNTIL(user.label("experiment_status") == "6 of 6 runs done.");
        const QAbstractItemModel* table = user.table("experiment");
        WAIT_UNTIL(table->rowCount() == 2);
        QCOMPARE(cell(table, 1, column_named(table, "Constants")), "accuracy=1,price=10");
        // Between the one swap of who is told the fault, and that with two probes.
        VERIFY_NEAR(cell(table, 1, column_named(table, "FIB")).toDouble(), 11.0, 1.01);
    }
};

BOUNDSCOPE_TEST(SweepPageTest);

}  // namespace boundscope::test

#include "sweep_page_test.moc"
