#include "core/simd/pivots.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/pivots.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace boundscope::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using PanelLanes = hn::CappedTag<double, panel_columns>;
using Doubles = hn::Vec<PanelLanes>;
constexpr std::size_t panel_lanes = hn::MaxLanes(PanelLanes());

/// Capacities and columns each add up to 1, so these are absolute.
constexpr double smallest_pivot = 1e-7;
constexpr double least_shortfall = 1e-14;

/// Each lane's largest quotient so far, and where that was. It divides only once, at the end.
class LargestQuotient {
public:
    HWY_INLINE LargestQuotient() : place_(hn::Iota(PanelLanes(), 0.0)) {}

    /// Takes the next places. `below` is positive where `counts`.
    HWY_INLINE void offer(hn::Mask<PanelLanes> counts, Doubles above, Doubles below) {
        Leaders taking = due_;
        taking.take_larger(hn::IfThenElseZero(counts, above),
                           hn::IfThenElse(counts, below, hn::Set(PanelLanes(), 1.0)), place_);
        due_ = resting_;
        resting_ = taking;
        place_ = hn::Add(place_, hn::Set(PanelLanes(), static_cast<double>(panel_lanes)));
    }

    HWY_INLINE Index place() const {
        Leaders all = due_;
        all.take_larger(resting_.above, resting_.below, resting_.places);
        const auto quotients = hn::Div(all.above, all.below);
        const auto is_best = hn::Eq(quotients, hn::MaxOfLanes(PanelLanes(), quotients));
        const double found = hn::GetLane(
            hn::MaxOfLanes(PanelLanes(), hn::IfThenElse(is_best, all.places, hn::Set(PanelLanes(), -1.0))));
        return found < 0.0 ? no_index : static_cast<Index>(found);
    }

private:
    struct Leaders {
        Doubles above;
        Doubles below;
        Doubles places;

        HWY_INLINE Leaders()
            : above(hn::Zero(PanelLanes())),
              below(hn::Set(PanelLanes(), 1.0)),
              places(hn::Set(PanelLanes(), -1.0)) {}
        HWY_INLINE void take_larger(Doubles other_above, Doubles other_below, Doubles other_places) {
            const auto is_larger = hn::Gt(hn::Mul(other_above, below), hn::Mul(above, other_below));
            above = hn::IfThenElse(is_larger, other_above, above);
            below = hn::IfThenElse(is_larger, other_below, below);
            places = hn::IfThenElse(is_larger, other_places, places);
        }
    };

    /// They take turns, so that one comparison need not wait for the last.
    Leaders due_;
    Leaders resting_;
    Doubles place_;
};

HWY_INLINE void compute_values(const Basis& basis, const double* capacity) {
    const PanelLanes d;
    for (std::size_t place = 0; place < basis.height; place += panel_lanes) {
        auto sum = hn::Zero(d);
        for (std::size_t row = 0; row < basis.rows; ++row)
            sum = hn::MulAdd(hn::Set(d, capacity[row]),
                             hn::Load(d, basis.inverse + row * basis.height + place), sum);
        hn::Store(sum, d, basis.values + place);
    }
}

/// The inverse times the column, into the first line.
HWY_INLINE void compute_pivot_column(const Basis& basis, Index column) {
    const PanelLanes d;
    const Index* starts = basis.panel_starts + column / panel_columns;
    for (std::size_t place = 0; place < basis.height; place += panel_lanes) {
        auto sum = hn::Zero(d);
        for (std::size_t i = starts[0]; i < starts[1]; ++i) {
            sum = hn::MulAdd(hn::Set(d, basis.entries[i * panel_columns + column % panel_columns]),
                             hn::Load(d, basis.inverse + basis.panel_rows[i] * basis.height + place), sum);
        }
        hn::Store(sum, d, basis.lines + place);
    }
}

/// The inverse's row into the second line, and that times the matrix into pivot_row. Returns the column that
/// the dual simplex would take in; among near ties, the one with the largest pivot.
HWY_INLINE Index compute_pivot_row(const Basis& basis, Index place) {
    const PanelLanes d;
    double* line = basis.lines + basis.height;
    for (std::size_t row = 0; row < basis.rows; ++row) line[row] = basis.inverse[row * basis.height + place];
    const auto tolerance = hn::Set(d, basis.tolerance);
    const auto least_loss = hn::Set(d, 0.1 * basis.tolerance);
    LargestQuotient best;
    for (std::size_t panel = 0; panel < basis.panel_count; ++panel) {
        for (std::size_t lane = 0; lane < panel_columns; lane += panel_lanes) {
            auto rise = hn::Zero(d);
            for (std::size_t i = basis.panel_starts[panel]; i < basis.panel_starts[panel + 1]; ++i) {
                rise = hn::NegMulAdd(hn::Set(d, line[basis.panel_rows[i]]),
                                     hn::Load(d, basis.entries + i * panel_columns + lane), rise);
            }
            const std::size_t column = panel * panel_columns + lane;
            hn::Store(rise, d, basis.pivot_row + column);
            const auto loss =
                hn::Max(hn::Sub(tolerance, hn::Load(d, basis.reduced_gains + column)), least_loss);
            best.offer(hn::Gt(rise, hn::Set(d, smallest_pivot)), rise, loss);
        }
    }
    return best.place();
}

