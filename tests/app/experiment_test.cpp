#include "core/experiment/results_file.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/app/cli.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class ExperimentTest : public QObject {
    Q_OBJECT

private slots:
    void a_killed_experiment_resumes_with_nothing_lost_or_repeated() {
        Cli cli;
        const QString command =
            "experiment --models tiger,hallway,guessing --bounds fib,tib --solvers sarsop --budgets 0.1,1 "
            "--output r.csv --json";
        cli.start(command);
        const auto saved = [&] {
            return std::filesystem::exists(cli.path("r.csv")) ? load_results(cli.path("r.csv"))
                                                              : std::vector<ExperimentRow>();
        };
        QTRY_VERIFY_WITH_TIMEOUT(saved().size() >= 2, 60'000);
        cli.process.kill();
        cli.finish();
        const std::vector<ExperimentRow> before = saved();
        QVERIFY(before.size() < 6);
        QVERIFY(cli(command).json()["ran"] == 6 - before.size());
        const std::vector<ExperimentRow> after = saved();
        QCOMPARE(after.size(), 6U);
        QVERIFY(std::equal(before.begin(), before.end(), after.begin()));
        QVERIFY(after[2].at_budgets.at(1).interval == after[2].interval);
        QVERIFY(cli(command).json()["ran"] == 0);
    }

    void two_shards_merge_into_the_whole() {
        Cli cli;
        const QString command = "experiment --models tiger,grid --bounds fib,tib,etib --discounts 0.9,0.95 ";
        for (const char* rest :
             {"--output whole.csv", "--shard 1/2 --output 1.csv", "--shard 2/2 --output 2.csv"})
            QCOMPARE(cli(command + rest).code, 0);
        QCOMPARE(cli("experiment --merge 2.csv 1.csv --output merged.csv --table t.tex").code, 0);
        QCOMPARE(load_results(cli.path("1.csv")).size(), 6U);
        const auto untimed = [&](const char* name) {
            std::vector<ExperimentRow> rows = load_results(cli.path(name));
            for (ExperimentRow& row : rows) row.seconds = 0.0;
            return rows;
        };
        QVERIFY(untimed("merged.csv") == untimed("whole.csv"));
        QVERIFY(read_whole_file(cli.path("whole.csv"))
                    .starts_with("model,discount,solver,bound,lower,upper,seconds,stop,"));
        VERIFY_CONTAINS(read_whole_file(cli.path("whole.csv")), "\ntiger,0.95,,tib,,49.60");
        VERIFY_CONTAINS(read_whole_file(cli.path("t.tex")), "\\textbf{40.52}");
    }

    void a_failing_model_does_not_end_the_rest_and_is_tried_again() {
        Cli cli;
        const QString command = "experiment --models late.pomdp,tiger --bounds fib --output r.csv --json";
        const Cli::Ending first = cli(command);
        QVERIFY(first.code == 3 && first.json()["ran"] == 1 && first.json()["failed"] == 1);
        write_atomically(cli.path("late.pomdp"), fixture_text("machine.pomdp"));
        QVERIFY(cli(command).json()["ran"] == 1);
        const std::vector<ExperimentRow> rows = load_results(cli.path("r.csv"));
        QVERIFY(rows.size() == 2 && rows[0].interval.lower && !rows[0].interval.upper);
    }

    void other_files_and_other_settings_are_not_overwritten() {
        Cli cli;
        write_atomically(cli.path("notes.csv"), "my,notes\n");
        QCOMPARE(cli("experiment --models tiger --output notes.csv").code, 1);
        QCOMPARE(read_whole_file(cli.path("notes.csv")), "my,notes\n");
        QCOMPARE(cli("experiment --models tiger --output r.csv").code, 0);
        VERIFY_CONTAINS(cli("experiment --models tiger --precision 0.1 --output r.csv").errors,
                        "with other settings");
    }
};

BOUNDSCOPE_TEST(ExperimentTest);

}  // namespace boundscope::test

#include "experiment_test.moc"
