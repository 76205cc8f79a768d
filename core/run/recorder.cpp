#include "core/run/recorder.hpp"

#include <algorithm>

namespace boundscope {

void Recorder::begin(const Budget& budget, const ProgressListener& listener) {
    budget_ = &budget;
    listener_ = &listener;
    seconds_before_ = latest_.seconds;
}

void Recorder::record(std::string_view phase, std::optional<double> done, std::optional<double> lower,
                      double upper) {
    // Where the sides meet, rounding may cross them. The newcomer gives way.
    upper_ = std::max(std::min(upper_.value_or(upper), upper),
                      lower_.value_or(std::min(upper_.value_or(upper), upper)));
    if (lower) lower_ = std::min(std::max(lower_.value_or(*lower), *lower), *upper_);

    const bool is_new_phase = phase != latest_.phase;
    if (is_new_phase) latest_.phase = phase;
    latest_.seconds = seconds_before_ + budget_->seconds_used();
    latest_.phase_done = done;
    const auto negated = [](std::optional<double> value) {
        return value ? std::optional(0.0 - *value) : std::nullopt;
    };
    latest_.interval =
        values_ == ValueKind::Cost ? Interval{negated(upper_), negated(lower_)} : Interval{lower_, upper_};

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
