#pragma once

#include <QCoreApplication>
#include <QProcess>
#include <QTemporaryDir>
#include <nlohmann/json.hpp>

namespace boundscope::test {

/// Runs the real program in a folder of its own.
class Cli {
public:
    struct Ending {
        int code = 0;
        std::string output;
        std::string errors;

        nlohmann::json json() const { return nlohmann::json::parse(output); }
    };

    void start(const QString& arguments) {
        process.setWorkingDirectory(folder_.path());
        process.start(QCoreApplication::applicationDirPath() + "/boundscope-cli",
                      QProcess::splitCommand(arguments));
        process.waitForStarted();
    }
    Ending finish() {
        process.waitForFinished(-1);
        return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1,
                process.readAllStandardOutput().toStdString(), process.readAllStandardError().toStdString()};
    }
    Ending operator()(const QString& arguments) {
        start(arguments);
        return finish();
    }
    std::string path(const QString& name) const { return folder_.filePath(name).toStdString(); }

    QProcess process;

private:
    QTemporaryDir folder_;
};

}  // namespace boundscope::test
