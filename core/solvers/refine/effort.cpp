#include "core/solvers/refine/effort.hpp"

#include <algorithm>
#include <numeric>

#include "core/solvers/refine/tuning.hpp"

namespace boundscope::refine {

double Effort::value_after(double work) const {
    const auto later = std::ranges::upper_bound(history_, work, {}, &std::pair<double, double>::first);
    return (later == history_.begin() ? later : std::prev(later))->second;
}

double Effort::promise(double best, double gap) const {
    const double gain = value() - value_after(history_.back().first / 2);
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
    std::vector<double> arrears;
    for (const auto& [account, promise, least_share] : claims) {
        const double deserved =
            all_promises > 0.0 ? promise / all_promises : 1.0 / static_cast<double>(claims.size());
        shares.push_back(std::max(deserved, least_share));
        arrears.push_back(std::max(shares.back() * all_work - account->work, 0.0));
    }
    const double all_arrears = std::reduce(arrears.begin(), arrears.end());
    double all_due = 0.0;
    for (std::size_t i = 0; i < claims.size(); ++i) {
        claims[i].account->allowance = claims[i].account->work + arrears[i] * round_work / all_arrears;
        all_due += claims[i].account->due();
    }

    const auto largest = std::ranges::max_element(shares);
    if (*largest < 0.5) return;
    Account& leader = *claims[static_cast<std::size_t>(largest - shares.begin())].account;
    leader.allowance = std::max(leader.allowance, std::min(leader.work, *largest * all_work) +
                                                      tuning.work_beside_others * (all_due - leader.due()));
}

}  // namespace boundscope::refine
