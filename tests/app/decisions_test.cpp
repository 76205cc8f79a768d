#include "core/support/atomic_file.hpp"
#include "tests/app/cli.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class DecisionsTest : public QObject {
    Q_OBJECT

private slots:
    void a_controller_is_written_asked_simulated_and_drawn() {
        Cli cli;
        for (const QString& file : QStringList{"t.pg", "t.json"}) {
            const auto found = cli("controller tiger --nodes 6 --json --output " + file).json();
            QVERIFY(found["nodes"] == 5);
            VERIFY_NEAR(found["value"].get<double>(), 19.371368, 1e-6);
            const auto advice =
                cli("query tiger --history listen,hear-right,listen,hear-right --json --policy " + file)
                    .json();
            QVERIFY(advice["action"] == "open-left");
            VERIFY_NEAR(advice["belief"][1].get<double>(), 0.7225 / 0.745, 1e-12);
            VERIFY_NEAR(
                cli("simulate tiger --episodes 20000 --json --policy " + file).json()["mean"].get<double>(),
                19.37, 1.0);
            VERIFY_CONTAINS(cli("graph tiger --output - --policy " + file).output, "3: open-right");
        }
        QVERIFY(cli("query tiger --policy t.json --start tiger-left --json").json()["action"] ==
                "open-right");
        const Cli::Ending refused = cli("query tiger --policy t.pg --history listen,roar");
        QCOMPARE(refused.code, 2);
        VERIFY_CONTAINS(refused.errors, "'roar'");
        QCOMPARE(cli("controller tiger --nodes 5 --output t.alpha").code, 2);
    }

    /// Knowing the tiger's side is worth 10, and then the game begins anew.
    void another_start_is_solved_proven_and_verified() {
        Cli cli;
        const auto solved = cli("solve tiger --start 1,0 --certificate c --json").json();
        const double truth = 10 + 0.95 * 19.371368;
        QVERIFY(solved["lower"] <= truth && solved["upper"] >= truth && solved["upper"] < truth + 0.1);
        QVERIFY(solved["proven_best"] == "open-right");
        QVERIFY(cli("verify tiger c --start tiger-left --json").json()["lower"] == solved["lower"]);
        QCOMPARE(cli("verify tiger c").code, 3);
        QCOMPARE(cli("bounds tiger --start 0.5,0.6").code, 2);
    }

    void a_greedy_policy_is_marked() {
        Cli cli;
        for (const QString& flags : QStringList{"", " --horizon 4"}) {
            VERIFY_CONTAINS(cli("bounds tiger --bound fib --output greedy" + flags).output, "no guarantee");
            const auto advice = cli("query tiger --policy greedy --json" + flags).json();
            QVERIFY(advice["action"] == "listen" && advice["value"].is_null());
            VERIFY_CONTAINS(cli("simulate tiger --policy greedy" + flags).output, "no guarantee");
        }
        QCOMPARE(cli("bounds tiger --bound tib --output greedy").code, 2);
    }

    void a_goals_policy_is_saved_and_arrives() {
        Cli cli;
        write_atomically(cli.path("ferry.pomdp"), fixture_text("ferry.pomdp"));
        const QString ferry = " ferry.pomdp --reach landed --avoid sunk --json ";
        for (const QString& making :
             {"solve" + ferry + "--solver sarsop", "solve" + ferry, "controller" + ferry + "--nodes 2"}) {
            for (const QString& file : QStringList{"f.json", "f.pg"}) {
                QCOMPARE(cli(making + " --output " + file).code, 0);
                const auto played = cli("simulate" + ferry + "--episodes 4000 --policy " + file).json();
                VERIFY_NEAR(played["mean"].get<double>(), 0.75, 0.03);
                QCOMPARE(played["arrived"].get<int>() + played["failed"].get<int>(), 4000);
                VERIFY_NEAR(cli("query" + ferry + "--policy " + file).json()["value"].get<double>(), 0.75,
                            1e-3);
            }
        }
        const Cli::Ending refused = cli("solve" + ferry + "--output f.policy");
        QCOMPARE(refused.code, 2);
        VERIFY_CONTAINS(refused.errors, "cannot hold a controller's links");
        write_atomically(cli.path("wait.pg"), "0 0 0\n");
        QVERIFY(cli("simulate ferry.pomdp --discount 1 --policy wait.pg --json").json()["mean"] == "inf");
    }
};

BOUNDSCOPE_TEST(DecisionsTest);

}  // namespace boundscope::test

#include "decisions_test.moc"
