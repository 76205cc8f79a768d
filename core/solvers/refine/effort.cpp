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

Claim Effort::claim(Account& account, double best, double gap) const {
    const double half_way = tuning.deficit_that_halves_share * gap;
    const double nearness = best > value() ? half_way / (half_way + best - value()) : 1.0;
    return {&account, promise(best, gap),
            std::max(nearness * tuning.least_work_share, tuning.least_distant_share)};
}

void share_out(std::span<const Claim> claims, double round_work) {
    double all_promises = 0.0;
    double all_work = round_work;
    for (const auto& [account, promise, least_share] : claims) {
        all_promises += promise;
        all_work += account->work;
    }
    std::vector<double> shares;
    for (const auto& [account, promise, least_share] : claims) {
        const double deserved =
            all_promises > 0.0 ? promise / all_promises : 1.0 / static_cast<double>(claims.size());
        shares.push_back(std::max(std::max(deserved, least_share) * all_work - account->work, 0.0));
    }
    const double total = std::reduce(shares.begin(), shares.end());
    for (std::size_t i = 0; i < claims.size(); ++i)
        claims[i].account->allowance = claims[i].account->work + shares[i] * round_work / total;
}

}  // namespace boundscope::refine
