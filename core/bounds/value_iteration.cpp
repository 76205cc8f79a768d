#include "core/bounds/value_iteration.hpp"

#include <cmath>
#include <limits>

#include "core/bounds/anderson.hpp"

namespace boundscope {
namespace {

/// Sweeps are too slow when this many do not bring the error down to this share. Settling costs about as much
/// as a few hundred of them.
constexpr std::uint64_t first_patience = 150;
constexpr double least_progress = 0.1;

/// Extrapolates while that beats plain sweeps. After a failure it returns to the best iterate and sweeps
/// plainly, for twice as long each time, so it is never much slower than plain value iteration.
class GuardedAcceleration {
public:
    GuardedAcceleration(const ValueIteration::Settings& settings, Budget& budget)
        : discount_(settings.objective.discount()), correct_(settings.correct), budget_(budget) {}

    void advance(QTable& iterate, QTable& image, double spread) {
        if (correct_ && spread > most_growth_under_correction * least_spread_) correct_ = {};
        least_spread_ = std::min(least_spread_, spread);
        if (plain_sweeps_left_ > 0 || !is_ready(image)) {
            plain_sweeps_left_ -= std::min<std::size_t>(plain_sweeps_left_, 1);
            if (correct_) correct_(iterate, image);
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
        if (correct_) correct_(iterate, image);
        mixer_->advance(iterate.entries(), image.entries());
    }

private:
    static constexpr int patience = 5;
    static constexpr std::size_t first_plain_sweeps = 4;
    static constexpr double most_growth_under_correction = 3;
    static constexpr double unknown = std::numeric_limits<double>::max();

    bool is_ready(const QTable& image) {
        const std::size_t bytes = image.entries().size_bytes() * (AndersonMixer::table_count + 1);
        if (!mixer_ && budget_.could_spare(2 * bytes)) mixer_.emplace(image.entries().size());
        return mixer_.has_value();
    }

    void give_up(QTable& iterate) {
        iterate = best_image_;
        mixer_->forget();
        correct_ = {};
        plain_sweeps_left_ = next_plain_sweeps_;
        next_plain_sweeps_ = std::min<std::size_t>(2 * next_plain_sweeps_, 64);
        best_spread_ = plain_spread_ = unknown;
        failures_ = 0;
    }

    double discount_;
    /// Given up for good when it misleads.
    decltype(ValueIteration::Settings::correct) correct_;
    Budget& budget_;
    double least_spread_ = unknown / most_growth_under_correction;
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
    : settings_(std::move(settings)),
      budget_(budget),
      certified_(std::move(start)),
      patience_(first_patience) {}

std::optional<StopReason> ValueIteration::run(const Sweep& sweep, double share, double relief) {
    if (image_.entries().empty()) {
        if (budget_.exhausted() || !budget_.has_room_for(3 * certified_.entries().size_bytes())) {
            return budget_.reason();
        }
        image_ = certified_;
        if (iterate_.entries().empty()) iterate_ = certified_;
    }
    GuardedAcceleration acceleration(settings_, budget_);
    double least_spread = std::numeric_limits<double>::infinity();
    double spread_to_reach = 0.0;
    for (std::uint64_t count = 0;; ++count) {
        if (settings_.max_sweeps && sweeps_ >= *settings_.max_sweeps) return StopReason::IterationLimit;
        if (budget_.exhausted()) return budget_.reason();
        pad_table(iterate_, settings_.state_count, settings_.point_at, settings_.margin, padded_);
        if (!sweep(padded_, image_)) return budget_.reason();
        ++sweeps_;

        const double spread = certify();
        const double acceptable = settings_.on_sweep(certified_);
        const double distance = settings_.objective.later_steps() * spread;
        const double error = distance <= 0.0 ? 0.0 : std::min(distance / acceptable, 1e300);
        if (count == 0) first_error_ = error;
        if (error <= (count == 0 ? 1.0 : std::max(share, relief * first_error_))) {
            std::swap(iterate_, image_);
            return StopReason::Converged;
        }
        acceleration.advance(iterate_, image_, spread);

        least_spread = std::min(least_spread, spread);
        if (count % patience_ != 0) continue;
        if (count > 0 && least_spread > spread_to_reach) {
            patience_ *= 2;
            return std::nullopt;
        }
        spread_to_reach = least_progress * least_spread;
    }
}

double ValueIteration::certify() {
    const std::span<const double> before = iterate_.entries();
    const std::span<const double> after = image_.entries();
    // The image has a third of its margin to spare. A little of that lets each entry's last digits go
    // unnoticed, so that those of a penalty do not shift the whole table.
    constexpr double noise = 8 * unit_roundoff;
    const simd::Changes changes = simd::changes_between(before.data(), after.data(), after.size(), noise);
    largest_entry_ = changes.magnitude;

    const double shift = settings_.margin.later_steps_above(changes.largest, settings_.objective);
    const std::span<double> certified = certified_.entries();
    for (std::size_t i = 0; i < certified.size(); ++i)
        certified[i] = std::min(certified[i], after[i] - 2 * noise * std::abs(after[i]) + shift);
    return changes.largest - changes.least - 2 * settings_.margin.underflow();
}

}  // namespace boundscope