/// Both lines and pivot_row must be there.
HWY_INLINE void exchange(const Basis& basis, Index place, Index column, double gain) {
    const PanelLanes d;
    const double inverse_pivot = 1.0 / basis.lines[place];
    const auto ratio = hn::Set(d, gain * inverse_pivot);
    for (std::size_t k = 0; k < basis.panel_count * panel_columns; k += panel_lanes) {
        const auto gains =
            hn::MulAdd(ratio, hn::Load(d, basis.pivot_row + k), hn::Load(d, basis.reduced_gains + k));
        hn::Store(gains, d, basis.reduced_gains + k);
    }

    const double* line = basis.lines + basis.height;
    const auto step = hn::Set(d, basis.values[place]);
    for (std::size_t first = 0; first < basis.height; first += panel_lanes) {
        const auto is_leaving = hn::Eq(hn::Iota(d, static_cast<double>(first)), hn::Set(d, place));
        const auto falls =
            hn::Mul(hn::IfThenElse(is_leaving, hn::Set(d, -1.0), hn::Load(d, basis.lines + first)),
                    hn::Set(d, inverse_pivot));
        const auto move = [&](Doubles by, double* entries) HWY_ATTR {
            const auto moved = hn::NegMulAdd(by, falls, hn::IfThenZeroElse(is_leaving, hn::Load(d, entries)));
            hn::Store(moved, d, entries);
            return moved;
        };
        move(step, basis.values + first);
        auto length = hn::Zero(d);
        for (std::size_t row = 0; row < basis.rows; ++row) {
            const auto moved = move(hn::Set(d, line[row]), basis.inverse + row * basis.height + first);
            length = hn::MulAdd(moved, moved, length);
        }
        hn::Store(length, d, basis.lengths + first);
    }
    basis.columns[place] = column;
}

bool pivot_primally(const Basis& shared, const double* capacity, std::size_t& pivots_left) {
    const Basis basis = shared;
    const PanelLanes d;
    compute_values(basis, capacity);
    for (; pivots_left > 0; --pivots_left) {
        LargestQuotient best;
        for (std::size_t k = 0; k < basis.panel_count * panel_columns; k += panel_lanes) {
            const auto gains = hn::Load(d, basis.reduced_gains + k);
            best.offer(hn::Gt(gains, hn::Set(d, basis.tolerance)), gains, hn::Set(d, 1.0));
        }
        const Index column = best.place();
        if (column == no_index) return true;
        compute_pivot_column(basis, column);
        LargestQuotient first_empty;
        for (std::size_t place = 0; place < basis.height; place += panel_lanes) {
            const auto falls = hn::Load(d, basis.lines + place);
            const auto room = hn::Max(hn::Load(d, basis.values + place), hn::Zero(d));
            first_empty.offer(hn::Gt(falls, hn::Set(d, smallest_pivot)), falls,
                              hn::Add(room, hn::Set(d, least_shortfall)));
        }
        const Index place = first_empty.place();
        if (place == no_index) return false;
        compute_pivot_row(basis, place);
        exchange(basis, place, column, basis.reduced_gains[column]);
    }
    return false;
}

bool pivot_dually(const Basis& shared, const double* capacity, std::size_t& pivots_left) {
    const Basis basis = shared;
    const PanelLanes d;
    compute_values(basis, capacity);
    for (;; --pivots_left) {
        // The steepest edge takes far fewer steps than the most negative value.
        LargestQuotient steepest;
        for (std::size_t place = 0; place < basis.height; place += panel_lanes) {
            const auto values = hn::Load(d, basis.values + place);
            steepest.offer(hn::Lt(values, hn::Set(d, -0.01 * basis.tolerance)), hn::Mul(values, values),
                           hn::Load(d, basis.lengths + place));
        }
        const Index place = steepest.place();
        if (place == no_index) return true;
        const Index column = pivots_left > 0 ? compute_pivot_row(basis, place) : no_index;
        if (column == no_index) return false;
        compute_pivot_column(basis, column);
        // A gain within the tolerance is written off, since a step backward could spoil all the others.
        exchange(basis, place, column, std::min(basis.reduced_gains[column], 0.0));
        basis.reduced_gains[column] = 0.0;
    }
}

}  // namespace boundscope::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boundscope::simd {

HWY_EXPORT(pivot_primally);
HWY_EXPORT(pivot_dually);

bool pivot_primally(const Basis& basis, const double* capacity, std::size_t& pivots_left) {
    return HWY_DYNAMIC_DISPATCH(pivot_primally)(basis, capacity, pivots_left);
}

bool pivot_dually(const Basis& basis, const double* capacity, std::size_t& pivots_left) {
    return HWY_DYNAMIC_DISPATCH(pivot_dually)(basis, capacity, pivots_left);
}

}  // namespace boundscope::simd
#endif
