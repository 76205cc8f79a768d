#include <QApplication>
#include <QCommandLineParser>
#include <QTimer>
#include <algorithm>
#include <iostream>
#include <span>
#include <string_view>

#include "ui/jobs/job.hpp"
#include "ui/window/main_window.hpp"

namespace {

/// Ends the program for --help, --version or a wrong flag.
QString file_argument() {
    QCommandLineParser parser;
    parser.setApplicationDescription("Explore how good a POMDP policy can be.");
    parser.addHelpOption();
    parser.addVersionOption();
    parser.addPositionalArgument(
        "file", "A model, a bundled model's name, a workspace, or an experiment's results.", "[file]");
    parser.process(*QCoreApplication::instance());
    return parser.positionalArguments().value(0);
}

bool has_flag(std::span<char*> words, std::initializer_list<std::string_view> flags) {
    const auto end = std::ranges::find(words, std::string_view("--"));
    return std::find_first_of(words.begin(), end, flags.begin(), flags.end()) != end;
}

/// Without one, Qt would abort.
bool has_display(std::span<char*> words) {
#if defined(Q_OS_UNIX) && !defined(Q_OS_MACOS)
    return has_flag(words, {"-platform", "--platform", "-display", "--display"}) ||
           !std::ranges::all_of(std::array{"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"},
                                qEnvironmentVariableIsEmpty);
#else
    return true;
#endif
}

}  // namespace

int main(int argc, char** argv) {
    QApplication::setOrganizationName("Boundscope");
    QApplication::setApplicationName("Boundscope");
    QApplication::setApplicationVersion(BOUNDSCOPE_VERSION);
    const std::span words(argv, static_cast<std::size_t>(argc));
    if (has_flag(words, {"-h", "--help", "-v", "--version"}) || !has_display(words)) {
        const QCoreApplication without_display(argc, argv);
        file_argument();
        std::cerr << "boundscope: there is no display to open the window on. boundscope-cli needs none.\n";
        return 1;
    }

    const QApplication application(argc, argv);
    QApplication::setDesktopFileName("boundscope");
    const QString file = file_argument();
    const boundscope::ui::JobsGuard jobs;
    boundscope::ui::MainWindow window;
    window.show();
    QTimer::singleShot(0, &window, [&] { window.begin(file); });
    return QApplication::exec();
}
