#include "core/solvers/sarsop/value_bins.hpp"

#include <cmath>

#include "core/solvers/sarsop/tuning.hpp"

namespace boundscope::sarsop {
namespace {

constexpr Index bins_per_feature = tuning.bins_per_feature;

Index bin_for(double share) {
    return static_cast<Index>(std::clamp(share * bins_per_feature, 0.0, bins_per_feature - 1.0));
}

}  // namespace

ValueBins::ValueBins(const QTable& unit_values) : bins_(std::size_t{bins_per_feature} * bins_per_feature) {
    for (std::size_t state = 0; state < unit_values.row_count(); ++state)
        corners_.push_back(unit_values.best(state));
    lowest_corner_ = std::ranges::min(corners_);
    corner_range_ = std::max(std::ranges::max(corners_) - lowest_corner_, 1e-300);
}

double ValueBins::predict(Node& node, BeliefView belief) const {
    if (node.bin == no_index) {
        const double most_entropy = std::log(static_cast<double>(corners_.size()) + 1.0);
        node.bin = bin_for((belief.dot(corners_) - lowest_corner_) / corner_range_) * bins_per_feature +
                   bin_for(entropy(belief) / most_entropy);
    }
    const Bin& bin = bins_[node.bin];
    return bin.count == 0.0 ? node.upper
                            : std::max(node.lower.value, std::min(bin.total / bin.count, node.upper));
}

void ValueBins::learn(Node& node) {
    Bin& bin = bins_[node.bin];
    const double value = node.upper;
    bin.count += node.binned_value ? 0.0 : 1.0;
    bin.total += value - node.binned_value.value_or(0.0);
    node.binned_value = value;
}

}  // namespace boundscope::sarsop
