#pragma once

#include <functional>
#include <optional>

#include "core/bounds/padding.hpp"
#include "core/support/budget.hpp"

namespace boundscope {

/// Writes HQ, given Q's padded table. Its rewards must be padded too, so that it is above the exact HQ.
/// Returns false when the budget cut it short.
using Sweep = std::function<bool(const QTable& padded, QTable& image)>;

/// Approaches the fixed point of an operator H that is monotone, with H(Q + c) = HQ + discount x c.
///
/// A table U with HU <= U is a bound. For any Q, with d = HQ - Q and k = discount / (1 - discount),
/// U = HQ + k max d is such a table, and the fixed point is above HQ + k min d. So the iterates may be
/// extrapolated freely, while the certified table, the least U so far, is a bound at every moment, never
/// rises, and passes the checker.
class ValueIteration {
public:
    struct Settings {
        Objective objective;
        Margin margin;
        /// The rows from here on are points.
        Index state_count = 0;
        PointAt point_at;
        std::optional<std::uint64_t> max_sweeps;
        /// Called after each sweep. Returns the largest error that is acceptable for this certified table.
        std::function<double(const QTable& certified)> on_sweep;
        /// May move an image further towards the fixed point, by any guess.
        std::function<void(const QTable& iterate, QTable& image)> correct = {};
    };

    /// `start` must be a bound already.
    ValueIteration(QTable start, Settings settings, Budget& budget);

    /// Sweeps until the error, rounding aside, is within `share` of what is acceptable, or within `relief` of
    /// the first sweep's. Nothing when the error falls so slowly that a direct solution should be tried.
    std::optional<StopReason> run(const Sweep& sweep, double share = 1.0, double relief = 0.0);

    const QTable& certified() const { return certified_; }
    /// Ends the iteration.
    QTable take_certified() { return std::move(certified_); }
    /// For when the operator changes, or a better table has been found.
    void replace_certified(QTable table) { certified_ = std::move(table); }
    /// Close to the fixed point up to a constant, but no bound.
    const QTable& iterate() const { return iterate_.entries().empty() ? certified_ : iterate_; }
    void continue_from(QTable iterate) { iterate_ = std::move(iterate); }

    std::uint64_t sweeps() const { return sweeps_; }
    /// How far from the fixed point the first sweep of the last run was, as a multiple of the acceptable
    /// error.
    double first_error() const { return first_error_; }
    /// The largest |HQ| of the last sweep.
    double largest_entry() const { return largest_entry_; }

private:
    /// Returns max d - min d, less what rounding explains.
    double certify();

    Settings settings_;
    Budget& budget_;
    QTable certified_;
    QTable iterate_;
    QTable padded_;
    QTable image_;
    std::uint64_t sweeps_ = 0;
    std::uint64_t patience_;
    double first_error_ = 0.0;
    double largest_entry_ = 0.0;
};

}  // namespace boundscope
