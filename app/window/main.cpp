#include <QApplication>
#include <QCommandLineParser>
#include <QTimer>

#include "ui/jobs/job.hpp"
#include "ui/window/main_window.hpp"

int main(int argc, char** argv) {
    QApplication application(argc, argv);
    QApplication::setOrganizationName("Boundscope");
    QApplication::setApplicationName("Boundscope");
    QApplication::setApplicationVersion(BOUNDSCOPE_VERSION);
    QApplication::setDesktopFileName("boundscope");

    QCommandLineParser parser;
    parser.setApplicationDescription("Explore how good a POMDP policy can be.");
    parser.addHelpOption();
    parser.addVersionOption();
    parser.addPositionalArgument(
        "file", "A model, a bundled model's name, a workspace, or an experiment's results.", "[file]");
    parser.process(application);

    const boundscope::ui::JobsGuard jobs;
    boundscope::ui::MainWindow window;
    window.show();
    QTimer::singleShot(0, &window, [&] { window.begin(parser.positionalArguments().value(0)); });
    return QApplication::exec();
}
