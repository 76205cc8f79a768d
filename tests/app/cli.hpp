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
        process.start(program(), QProcess::splitCommand(arguments));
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
    /// A Bash script, in which `cli` is the program.
    Ending shell(const QString& script) {
        process.setWorkingDirectory(folder_.path());
        process.start("bash", {"-c", R"(cli() { "$0" "$@"; }; )" + script, program()});
        return finish();
    }
    std::string path(const QString& name) const { return folder_.filePath(name).toStdString(); }

    QProcess process;

private:
    static QString program() { return QCoreApplication::applicationDirPath() + "/boundscope-cli"; }

    QTemporaryDir folder_;
};

}  // namespace boundscope::test
