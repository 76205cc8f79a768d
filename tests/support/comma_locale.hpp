#pragma once

#include <QLocale>
#include <QProcess>
#include <QTemporaryDir>
#include <clocale>
#include <locale>
#include <stdexcept>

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
        if (std::setlocale(LC_NUMERIC, name) == nullptr)
            throw std::runtime_error("localedef made no German locale");
        std::locale::global(std::locale(previous_, new Commas));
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
    /// Asking for the C++ locale by name would leak in glibc, where LOCPATH is set, and fail the sanitizers.
    struct Commas : std::numpunct<char> {
        char do_decimal_point() const override { return ','; }
        char do_thousands_sep() const override { return '.'; }
        std::string do_grouping() const override { return "\3"; }
    };

    QTemporaryDir folder_;
    std::locale previous_;
    std::string previous_in_c_ = std::setlocale(LC_ALL, nullptr);
};

}  // namespace boundscope::test
