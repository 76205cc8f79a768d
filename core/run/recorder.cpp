#include "core/run/recorder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/run/internal_error.hpp"
#include "core/run/value_text.hpp"

namespace boundscope {

void Recorder::begin(const Budget& budget, const ProgressListener& listener) {
    budget_ = &budget;
    listener_ = &listener;
    seconds_before_ = latest_.seconds;
}

void Recorder::record(std::string_view phase, std::optional<double> done, std::optional<double> lower,
                      double upper) {
    const double new_lower = lower.value_or(lower_);
    if (!(new_lower <= upper && new_lower <= upper_ && lower_ <= upper)) {
        const Interval sound = latest_.interval;
        throw InternalError(fmt::format(
            "in {}, the bounds on the reward crossed, at {} and {}. The last sound interval was {} to {}",
            phase, std::max(new_lower, lower_), std::min(upper, upper_),
            sound.lower ? lower_text(sound.lower, 15) : "-inf",
            sound.upper ? upper_text(sound.upper, 15) : "inf"));
    }
    lower_ = std::max(lower_, new_lower);
    upper_ = std::min(upper_, upper);

    const bool is_new_phase = phase != latest_.phase;
    if (is_new_phase) latest_.phase = phase;
    latest_.seconds = seconds_before_ + budget_->seconds_used();
    latest_.phase_done = done;
    latest_.interval = Interval::of_rewards(lower_, upper_, values_);

    const bool is_kept = is_new_phase || latest_.seconds >= 1.01 * curve_.back().seconds ||
                         (latest_.iteration < 200 && latest_.iteration != curve_.back().iteration);
    if (is_kept || latest_.seconds >= last_published_ + 0.05) publish(is_kept);
}

void Recorder::finish() {
    latest_.seconds = seconds_before_ + budget_->seconds_used();
    latest_.phase_done.reset();
    publish(true);
}

void Recorder::publish(bool is_kept) {
    if (is_kept) curve_.push_back(latest_);
    last_published_ = latest_.seconds;
    if (*listener_) (*listener_)(latest_);
}

}  // namespace boundscope
