#include <fmt/core.h>

#include <csignal>
#include <thread>

#include "app/cli/command.hpp"

namespace boundscope::cli {
namespace {

/// The first Ctrl-C or SIGTERM asks for a stop, so that results are still written. The second ends the
/// program.
std::stop_token stop_on_signals() {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
    std::stop_source source;
    std::thread([signals, source] {
        int signal = 0;
        sigwait(&signals, &signal);
        source.request_stop();
        // Tools such as timeout signal the process and its group at once, which is one request.
        const auto first = std::chrono::steady_clock::now();
        do {
            sigwait(&signals, &signal);
        } while (std::chrono::steady_clock::now() - first < std::chrono::milliseconds(300));
        std::_Exit(static_cast<int>(ExitCode::Failure));
    }).detach();
    return source.get_token();
}

ExitCode run(int argc, char** argv) {
    CLI::App app("Certified bounds on how good a POMDP policy can be.", "boundscope-cli");
    app.set_version_flag("--version", "Boundscope " BOUNDSCOPE_VERSION);
    app.require_subcommand(0, 1);
    app.footer(
        "MODEL is a Cassandra or POMDPX file, or a bundled model's name; 'generate' lists those.\n"
        "Exit codes: 0 a result, also at a limit; 2 wrong usage; 3 an unusable model or policy; 1 anything "
        "else.");
    const std::stop_token stop = stop_on_signals();
    for (const auto add : {add_info, add_bounds, add_solve, add_simulate, add_graph, add_convert,
                           add_generate, add_experiment})
        add(app, stop);
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? ExitCode::Result : ExitCode::Usage;
    }
    if (app.get_subcommands().empty()) {
        fmt::print(stderr, "{}", app.help());
        return ExitCode::Usage;
    }
    if (std::fflush(stdout) != 0) throw Exit{ExitCode::Failure, "cannot write to standard output"};
    return ExitCode::Result;
}

void report(const char* message) noexcept {
    if (*message != '\0') std::fprintf(stderr, "boundscope-cli: error: %s\n", message);
}

}  // namespace
}  // namespace boundscope::cli

int main(int argc, char** argv) {
    using namespace boundscope::cli;
    try {
        return static_cast<int>(run(argc, argv));
    } catch (const Exit& exit) {
        report(exit.message.c_str());
        return static_cast<int>(exit.code);
    } catch (const std::bad_alloc&) {
        report("out of memory");
    } catch (const std::exception& error) {
        report(error.what());
    }
    return static_cast<int>(ExitCode::Failure);
}
