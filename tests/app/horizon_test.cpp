#include "core/experiment/results_file.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/app/cli.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

/// Tiger without a discount earns 2.72 in three steps: two listens, and then 7.225 - 2.25 from a door where
/// they agree, and -0.255 from another listen where they do not.
class HorizonTest : public QObject {
    Q_OBJECT

    static void require_value(const Cli::Ending& solved, double value) {
        QVERIFY2(solved.code == 0, solved.errors.c_str());
        VERIFY_NEAR(solved.json()["lower"], value, 1e-6);
        VERIFY_NEAR(solved.json()["upper"], value, 1e-6);
    }

private slots:
    void a_policy_is_solved_proven_simulated_and_drawn() {
        Cli cli;
        const QString tiger = " tiger --horizon 3 --discount 1 ";
        require_value(cli("solve" + tiger + "--precision 1e-8 --output t.steps --certificate c --json"),
                      2.72);
        require_value(cli("verify" + tiger + "c --json"), 2.72);
        const nlohmann::json simulated =
            cli("simulate" + tiger + "--policy t.steps --episodes 20000 --json").json();
        VERIFY_NEAR(simulated["mean"], 2.72, 4 * simulated["standard_error"].get<double>());
        VERIFY_CONTAINS(cli("graph" + tiger + "--policy t.steps --output -").output, "open-left");

        for (const char* other : {"", "--horizon 2", "--horizon 4"}) {
            const Cli::Ending refused = cli(QString("simulate tiger --policy t.steps ") + other);
            QCOMPARE(refused.code, 3);
            VERIFY_CONTAINS(refused.errors, "to go. Give --horizon 3.");
            QCOMPARE(cli(QString("verify tiger c ") + other).code, 3);
        }
        QCOMPARE(cli("verify" + tiger + "c --terminal-values 0,1").code, 3);
        write_atomically(cli.path("t.policy"), fixture_text("tiger.policy"));
        QCOMPARE(cli("simulate" + tiger + "--policy t.policy").code, 3);
    }

    void the_file_gives_a_horizon_and_flags_override_it() {
        Cli cli;
        const std::string model =
            "values: cost\nstates: horizon other\nactions: 1\nobservations: 1\nstart: horizon\n"
            "T: * identity\nO: * uniform\nR: * : horizon : * : * 2\n";
        write_atomically(cli.path("m.pomdp"), "horizon: 5\n" + model);
        const QString solve = "solve m.pomdp --precision 1e-9 --json ";
        require_value(cli(solve), 10.0);
        require_value(cli(solve + "--horizon 2 --discount 0.5 --terminal-values 8,-1"), 5.0);
        require_value(cli(solve + "--terminal-values horizon:-4"), 6.0);
        require_value(cli(solve + "--horizon inf --discount 0.5"), 4.0);
        QCOMPARE(cli("convert m.pomdp again.pomdp").code, 0);
        QVERIFY(cli("info again.pomdp --json").json()["horizon"] == 5);
        VERIFY_CONTAINS(cli("convert m.pomdp m.pomdpx").errors, "horizon");

        for (const std::string wrong : {"0", "-1", "2.5", "100001"}) {
            write_atomically(cli.path("m.pomdp"), fmt::format("horizon: {}\n{}", wrong, model));
            VERIFY_CONTAINS(cli("info m.pomdp").errors, "m.pomdp:1:10: error");
        }
    }

    void a_wrong_objective_is_refused() {
        Cli cli;
        for (const char* flags :
             {"--horizon 0", "--horizon=-3", "--horizon 2.5", "--horizon 100001", "--discount 1",
              "--horizon 2 --discount 1.01", "--terminal-values 1,2", "--horizon 2 --terminal-values 1",
              "--horizon 2 --terminal-values 1,nan", "--horizon 2 --terminal-values lion:1"}) {
            QVERIFY2(cli(QString("bounds tiger ") + flags).code == 2, flags);
        }
    }

    void an_experiment_takes_horizons() {
        Cli cli;
        QCOMPARE(cli("experiment --models tiger --bounds fib --solvers refine --discounts 1 --horizons 2,3 "
                     "--output r.csv")
                     .code,
                 0);
        for (const std::string& text : {read_whole_file(cli.path("r.csv")), fixture_text("results-2.csv")}) {
            const std::vector<ExperimentRow> rows = parse_results(text);
            QCOMPARE(rows.size(), 2U);
            for (const ExperimentRow& row : rows)
                VERIFY_NEAR(*row.interval.upper, row.horizon == 2U ? -2.0 : 2.72, 0.003);
            QVERIFY(rows[0].horizon != rows[1].horizon);
        }
    }
};

BOUNDSCOPE_TEST(HorizonTest);

}  // namespace boundscope::test

#include "horizon_test.moc"
