#include "ui/compare/horizon_profile.hpp"

#include "core/inspect/horizons.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

/// For the whole horizon it is what the runs themselves have found.
HorizonProfile::Sample sample_of(const Pomdp& model, const std::vector<Finding>& bounds,
                                 const std::vector<Finding>& policies, Index steps) {
    HorizonProfile::Sample sample;
    for (const Finding& finding : bounds) {
        sample.bounds[finding.run] =
            steps == finding.result->spec.horizon
                ? *bound_of(finding.result->interval, model.values())
                : model.in_file_terms(bound_at_start(model, *finding.result->bound, steps));
    }
    std::optional<double> best;
    for (const Finding& finding : policies) {
        const double reward = steps == finding.policy->horizon()
                                  ? model.in_file_terms(*policy_value_of(finding.interval, model.values()))
                                  : policy_at_start(model, *finding.policy, steps);
        best = std::max(best, std::optional(reward));
    }
    if (best) sample.policy = model.in_file_terms(*best);
    return sample;
}

}  // namespace

HorizonProfile::HorizonProfile(Findings& findings) : findings_(findings) {
    delay_.setSingleShot(true);
    delay_.setInterval(60);
    connect(&delay_, &QTimer::timeout, this, &HorizonProfile::grown);
    connect(&job_, &Job::failed, this, &HorizonProfile::failed);
}

void HorizonProfile::update() {
    const auto is_same = [](const std::vector<Finding>& first, const std::vector<Finding>& second) {
        const auto identity = [](const Finding& one) { return std::tie(one.run, one.result, one.policy); };
        return std::ranges::equal(first, second, {}, identity, identity);
    };
    std::vector<Finding> bounds_before = std::exchange(bounds_, findings_.bounds_and_solver());
    std::vector<Finding> policies_before = std::exchange(policies_, findings_.policy_runs());
    if (!is_same(bounds_, bounds_before) || !is_same(policies_, policies_before)) {
        job_.cancel();
        samples_.clear();
        asked_for_ = 0;
        dispose_elsewhere(std::make_shared<std::array<std::vector<Finding>, 2>>(
            std::array{std::move(bounds_before), std::move(policies_before)}));
    }
    const Index chosen = findings_.steps();
    if (bounds_.empty() || chosen == 0 || samples_.contains(chosen) ||
        std::exchange(asked_for_, chosen) == chosen)
        return;
    std::vector<Index> wanted = horizon_samples(findings_.runs().horizon());
    std::erase_if(wanted, [&](Index steps) { return steps == chosen || samples_.contains(steps); });
    wanted.insert(wanted.begin(), chosen);
    job_.start([this, wanted, model = findings_.model(), bounds = bounds_,
                policies = policies_](const JobContext& context) {
        for (const Index steps : wanted) {
            if (context.stop().stop_requested()) return;
            context.post([this, steps, sample = sample_of(*model, bounds, policies, steps)] {
                samples_[steps] = sample;
                if (!delay_.isActive()) delay_.start();
            });
        }
    });
}

const HorizonProfile::Sample* HorizonProfile::at(Index steps) const {
    const auto found = samples_.find(steps);
    return found == samples_.end() ? nullptr : &found->second;
}

/// A solver works for the whole horizon. For shorter ones its policy can be poor enough to flatten all else.
std::optional<Range> HorizonProfile::telling_range() const {
    std::vector<double> values;
    for (const auto& [steps, sample] : samples_) std::ranges::copy(sample.bounds, std::back_inserter(values));
    if (values.empty()) return std::nullopt;
    if (const auto last = samples_.rbegin()->second.policy) values.push_back(*last);
    const auto [least, most] = std::ranges::minmax(values);
    const double spread = std::max({most - least, 0.05 * std::abs(most), 1e-9});
    Range range{least, most};
    for (const auto& [steps, sample] : samples_) {
        const double shown = std::clamp(sample.policy.value_or(least), least - spread, most + spread);
        range = {std::min(range.low, shown), std::max(range.high, shown)};
    }
    return Range{range.low - 0.08 * spread, range.high + 0.08 * spread};
}

ChartData HorizonProfile::chart() const {
    constexpr Index most_marked = 30;
    const ValueKind values = findings_.model()->values();
    const bool is_cost = values == ValueKind::Cost;
    const Index horizon = findings_.runs().horizon();
    const double edge = std::max(0.05 * horizon, 0.3);
    ChartData data{{.title = "Horizon (steps)", .fit = Range{1 - edge, horizon + edge}, .is_whole = true},
                   {findings_.runs().value_title(), false, telling_range()},
                   {}};
    const Mark bound_mark = horizon <= most_marked ? Mark::PointsOnLine : Mark::Solid;
    for (const Finding& finding : bounds_) {
        Series series{.name = finding.name,
                      .colour = finding.colour,
                      .mark = finding.result->spec.solver ? Mark::Dotted : bound_mark,
                      .group = finding.name,
                      .rounding = is_cost ? Rounding::Down : Rounding::Up,
                      .id = finding.run};
        for (const auto& [steps, sample] : samples_)
            series.points.push_back({static_cast<double>(steps), sample.bounds[finding.run]});
        data.series.push_back(series);
    }
    Series policy{.name = "Best policy",
                  .colour = {},
                  .mark = Mark::Dashed,
                  .group = "Best policy",
                  .width = 1.5,
                  .rounding = is_cost ? Rounding::Up : Rounding::Down};
    for (const auto& [steps, sample] : samples_) {
        if (sample.policy) policy.points.push_back({static_cast<double>(steps), *sample.policy});
    }
    if (!policies_.empty()) data.series.push_back(policy);
    if (const Sample* chosen = at(findings_.steps())) {
        for (const double value : chosen->bounds)
            data.highlights.push_back({static_cast<double>(findings_.steps()), value});
    }
    data.key = "Solid: " + qs(bound_side(values)) +
               " bounds at the start. Dotted: a solver's. Dashed: what the best policy achieves.";
    return data;
}

}  // namespace boundscope::ui
