#include "core/solvers/refine/effort.hpp"

#include <algorithm>
#include <numeric>

#include "core/solvers/refine/tuning.hpp"

namespace boundscope::refine {

double Effort::promise(double best, double gap) const {
    const auto later =
        std::ranges::upper_bound(history_, history_.back().first / 2, {}, &std::pair<double, double>::first);
    const double at_half = (later == history_.begin() ? later : std::prev(later))->second;
    const double gain = value() - at_half;
    const double deficit = best - value();
    if (gain <= 0.0) return 0.0;
    // One that is far behind gains much, but would slow down as the leader did.
    const double once_level = deficit > 0.0 ? std::min(gain, tuning.most_promised_share * gap) : gain;
    return once_level * std::max(1.0 - deficit / (tuning.hopeless_deficit * gain), 0.0);
}

std::vector<double> share_out(const std::vector<double>& promises, const std::vector<double>& works,
                              double round_work) {
    const double all_promises = std::reduce(promises.begin(), promises.end());
    const double all_work = std::reduce(works.begin(), works.end()) + round_work;
    std::vector<double> shares;
    for (std::size_t i = 0; i < works.size(); ++i) {
        const double deserved =
            all_promises > 0.0 ? promises[i] / all_promises : 1.0 / static_cast<double>(works.size());
        shares.push_back(std::max(std::max(deserved, tuning.least_work_share) * all_work - works[i], 0.0));
    }
    const double total = std::reduce(shares.begin(), shares.end());
    for (double& share : shares) share *= round_work / total;
    return shares;
}

}  // namespace boundscope::refine
