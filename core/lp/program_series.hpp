#pragma once

#include "core/lp/packing_program.hpp"
#include "core/simd/pivots.hpp"
#include "core/support/aligned_vector.hpp"

namespace boundscope {

/// Solves packing programs that differ only in their capacities, and have no penalties.
///
/// The last optimum's prices still hold for the next, so the dual simplex gets there in a few pivots. It is
/// quick and not careful: it scales nothing, and so gives up on a few programs in ten thousand. Columns and
/// capacities must each add up to about 1.
class ProgramSeries {
public:
    /// The columns and gains must stay as they are. A solution may fall `allowed_loss` short of the optimum,
    /// and in any case about 1e-9 of it. More allows larger pivots, and so fails less often.
    void load(const SparseRows& columns, std::size_t row_count, std::span<const double> gains,
              double allowed_loss);
    /// Which of equally good solutions is found depends on the last. This makes the next begin afresh.
    void forget() { has_optimum_ = false; }

    /// Repaired, without prices, and valid until the next call. Null unless it is close enough.
    const PackingSolution* solve(std::span<const double> capacity);

private:
    void append_panel(std::span<const Index> columns);
    bool start_afresh(std::span<const double> capacity);
    bool meets_its_prices(std::span<const double> capacity) const;
    simd::Basis basis();

    const SparseRows* columns_ = nullptr;
    std::span<const double> gains_;
    double largest_gain_ = 0.0;
    /// As a share of that.
    double allowed_loss_ = 0.0;
    std::size_t rows_ = 0;
    std::size_t height_ = 0;
    /// The columns that gain. In the matrix they follow `height_` slacks.
    std::vector<Index> gaining_;
    std::vector<Index> panel_starts_;
    std::vector<Index> panel_rows_;
    AlignedVector<double> entries_;
    /// By row, where it was last put in a panel.
    std::vector<Index> places_;

    bool has_optimum_ = false;
    std::size_t pivots_ = 0;
    std::vector<Index> basics_;
    AlignedVector<double> inverse_;
    /// The values, the lengths and the two lines of the basis.
    AlignedVector<double> by_place_;
    AlignedVector<double> reduced_gains_;
    AlignedVector<double> pivot_row_;
    std::vector<double> nudged_;
    PackingSolution solution_;
};

}  // namespace boundscope
