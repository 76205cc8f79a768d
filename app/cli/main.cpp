#include <fmt/format.h>

#include <cerrno>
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

/// While SIGPIPE is held back, a closed pipe only fails the write, and the other outputs are still written.
void hold_back_closed_pipes(int how) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGPIPE);
    pthread_sigmask(how, &signals, nullptr);
}

ExitCode run(int argc, char** argv) {
    CLI::App app("Certified bounds on how good a POMDP policy can be.", "boundscope-cli");
    app.set_version_flag("--version", "Boundscope " BOUNDSCOPE_VERSION);
    app.require_subcommand(0, 1);
    app.footer("MODEL is a " + model_formats().names() +
               " file, or a bundled model's name; 'generate' lists those.\n"
               "A file named - is standard input or output.\n"
               "Exit codes: 0 a result, also at a limit; 2 wrong usage; 3 an unusable model, policy or "
               "certificate; 1 anything "
               "else.");
    const std::stop_token stop = stop_on_signals();
    for (const auto add : {add_info, add_bounds, add_solve, add_verify, add_query, add_controller,
                           add_simulate, add_graph, add_convert, add_generate, add_experiment, add_sweep})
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
    if (std::fflush(stdout) != 0 && errno != EPIPE)
        throw Exit{ExitCode::Failure, "cannot write to standard output"};
    return ExitCode::Result;
}

void report(const char* message) noexcept {
    if (*message != '\0') std::fprintf(stderr, "boundscope-cli: error: %s\n", message);
}

ExitCode run_and_report(int argc, char** argv) {
    try {
        return run(argc, argv);
    } catch (const Exit& exit) {
        report(exit.message.c_str());
        return exit.code;
    } catch (const std::bad_alloc&) {
        report("out of memory");
    } catch (const std::system_error& error) {
        if (error.code() != std::errc::broken_pipe) report(error.what());
    } catch (const std::exception& error) {
        report(error.what());
    }
    return ExitCode::Failure;
}

}  // namespace
}  // namespace boundscope::cli

int main(int argc, char** argv) {
    using namespace boundscope::cli;
    hold_back_closed_pipes(SIG_BLOCK);
    const ExitCode code = run_and_report(argc, argv);
    // A closed pipe now ends the program as it ends others: by the signal, and without a word.
    if (code == ExitCode::Result || code == ExitCode::Failure) hold_back_closed_pipes(SIG_UNBLOCK);
    return static_cast<int>(code);
}
