#pragma once

#include <limits>

#include "core/run/run.hpp"
#include "core/support/budget.hpp"

namespace boundscope {

/// Turns what the algorithms report into a run's curve: in the file's terms, never moving outward, and
/// thinned to a few hundred records for each tenfold of time.
class Recorder {
public:
    explicit Recorder(ValueKind values) : values_(values) {}

    /// Both must last until finish. The clock goes on from the last execution.
    void begin(const Budget& budget, const ProgressListener& listener);
    void count_iteration() { ++latest_.iteration; }
    /// The values are rewards. Throws InternalError if the sides would cross.
    void record(std::string_view phase, std::optional<double> done, std::optional<double> lower,
                double upper);
    void finish();

    /// The tightest so far, as rewards. Infinite before the first.
    double lower() const { return lower_; }
    double upper() const { return upper_; }
    const std::vector<Progress>& curve() const { return curve_; }

private:
    void publish(bool is_kept);

    ValueKind values_;
    const Budget* budget_ = nullptr;
    const ProgressListener* listener_ = nullptr;
    double seconds_before_ = 0.0;
    double last_published_ = 0.0;
    double lower_ = -std::numeric_limits<double>::infinity();
    double upper_ = std::numeric_limits<double>::infinity();
    Progress latest_;
    std::vector<Progress> curve_;
};

}  // namespace boundscope
