#include <QCoreApplication>
#include <QProcess>

#include "tests/support/checks.hpp"

namespace boundscope::test {

class ProgramTest : public QObject {
    Q_OBJECT

private slots:
    void answers_without_a_display() {
        QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
        for (const char* name : {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"}) environment.remove(name);
        for (const auto& [word, code, answer] : {std::tuple("--version", 0, "Boundscope 1."),
                                                 {"--help", 0, "Usage:"},
                                                 {"--wrong", 1, "Unknown option"},
                                                 {"tiger", 1, "there is no display"}}) {
            QProcess process;
            process.setProcessEnvironment(environment);
            process.setProcessChannelMode(QProcess::MergedChannels);
            process.start(QCoreApplication::applicationDirPath() + "/boundscope", {word});
            QVERIFY(process.waitForFinished(-1) && process.exitStatus() == QProcess::NormalExit);
            QCOMPARE(process.exitCode(), code);
            const std::string output = process.readAll().toStdString();
            VERIFY_CONTAINS(output, answer);
        }
    }
};

BOUNDSCOPE_TEST(ProgramTest);

}  // namespace boundscope::test

#include "program_test.moc"
