#include "core/bounds/anderson.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Core>

namespace boundscope {
namespace {

constexpr Eigen::Index history_depth = (AndersonMixer::table_count - 2) / 2;

}  // namespace

struct AndersonMixer::History {
    Eigen::MatrixXd image_changes;
    Eigen::MatrixXd residual_changes;
    Eigen::VectorXd last_image;
    Eigen::VectorXd last_residual;
    Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(history_depth, history_depth);
    Eigen::Index steps = 0;
};

AndersonMixer::AndersonMixer(std::size_t size) : history_(std::make_unique<History>()) {
    history_->image_changes.resize(static_cast<Eigen::Index>(size), history_depth);
    history_->residual_changes.resize(static_cast<Eigen::Index>(size), history_depth);
}

AndersonMixer::~AndersonMixer() = default;

void AndersonMixer::forget() {
    history_->steps = 0;
}

void AndersonMixer::advance(std::span<double> iterate, std::span<const double> image) {
    History& past = *history_;
    const auto size = static_cast<Eigen::Index>(iterate.size());
    Eigen::Map<Eigen::VectorXd> next(iterate.data(), size);
    const Eigen::Map<const Eigen::VectorXd> mapped(image.data(), size);
    const double mean = (mapped - next).mean();
    const auto residual = ((mapped - next).array() - mean).matrix();

    const Eigen::Index used = std::min(past.steps, history_depth);
    const Eigen::Index slot = (past.steps++ + history_depth - 1) % history_depth;
    if (used > 0) {
        past.image_changes.col(slot) = mapped - past.last_image;
        past.residual_changes.col(slot) = residual - past.last_residual;
    }
    past.last_image = mapped;
    past.last_residual = residual;
    next = mapped;
    if (used == 0) return;

    const auto changes = past.residual_changes.leftCols(used);
    past.gram.col(slot).head(used) = changes.transpose() * changes.col(slot);
    past.gram.row(slot).head(used) = past.gram.col(slot).head(used).transpose().eval();
    Eigen::MatrixXd system = past.gram.topLeftCorner(used, used);
    system.diagonal() *= 1.0 + 1e-9;
    const Eigen::VectorXd shares = system.ldlt().solve(changes.transpose() * past.last_residual);
    // Huge shares come from nearly equal residuals, and would amplify rounding.
    if (shares.allFinite() && shares.cwiseAbs().maxCoeff() < 1e7) {
        next.noalias() -= past.image_changes.leftCols(used) * shares;
    }
}

}  // namespace boundscope
