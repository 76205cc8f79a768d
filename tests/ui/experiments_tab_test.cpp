#include <QtWidgets>

#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class ExperimentsTabTest : public QObject {
    Q_OBJECT

private slots:
    void runs_an_experiment_and_finds_it_again() {
        {
            WindowDriver user;
            user.set_up_experiment("Tiger");
            user.press("Start");
            WAIT_UNTIL(user.label("experiment_status") == "3 of 3 runs done.");
        }
        WindowDriver user;
        user.set_up_experiment("Tiger");
        WAIT_UNTIL(user.label("experiment_status") == "3 of 3 runs done.");
        const QAbstractItemModel* table = user.table("experiment");
        WAIT_UNTIL(table->rowCount() == 1);
        VERIFY_NEAR(cell(table, 0, column_named(table, "TIB")).section(' ', 0, 0).toDouble(), 49.6, 0.1);
    }

    void opens_results_from_the_command_line() {
        WindowDriver user;
        user.open(QString::fromStdString(source_path("tests/fixtures/results-1.csv")));
        QCOMPARE(user.label("experiment_status"), "4 runs from results-1.csv.");
    }
};

BOUNDSCOPE_TEST(ExperimentsTabTest);

}  // namespace boundscope::test

#include "experiments_tab_test.moc"
