#include <QRegularExpression>

#include "core/support/atomic_file.hpp"
#include "tests/app/cli.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class ManualTest : public QObject {
    Q_OBJECT

private slots:
    void the_examples_of_the_command_line_run_data() {
        QTest::addColumn<QString>("page");
        for (const char* page : {"command-line.md", "objectives.md", "certificates.md", "decisions.md",
                                 "goals.md", "prism.md", "sweeps.md"})
            QTest::newRow(page) << page;
    }
    /// Each page's first block, with its time limits cut.
    void the_examples_of_the_command_line_run() {
        QFETCH(QString, page);
        const QString text =
            QString::fromStdString(read_whole_file(source_path("docs") / page.toStdString()));
        QString script = text.section("```sh\n", 1).section("```", 0, 0);
        QVERIFY(script.count("boundscope-cli ") >= 2);
        script.replace("boundscope-cli ", "cli ")
            .replace(QRegularExpression("--timeout \\d+"), "--timeout 0.2");
        const Cli::Ending ending = Cli().shell("set -e\n" + script);
        QVERIFY2(ending.code == 0, ending.errors.c_str());
    }
};

BOUNDSCOPE_TEST(ManualTest);

}  // namespace boundscope::test

#include "manual_test.moc"
