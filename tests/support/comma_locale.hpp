#pragma once

#include <QLocale>
#include <QProcess>
#include <QTemporaryDir>
#include <clocale>
#include <locale>

namespace boundscope::test {

/// While it lives, C, C++, Qt and child processes all use a German locale, with decimal commas. Few machines
/// have one installed, so it is compiled into a folder of its own. Throws when that fails.
class CommaLocale {
public:
    CommaLocale() {
        constexpr const char* name = "de_DE.ISO-8859-1";
        QProcess::execute("localedef", {"-i", "de_DE", "-f", "ISO-8859-1", folder_.filePath(name)});
        qputenv("LOCPATH", folder_.path().toLocal8Bit());
        qputenv("LC_NUMERIC", name);
        qunsetenv("LC_ALL");
        std::locale::global(std::locale(previous_, name, std::locale::numeric));
        std::setlocale(LC_NUMERIC, name);
        QLocale::setDefault(QLocale(QLocale::German));
    }
    ~CommaLocale() {
        QLocale::setDefault(QLocale::c());
        std::locale::global(previous_);
        std::setlocale(LC_ALL, previous_in_c_.c_str());
        qunsetenv("LC_NUMERIC");
        qunsetenv("LOCPATH");
    }
    CommaLocale(const CommaLocale&) = delete;
    CommaLocale& operator=(const CommaLocale&) = delete;

private:
    QTemporaryDir folder_;
    std::locale previous_;
    std::string previous_in_c_ = std::setlocale(LC_ALL, nullptr);
};

}  // namespace boundscope::test
