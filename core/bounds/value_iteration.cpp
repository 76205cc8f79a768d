#include "core/bounds/value_iteration.hpp"

#include <cmath>
#include <limits>

#include "core/bounds/anderson.hpp"

namespace boundscope {
namespace {

/// Extrapolates while that beats plain sweeps. After a failure it returns to the best iterate and sweeps
/// plainly, for twice as long each time, so it is never much slower than plain value iteration.
class GuardedAcceleration {
public:
    GuardedAcceleration(double discount, Budget& budget) : discount_(discount), budget_(budget) {}

    void advance(QTable& iterate, QTable& image, double spread) {
        if (plain_sweeps_left_ > 0 || !is_ready(image)) {
            plain_sweeps_left_ -= std::min<std::size_t>(plain_sweeps_left_, 1);
            std::swap(iterate, image);
            return;
        }
        plain_spread_ *= discount_;
        if (spread < best_spread_) {
            best_spread_ = spread;
            best_image_ = image;
        }
        if (spread <= plain_spread_) {
            plain_spread_ = spread;
            failures_ = 0;
        } else if (++failures_ > patience) {
            give_up(iterate);
            return;
        }
        mixer_->advance(iterate.entries(), image.entries());
    }

private:
    static constexpr int patience = 5;
    static constexpr std::size_t first_plain_sweeps = 4;
    static constexpr double unknown = std::numeric_limits<double>::max();

    bool is_ready(const QTable& image) {
        const std::size_t bytes = image.entries().size_bytes() * (AndersonMixer::table_count + 1);
        if (!mixer_ && budget_.could_spare(2 * bytes)) mixer_.emplace(image.entries().size());
        return mixer_.has_value();
    }

    void give_up(QTable& iterate) {
        iterate = best_image_;
        mixer_->forget();
        plain_sweeps_left_ = next_plain_sweeps_;
        next_plain_sweeps_ = std::min<std::size_t>(2 * next_plain_sweeps_, 64);
        best_spread_ = plain_spread_ = unknown;
        failures_ = 0;
    }

    double discount_;
    Budget& budget_;
    std::optional<AndersonMixer> mixer_;
    QTable best_image_;
    double best_spread_ = unknown;
    double plain_spread_ = unknown;
    int failures_ = 0;
    std::size_t plain_sweeps_left_ = first_plain_sweeps;
    std::size_t next_plain_sweeps_ = 2 * first_plain_sweeps;
};

}  // namespace

ValueIteration::ValueIteration(QTable start, Settings settings, Budget& budget)
    : settings_(std::move(settings)), budget_(budget), certified_(std::move(start)) {}

StopReason ValueIteration::run(const Sweep& sweep, double share, double relief) {
    if (iterate_.entries().empty()) {
        if (budget_.exhausted() || !budget_.has_room_for(2 * certified_.entries().size_bytes())) {
            return budget_.reason();
        }
        iterate_ = image_ = certified_;
    }
    const double horizon = settings_.discount / (1.0 - settings_.discount);
    GuardedAcceleration acceleration(settings_.discount, budget_);
    for (bool is_first = true;; is_first = false) {
        if (settings_.max_sweeps && sweeps_ >= *settings_.max_sweeps) return StopReason::IterationLimit;
        if (budget_.exhausted() || !sweep(iterate_, image_)) return budget_.reason();
        ++sweeps_;
        const Residual residual = certify();
        const double acceptable = settings_.on_sweep(certified_);
        const double error =
            residual.spread <= residual.rounding ? 0.0 : horizon * residual.spread / acceptable;
        if (is_first) first_error_ = error;
        if (error <= (is_first ? 1.0 : std::max(share, relief * first_error_))) {
            std::swap(iterate_, image_);
            return StopReason::Converged;
        }
        acceleration.advance(iterate_, image_, residual.spread);
    }
}

ValueIteration::Residual ValueIteration::certify() {
    const std::span<const double> before = iterate_.entries();
    const std::span<const double> after = image_.entries();
    const simd::Changes changes = simd::changes_between(before.data(), after.data(), after.size());
    const double shift = settings_.discount / (1.0 - settings_.discount) * changes.largest;
    const std::span<double> certified = certified_.entries();
    for (std::size_t i = 0; i < certified.size(); ++i)
        certified[i] = std::min(certified[i], after[i] + shift);
    return {changes.largest - changes.least, 64 * std::numeric_limits<double>::epsilon() * changes.magnitude};
}

}  // namespace boundscope
