#include "core/formats/model_file.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/app/cli.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/comma_locale.hpp"

namespace boundscope::test {

class PipesTest : public QObject {
    Q_OBJECT

private slots:
    void standard_output_adds_to_a_log() {
        for (const char* name : {"-", "/dev/stdout", "/dev/fd/1", "log"}) {
            Cli cli;
            const Cli::Ending ending =
                cli.shell(QString("echo old > log; cli bounds tiger --trace %1 >> log").arg(name));
            const std::string log = read_whole_file(cli.path("log"));
            QVERIFY2(log.starts_with("old\nrun,seconds") && log.ends_with(",1\n"), log.c_str());
            VERIFY_CONTAINS(ending.errors, "Reward is at most");
            QVERIFY(!std::filesystem::exists(cli.path("-")));
        }
    }

    void models_and_policies_pass_through_pipes() {
        Cli cli;
        for (const ModelFormat* format : model_formats().writable()) {
            const QString key = QString::fromStdString(std::string(format->key));
            const Cli::Ending converted =
                cli.shell("cli generate tiger | gzip | cli convert - - --format " + key);
            QCOMPARE(read_model(converted.output).format, format);
            QCOMPARE(distance_between(*model_from(converted.output), *model_named("tiger")), 0.0);
            VERIFY_CONTAINS(cli("info --help").output, format->name);
        }
        const Cli::Ending drawn =
            cli.shell("cli solve tiger --output - --format alpha | cli graph tiger --policy - --output -");
        QVERIFY2(drawn.output.starts_with("digraph") && drawn.output.ends_with("}\n"), drawn.errors.c_str());
        const Cli::Ending refused = cli.shell("echo 'states: 0' | cli info -");
        QVERIFY(refused.code == 3 && refused.errors.starts_with("standard input:1:1: error"));
    }

    void an_experiment_writes_its_rows_once() {
        Cli cli;
        const Cli::Ending ending =
            cli.shell("cli generate tiger | cli experiment --models -,guessing --bounds fib,tib --output -");
        QVERIFY2(ending.code == 0 &&
                     ending.output.starts_with("model,discount,solver,bound,lower,upper,seconds,stop"),
                 ending.errors.c_str());
        QCOMPARE(std::ranges::count(ending.output, '\n'), 5);
    }

    void one_stream_has_one_user() {
        Cli cli;
        for (const char* usage : {"solve tiger --output - --trace /dev/stdout",
                                  "bounds tiger --trace - --json", "simulate - --policy -"}) {
            const Cli::Ending ending = cli(usage);
            QVERIFY2(ending.code == 2 && ending.output.empty(), usage);
            VERIFY_CONTAINS(ending.errors, "cannot both use standard");
        }
        const Cli::Ending shared = cli("bounds tiger --trace /dev/stdout --json");
        QVERIFY(shared.code == 0 && shared.output.starts_with('{'));
        VERIFY_CONTAINS(shared.output, "}\nrun,seconds");
    }

    void a_closed_pipe_ends_quietly_and_a_full_disk_does_not() {
        Cli cli;
        for (const QString trap : {"", "trap '' PIPE; "}) {
            QCOMPARE(cli.shell(trap + "cli generate tag | head -c 1").errors, "");
            // The reader has ended before the program starts.
            const QString closed = trap + "exec 3> >(true); wait $!; rm -f p; ";
            QCOMPARE(cli.shell(closed + "cli info tiger >&3").errors, "");
            const Cli::Ending ending = cli.shell(closed + "cli solve tiger --trace - --output p >&3");
            QCOMPARE(ending.errors.find("error"), std::string::npos);
            VERIFY_CONTAINS(read_whole_file(cli.path("p")), "</Policy>");
        }
        const Cli::Ending full = cli.shell("cli generate tiger > /dev/full");
        QCOMPARE(full.code, 1);
        VERIFY_CONTAINS(full.errors, "cannot write to standard output");
    }

    void decimal_commas_change_no_flag_or_number() {
        const CommaLocale german;
        Cli cli;
        QCOMPARE(cli.shell("locale decimal_point").output, ",\n");
        VERIFY_CONTAINS(cli("bounds tiger --bound fib --discount 0.95 --precision 1.0e-7").output, "87.179");
    }
};

BOUNDSCOPE_TEST(PipesTest);

}  // namespace boundscope::test

#include "pipes_test.moc"
