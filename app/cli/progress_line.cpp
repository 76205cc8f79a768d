#include "app/cli/progress_line.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "core/run/value_text.hpp"

namespace boundscope::cli {

ProgressLine::ProgressLine() : is_terminal_(isatty(STDERR_FILENO) != 0) {}

void ProgressLine::show(std::string_view text) {
    const auto now = std::chrono::steady_clock::now();
    if (!is_terminal_ || now - last_shown_ < std::chrono::milliseconds(100)) return;
    last_shown_ = now;
    is_showing_ = true;
    fmt::print(stderr, "\r{:.79}\033[K", text);
}

void ProgressLine::show(const Progress& progress, ValueKind values) {
    if (!is_terminal_) return;
    const std::string done = progress.phase_done ? fmt::format(" {:.0f}%", 100.0 * *progress.phase_done) : "";
    const Interval& interval = progress.interval;
    show(fmt::format("{:.1f} s  {}{}  [{}, {}]  {}", progress.seconds, progress.phase, done,
                     interval.lower ? lower_text(interval.lower) : "?",
                     interval.upper ? upper_text(interval.upper) : "?",
                     gap_text(interval.relative_gap(values))));
}

void ProgressLine::clear() {
    if (std::exchange(is_showing_, false)) std::fputs("\r\033[K", stderr);
}

}  // namespace boundscope::cli
