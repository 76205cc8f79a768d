#include <QtWidgets>

#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class ExperimentsTabTest : public QObject {
    Q_OBJECT

    static void set_up(WindowDriver& user) {
        user.show_page(Tab::Experiments, 0);
        user.choose("preset", "My own");
        const auto* models = user.find<QListWidget>("experiment_models");
        for (int row = 0; row < models->count(); ++row)
            models->item(row)->setCheckState(models->item(row)->text() == "Tiger" ? Qt::Checked
                                                                                  : Qt::Unchecked);
    }

private slots:
    void runs_an_experiment_and_finds_it_again() {
        {
            WindowDriver user;
            set_up(user);
            user.press("Start");
            WAIT_UNTIL(user.label("experiment_status") == "3 of 3 runs done.");
        }
        WindowDriver user;
        set_up(user);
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
