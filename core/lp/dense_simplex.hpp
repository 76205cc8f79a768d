#pragma once

#include <cstdint>
#include <optional>

#include "core/lp/basis_inverse.hpp"
#include "core/lp/packing_program.hpp"

namespace boundscope {

/// A revised primal simplex for small packing programs.
///
/// Rows are scaled to a capacity of 1 and columns to a largest entry of 1, so the first pivot is the sawtooth
/// bound. Each capacity is nudged by its own tiny amount, which removes the ties that make these programs
/// cycle. Under penalties a row is loose (price 0), tight, or exceeded (price = penalty), and one step may
/// carry many light rows from loose to exceeded without a pivot.
class DenseSimplex {
public:
    /// Programs that differ only in capacity and gains share this work.
    void load(const SparseRows& columns, std::size_t row_count);
    /// Says whether it reached the optimum within its cap on pivots. The weights still need repair.
    bool solve(const PackingProgram& program, PackingSolution& solution);
    /// Per column, the largest weight that it could take alone.
    std::span<const double> largest_weights(std::span<const double> capacity);

private:
    enum class RowState : std::uint8_t { Loose, Tight, Exceeded };
    /// A column, or a tight row that is let go: `sign` is 1 towards loose and -1 towards exceeded.
    struct Entering {
        Index column = no_index;
        std::size_t tight = 0;
        double sign = 1.0;
        double rate = 0.0;
    };
    /// A basic column whose weight reaches 0, or a row that becomes tight.
    struct Leaving {
        Index basic = no_index;
        Index row = no_index;
        double step = 0.0;
    };

    void scale();
    void start_from_zero();
    bool start_from_hint();
    void compute_weights(bool nudged);
    std::optional<Entering> choose_entering();
    void compute_direction(const Entering& entering);
    std::optional<Leaving> choose_leaving(const Entering& entering);
    /// Passes the crossings while the entering `rate` pays for them. Returns the one at which it no longer
    /// does.
    std::optional<Leaving> cross_rows(double rate);
    void pivot(const Entering& entering, const Leaving& leaving);
    void set_state(Index row, RowState state);
    void write(PackingSolution& solution);

    bool is_soft() const { return !program_->penalties.empty(); }
    double penalty(Index row) const { return program_->penalties[row] / row_scales_[row]; }
    double* basic_column(std::size_t basic) { return basic_columns_.data() + basic * height_; }
    simd::Table matrix() const { return {matrix_.data(), width_}; }

    const PackingProgram* program_ = nullptr;
    std::size_t row_count_ = 0;
    std::size_t column_count_ = 0;
    std::size_t height_ = 0;
    std::size_t width_ = 0;
    AlignedVector<double> matrix_;

    AlignedVector<double> row_scales_;
    AlignedVector<double> column_scales_;
    AlignedVector<double> capacities_;
    /// Gains less the penalties of the exceeded rows.
    AlignedVector<double> gains_;
    AlignedVector<double> reduced_gains_;
    double tolerance_ = 0.0;

    BasisInverse inverse_;
    std::vector<Index> basics_;
    std::vector<Index> tight_rows_;
    std::vector<Index> positions_;
    std::vector<RowState> states_;
    /// The scaled basic columns, followed by the entering one.
    AlignedVector<double> basic_columns_;
    std::vector<double> weights_;
    AlignedVector<double> slacks_;
    std::vector<double> prices_;

    /// How fast the basic weights and the slacks fall along the step.
    std::vector<double> weight_falls_;
    AlignedVector<double> slack_falls_;
    std::vector<double> gathered_;
    std::vector<double> row_times_inverse_;
    std::vector<std::pair<double, Index>> crossings_;
};

}  // namespace boundscope
