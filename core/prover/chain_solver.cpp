#include "core/prover/chain_solver.hpp"

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseLU>
#include <algorithm>
#include <cmath>

#include "core/model/margin.hpp"
#include "core/prover/components.hpp"

namespace boundscope::prover {
namespace {

using RowMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// A factorisation cannot be stopped, and may fill in. At this size it takes at most about 20 ms.
constexpr Eigen::Index most_rows_to_factorise = 300;
/// Where iteration fails, as on long rings, rows this sparse fill in little.
constexpr double most_entries_per_sparse_row = 3.0;
constexpr int most_refinements = 4;
constexpr int iterations_per_refinement = 150;

/// Ends Eigen's iteration, which has no other way out.
struct BudgetEnded {};

/// One sweep through the rows in order, as a preconditioner in the form that Eigen asks for.
struct GaussSeidelSweep {
    const RowMatrix* matrix = nullptr;
    Budget* budget = nullptr;

    template <class Matrix>
    GaussSeidelSweep& compute(const Matrix& /*unused*/) {
        return *this;
    }
    Eigen::VectorXd solve(const Eigen::VectorXd& residual) const {
        if (budget->exhausted()) throw BudgetEnded();
        return matrix->triangularView<Eigen::Lower>().solve(residual);
    }
    static Eigen::ComputationInfo info() { return Eigen::Success; }
};

/// matrix x = constants, for the rows of one component.
class Component {
public:
    Component(const Chain& chain, std::span<const Index> rows, std::span<const Index> places,
              std::span<const double> x)
        : matrix_(std::ssize(rows), std::ssize(rows)), constants_(std::ssize(rows)), x_(std::ssize(rows)) {
        std::vector<Eigen::Triplet<double>> entries;
        for (const Index row : rows) {
            const auto place = static_cast<int>(places[row]);
            const SparseView weights = chain.weights[row];
            entries.emplace_back(place, place, 1.0);
            x_[place] = x[row];
            constants_[place] = chain.constants[row];
            for (std::size_t k = 0; k < weights.size(); ++k) {
                const Index column = weights.indices[k];
                if (places[column] == no_index) {
                    constants_[place] += weights.values[k] * x[column];
                } else {
                    entries.emplace_back(place, static_cast<int>(places[column]), -weights.values[k]);
                }
            }
        }
        matrix_.setFromTriplets(entries.begin(), entries.end());
    }

    /// Returns its work.
    double solve(Budget& budget) {
        const auto rows = static_cast<double>(matrix_.rows());
        const bool is_sparse = entry_count() <= most_entries_per_sparse_row * rows;
        if (matrix_.rows() <= most_rows_to_factorise || (!iterate(budget) && is_sparse)) factorise();
        return work_ + 60 * entry_count();
    }
    const Eigen::VectorXd& solution() const { return x_; }

private:
    double entry_count() const { return static_cast<double>(matrix_.nonZeros()); }

    /// Adds correction(residual) until the residual is down to rounding. False if it does not get there.
    template <class Correction>
    bool refine(Correction correction) {
        for (int round = 0;; ++round) {
            const Eigen::VectorXd residual = constants_ - matrix_ * x_;
            const Eigen::VectorXd sizes =
                constants_.cwiseAbs() + x_.cwiseAbs() + matrix_.cwiseAbs() * x_.cwiseAbs();
            if ((residual.cwiseAbs().array() <= 8 * unit_roundoff * sizes.array()).all()) return true;
            if (round == most_refinements) return false;
            const Eigen::VectorXd step = correction(residual);
            if (!step.allFinite()) return false;
            x_ += step;
        }
    }

    void factorise() {
        Eigen::SparseLU<Eigen::SparseMatrix<double>> factors;
        factors.setPivotThreshold(
            0.0);  // the diagonal dominates, and other pivots would mix large rows into small
        factors.compute(matrix_);
        work_ += 20'000 + 4 * entry_count() * std::min<double>(static_cast<double>(matrix_.rows()), 50);
        if (factors.info() != Eigen::Success) {
            x_.fill(std::numeric_limits<double>::quiet_NaN());
            return;
        }
        x_ = factors.solve(constants_);
        refine([&](const Eigen::VectorXd& residual) { return Eigen::VectorXd(factors.solve(residual)); });
    }

    bool iterate(Budget& budget) {
        Eigen::BiCGSTAB<RowMatrix, GaussSeidelSweep> krylov;
        krylov.preconditioner() = {&matrix_, &budget};
        krylov.setMaxIterations(iterations_per_refinement).setTolerance(1e-8).compute(matrix_);
        return refine([&](const Eigen::VectorXd& residual) {
            // Eigen squares what it is given, so the unit of reward must not reach it.
            const double size = residual.cwiseAbs().maxCoeff();
            const Eigen::VectorXd step = krylov.solve(residual / size);
            work_ += 4 * entry_count() * static_cast<double>(krylov.iterations());
            return Eigen::VectorXd(size * step);
        });
    }

    RowMatrix matrix_;
    Eigen::VectorXd constants_;
    Eigen::VectorXd x_;
    double work_ = 0.0;
};

double solved_alone(const Chain& chain, Index row, std::span<const double> x) {
    const SparseView weights = chain.weights[row];
    double total = chain.constants[row];
    double staying = 0.0;
    for (std::size_t k = 0; k < weights.size(); ++k) {
        if (weights.indices[k] == row) {
            staying += weights.values[k];
        } else {
            total += weights.values[k] * x[weights.indices[k]];
        }
    }
    return total / (1.0 - staying);
}

}  // namespace

std::optional<double> solve_chain(const Chain& chain, std::span<double> x, Budget& budget) {
    const Lists<Index> components = strong_components(chain.weights);
    std::vector<Index> places(x.size(), no_index);
    double work = 8.0 * static_cast<double>(chain.weights.entry_count() + 4 * x.size());
    for (Index number = 0; number < components.size(); ++number) {
        const std::span<const Index> rows = components[number];
        if (rows.size() == 1) {
            x[rows[0]] = solved_alone(chain, rows[0], x);
            continue;
        }
        if (budget.exhausted()) return std::nullopt;
        for (Index place = 0; place < rows.size(); ++place) places[rows[place]] = place;
        Component component(chain, rows, places, x);
        try {
            work += component.solve(budget);
        } catch (const BudgetEnded&) {
            return std::nullopt;
        }
        for (const Index row : rows) x[row] = component.solution()[std::exchange(places[row], no_index)];
    }
    const auto is_sane = [](double value) { return std::abs(value) < 1e140; };
    return std::ranges::all_of(x, is_sane) ? std::optional(work) : std::nullopt;
}

}  // namespace boundscope::prover
