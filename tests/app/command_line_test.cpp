#include <csignal>

#include "core/saved/trace.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/app/cli.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class CommandLineTest : public QObject {
    Q_OBJECT

private slots:
    void info_bounds_and_solve_keep_their_contract() {
        Cli cli;
        const nlohmann::json info = cli("info tiger --json").json();
        QVERIFY(info["states"] == 2 && info["actions"] == 3 && info["observations"] == 2 &&
                info["discount"] == 0.95);
        QVERIFY(info["values"] == "reward" && info["warnings"].empty());
        const nlohmann::json bounds = cli("bounds --bound fib,tib guessing --json").json();
        QVERIFY(bounds["model"]["states"] == 3 && bounds["results"].size() == 2);
        const nlohmann::json& tib = bounds["results"][1];
        QVERIFY(tib["bound"] == "tib" && tib["stop"] == "converged" && tib["iterations"] > 0 &&
                tib["seconds"] >= 0);
        VERIFY_NEAR(tib["value"], 0.6137, 1e-4);
        const nlohmann::json solved = cli("solve tiger --precision 1e-5 --json").json();
        QVERIFY(solved["solver"] == "refine" && solved["init"] == "fib" && solved["stop"] == "converged" &&
                solved["lower"] <= solved["upper"]);
        VERIFY_NEAR(solved["lower"], 19.3713, 3e-4);
        VERIFY_CONTAINS(cli("bounds guessing").output, "0.6137");
    }

    void a_cost_model_goes_from_solve_to_simulate_and_graph() {
        Cli cli;
        write_atomically(cli.path("m é.pomdp"), fixture_text("machine.pomdp"));
        VERIFY_CONTAINS(cli("bounds \"m é.pomdp\"").output, "Cost is at least");
        const nlohmann::json solved =
            cli("solve \"m é.pomdp\" --solver sarsop --init tib --output m.policy --trace t.csv --json")
                .json();
        const nlohmann::json simulated =
            cli("simulate \"m é.pomdp\" --policy m.policy --episodes 3000 --json").json();
        QVERIFY(simulated["episodes"] == 3000 && solved["lower"] > 0);
        VERIFY_NEAR(simulated["mean"], solved["upper"], 4 * simulated["standard_error"].get<double>());
        QCOMPARE(*import_curves(read_whole_file(cli.path("t.csv")), *model_named("machine.pomdp"))
                      .at(0)
                      .curve.back()
                      .interval.upper,
                 solved["upper"].get<double>());
        QCOMPARE(cli("graph \"m é.pomdp\" --policy m.policy --output g.dot").code, 0);
        VERIFY_CONTAINS(read_whole_file(cli.path("g.dot")), "digraph policy");
        QCOMPARE(cli("simulate grid --policy m.policy").code, 3);
    }

    void certificates_go_from_a_run_to_verify() {
        Cli cli;
        const nlohmann::json solved = cli("solve tiger --certificate t.certificate --json").json();
        const nlohmann::json proven = cli("verify tiger t.certificate --json").json();
        QVERIFY(proven["lower"] == solved["lower"] && proven["upper"] == solved["upper"]);
        VERIFY_CONTAINS(cli("verify tiger t.certificate").output,
                        "Proven: the optimal reward lies between 19.3");
        const nlohmann::json bound =
            cli("bounds tiger --bound etib --certificate b.certificate --json").json();
        const nlohmann::json above = cli("verify tiger b.certificate --json").json();
        QVERIFY(above["lower"] == "-inf" && above["upper"] == bound["results"][0]["value"]);
        QCOMPARE(cli("bounds tiger --certificate b.certificate").code, 2);

        write_atomically(cli.path("huge"), "boundscope certificate 1\n");
        std::filesystem::resize_file(cli.path("huge"), std::uintmax_t{1} << 40U);
        for (const auto& [arguments, cause] :
             {std::pair("tiger t.certificate --discount 0.9", "for discount 0.95"),
              {"grid t.certificate", "this model needs 36"},
              {"tiger missing", "cannot read"},
              {"tiger /dev/zero", "not a certificate"},
              {"tiger huge", "too large"}}) {
            const Cli::Ending refused = cli(QString("verify ") + arguments);
            QCOMPARE(refused.code, 3);
            VERIFY_CONTAINS(refused.errors, cause);
        }
    }

    void generate_and_convert_keep_the_model() {
        Cli cli;
        VERIFY_CONTAINS(cli("generate").output, "accuracy=0.85");
        QCOMPARE(cli("generate tiger accuracy=1 --output a.pomdp").code, 0);
        QCOMPARE(cli("convert a.pomdp b.pomdpx.gz").code, 0);
        // With perfect hearing: listen, open, and again.
        VERIFY_NEAR(cli("solve b.pomdpx.gz --precision 1e-6 --json").json()["lower"],
                    (-1 + 0.95 * 10) / (1 - 0.95 * 0.95), 1e-3);
    }

    void exit_codes_tell_usage_from_input() {
        Cli cli;
        for (const char* usage :
             {"", "frobnicate", "bounds", "bounds tiger --bound best", "solve tiger --discount 1",
              "solve tiger --timeout -1", "solve tiger --precision nan", "solve tiger --threads -2",
              "generate tiger accuracy=2", "experiment --output x.csv",
              "experiment --models tiger --shard 3/2 --output x.csv"}) {
            QVERIFY2(cli(usage).code == 2, usage);
        }
        write_atomically(cli.path("bad.pomdp"),
                         replaced(fixture_text("machine.pomdp"), "0.8 0.2", "0.8 0.1"));
        const Cli::Ending bad = cli("info bad.pomdp --json");
        QVERIFY(bad.code == 3 && bad.output.empty() && bad.errors.starts_with("bad.pomdp:10:1: error: "));
        VERIFY_CONTAINS(cli("info tigre").errors, "Did you mean 'tiger'?");
        write_atomically(cli.path("endless.pomdp"),
                         replaced(fixture_text("machine.pomdp"), "discount: 0.9", ""));
        QCOMPARE(cli("info endless.pomdp").code, 0);
        VERIFY_CONTAINS(cli("bounds endless.pomdp").errors, "Give it with --discount");
        QCOMPARE(cli("bounds endless.pomdp --discount 0.9").code, 0);
        QCOMPARE(cli("solve tiger --output no/such/folder.policy").code, 1);
    }

    void the_memory_limit_holds_for_loading() {
        Cli cli;
        write_atomically(cli.path("dense.pomdp"),
                         "discount: 0.9\nvalues: reward\nstates: 2000\nactions: 1\nobservations: 1\n"
                         "T: * uniform\nO: * uniform\nR: * : * : * : * 1\n");
        for (const QString command : {"solve", "bounds"}) {
            const auto ending = cli(command + " dense.pomdp --memory 30");
            QCOMPARE(ending.code, cli(command + " no-such-model.pomdp").code);
            VERIFY_CONTAINS(
                ending.errors,
                "dense.pomdp:1:1: error: loading the model needs more than the memory limit of 30 MB");
        }
        QCOMPARE(cli("bounds dense.pomdp --bound qmdp --memory 900").code, 0);
        QCOMPARE(cli("bounds tiger --memory 1").code, 0);

        std::string padded = fixture_text("machine.pomdp");
        padded.resize(40'000'000, ' ');
        write_atomically(cli.path("long.pomdp"), padded);
        VERIFY_CONTAINS(cli("sweep long.pomdp --vary discount=0.5:0.6 --memory 30").errors,
                        "memory limit of 30 MB");
        write_atomically(cli.path("chain.prism"),
                         "pomdp observables seen endobservables const int N;\n"
                         "module m x : [0..N] init 0; seen : bool init false;\n"
                         "[go] x < N -> (x' = x + 1); [go] x = N -> true; endmodule\n");
        const auto grown =
            cli("sweep chain.prism --property Pmax=?[F(x=N)] --vary N=2:2000000 --steps 1 --memory 30");
        VERIFY_CONTAINS(grown.errors + grown.output, "memory limit of 30 MB");
    }

    void limits_and_ctrl_c_still_give_results() {
        Cli cli;
        const nlohmann::json timed = cli("solve hallway --timeout 0.2 --json").json();
        QVERIFY(timed["stop"] == "time-limit" && timed["lower"] <= 1.0305 && timed["upper"] >= 1.019);
        QVERIFY(cli("solve hallway --solver sarsop --memory 25 --json").json()["stop"] == "memory-limit");

        // The warning comes when loading is over.
        write_atomically(cli.path("h.pomdp"),
                         replaced(cli("generate hallway2").output, "values: reward", ""));
        cli.start("solve h.pomdp --output h.policy --json");
        cli.process.setReadChannel(QProcess::StandardError);
        QVERIFY(cli.process.waitForReadyRead());
        kill(static_cast<pid_t>(cli.process.processId()), SIGINT);
        const Cli::Ending stopped = cli.finish();
        QVERIFY(stopped.code == 0 && stopped.json()["stop"] == "cancelled");
        QCOMPARE(cli("simulate h.pomdp --policy h.policy --episodes 2").code, 0);
    }
};

BOUNDSCOPE_TEST(CommandLineTest);

}  // namespace boundscope::test

#include "command_line_test.moc"
