#pragma once

#include <chrono>
#include <string_view>

#include "core/run/run_result.hpp"

namespace boundscope::cli {

/// One line on standard error that is rewritten in place. It shows only on a terminal.
class ProgressLine {
public:
    ProgressLine();
    ~ProgressLine() { clear(); }
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;

    void show(std::string_view text);
    void show(const Progress& progress, ValueKind values);
    void clear();

private:
    bool is_terminal_;
    bool is_showing_ = false;
    std::chrono::steady_clock::time_point last_shown_ = std::chrono::steady_clock::now();
};

}  // namespace boundscope::cli
