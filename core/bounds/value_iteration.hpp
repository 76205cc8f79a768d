#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "core/bounds/q_table.hpp"
#include "core/support/budget.hpp"

namespace boundscope {

/// Writes HQ. Returns false when the budget cut it short.
using Sweep = std::function<bool(const QTable& q, QTable& image)>;

/// Finds the fixed point of an operator H that is monotone, with H(Q + c) = HQ + discount x c.
///
/// For any Q, with d = HQ - Q and k = discount / (1 - discount), the fixed point lies between HQ + k min d
/// and HQ + k max d. So the iterates may be extrapolated freely, while the certified table, the least upper
/// end seen so far, is a bound at every moment and never rises.
class ValueIteration {
public:
    struct Settings {
        double discount = 0.0;
        std::optional<std::uint64_t> max_sweeps;
        /// Called after each sweep. Returns the largest error that is acceptable for this certified table.
        std::function<double(const QTable& certified)> on_sweep;
    };

    /// `start` must be a bound already.
    ValueIteration(QTable start, Settings settings, Budget& budget);

    /// Sweeps until the error is within `share` of what is acceptable, or within `relief` of the first
    /// sweep's.
    StopReason run(const Sweep& sweep, double share = 1.0, double relief = 0.0);

    const QTable& certified() const { return certified_; }
    QTable take_certified() { return std::move(certified_); }
    /// Close to the fixed point up to a constant, but no bound.
    const QTable& iterate() const { return iterate_; }
    std::uint64_t sweeps() const { return sweeps_; }
    /// How far from the fixed point the first sweep of the last run was, as a multiple of the acceptable
    /// error.
    double first_error() const { return first_error_; }

private:
    struct Residual {
        double spread = 0.0;
        double rounding = 0.0;
    };
    Residual certify();

    Settings settings_;
    Budget& budget_;
    QTable certified_;
    QTable iterate_;
    QTable image_;
    std::uint64_t sweeps_ = 0;
    double first_error_ = 0.0;
};

}  // namespace boundscope
