#include "core/experiment/results_file.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/app/cli.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

/// Each of N tries succeeds with p, and takes a step.
class ChoicesTest : public QObject {
    Q_OBJECT

    static void write_tries(const Cli& cli) {
        write_atomically(cli.path("m.prism"), R"(pomdp
const int N; const double p;
observables n, won endobservables
module m n : [0..N]; won : bool;
  [try] n<N & !won -> p : (won'=true) + 1-p : (n'=n+1);
endmodule
label "won" = won;
rewards [try] true : 1; endrewards
)");
    }

    static void require_value(const nlohmann::json& result, double value) {
        VERIFY_NEAR(result["lower"], value, 2e-3);
        VERIFY_NEAR(result["upper"], value, 2e-3);
    }

private slots:
    void the_question_comes_from_flags_or_from_beside_the_model() {
        Cli cli;
        write_tries(cli);
        VERIFY_CONTAINS(cli("info m.prism").errors, "Add --const N=...,p=...");
        const QString model = " m.prism --const N=2 --const p=0.5 --json ";
        QVERIFY(cli("info" + model).json()["choices"] == 5);
        const Cli::Ending unasked = cli("solve" + model);
        QCOMPARE(unasked.code, 3);
        VERIFY_CONTAINS(unasked.errors, "Pmax=? [ F \"won\" ]");
        require_value(cli("solve" + model + "--property Pmax=?[F(won)]").json(), 0.75);
        require_value(cli("solve" + model + "--reach won --avoid n=1,won=false").json(), 0.5);

        write_atomically(cli.path("m.props"), "Rmin=? [ F won | n=N ]");
        const nlohmann::json beside = cli("solve" + model).json();
        require_value(beside, 1.5);
        QVERIFY(beside["model"]["goal"] == "Rmin=? [ F won | n=N ]" && beside["model"]["values"] == "cost");
        require_value(cli("solve" + model + "--discount 0.5").json(), 1.25);
        require_value(cli("solve" + model + "--horizon 1").json(), 1.0);
        for (const char* wrong :
             {"--property 1 --discount 0.5", "--property 1 --reach won", "--reach won --horizon 2",
              "--avoid won", "--reach lost", "--const N=3", "--const N"})
            QVERIFY2(cli("solve" + model + wrong).code == 2, wrong);
        QCOMPARE(cli("solve tiger --const N=1").code, 2);
    }

    void convert_says_how_to_ask_again() {
        Cli cli;
        write_tries(cli);
        for (const QString name : {"c.pomdp", "c.pomdpx"}) {
            const Cli::Ending converted =
                cli("convert m.prism --const N=1,p=0.25 --property Pmax=?[F(won)] " + name);
            VERIFY_CONTAINS(converted.errors, "Ask it with --reach 1.");
            const Cli::Ending solved = cli("solve --reach 1 --json " + name);
            require_value(solved.json(), 0.25);
            QCOMPARE(solved.errors, "");
        }
        VERIFY_CONTAINS(cli("convert tiger t.drn").errors, "DRN files are only read");
    }

    void an_experiment_takes_constants_and_properties() {
        Cli cli;
        write_tries(cli);
        const QString command =
            "experiment --models m.prism --const N=1,2,p=0.5 --property Pmax=?[F(won)] "
            "--property Rmin=?[F(won)] --bounds fib --solvers refine --output r.csv --json";
        QVERIFY(cli(command).json()["ran"] == 4);
        QVERIFY(cli(command).json()["ran"] == 0);
        const std::vector<ExperimentRow> rows = load_results(cli.path("r.csv"));
        QVERIFY(rows[2].constants == "N=2,p=0.5" && rows[2].goal == GoalKind::MostProbability);
        VERIFY_NEAR(*rows[2].interval.lower, 0.75, 1e-3);
        QVERIFY(std::isinf(*rows[3].interval.lower) && rows[3].property == "Rmin=?[F(won)]");
        QCOMPARE(results_text(rows), read_whole_file(cli.path("r.csv")));
        QVERIFY(
            cli("experiment --models tiger,thin-ice --const slide=0,0.2 --bounds qmdp --output s.csv --json")
                .json()["ran"] == 3);
        QCOMPARE(cli("experiment --models thin-ice --const slid=0 --output t.csv").code, 2);
        QCOMPARE(cli(command + " --discount 0.5").code, 2);
    }

    void a_sweep_gives_one_more_point_than_steps() {
        Cli cli;
        write_tries(cli);
        const nlohmann::json points =
            cli("sweep m.prism --const p=0.5 --vary N=1:3 --reach won --output s.csv --json")
                .json()["points"];
        QCOMPARE(points.size(), 3U);
        for (const nlohmann::json& point : points)
            require_value(point, 1 - std::pow(0.5, point["at"].get<double>()));
        QVERIFY(read_whole_file(cli.path("s.csv")).starts_with("at,lower,upper,stop,"));
        QVERIFY(cli("sweep m.prism --const N=1 --vary p=0:1 --steps 1 --property Rmin=?[F(won)] --json")
                    .json()["points"][0]["lower"] == "inf");

        QCOMPARE(cli("generate tiger accuracy=0.5 --output deaf.pomdp").code, 0);
        const nlohmann::json blend =
            cli("sweep tiger --to deaf.pomdp --steps 2 --precision 1e-5 --json").json()["points"];
        require_value(blend[2], -20.0);
        require_value(blend[1],
                      cli("sweep deaf.pomdp --vary accuracy=0.675:1 --steps 1 --precision 1e-5 --json")
                          .json()["points"][0]["lower"]);
        for (const char* wrong : {"", "--vary discount", "--vary discount=0:2", "--vary ears=1:2",
                                  "--vary discount=0:0.5 --to tiger"})
            QVERIFY2(cli(QString("sweep tiger ") + wrong).code == 2, wrong);
        QCOMPARE(cli("sweep tiger --to grid").code, 3);
    }
};

BOUNDSCOPE_TEST(ChoicesTest);

}  // namespace boundscope::test

#include "choices_test.moc"
