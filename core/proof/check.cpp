#include "core/proof/check.hpp"

#include <fmt/format.h>

#include "core/proof/goal_check.hpp"
#include "core/proof/lower_check.hpp"
#include "core/proof/outward.hpp"
#include "core/proof/shape_check.hpp"

namespace boundscope::proof {
namespace {

template <class Check>
auto unless_refused(Check run_check) -> std::optional<decltype(run_check())> {
    try {
        return run_check();
    } catch (const Refusal&) {
        return std::nullopt;
    } catch (const Interrupted&) {
        return std::nullopt;
    }
}

double upper_of(const ExactModel& model, const Objective& objective, const UpperProof& proof,
                Budget& budget) {
    if (proof.values.empty()) return objective.most_possible();
    if (!objective.has_goal()) return check_upper(model, objective, proof, budget).value;
    return std::min(check_upper_until_goal(model, objective, proof, budget), objective.most_possible());
}

}  // namespace

bool check(const Pomdp& model, const Objective& objective, const Certificate& certificate, Budget& budget) {
    check_shape(model, objective, certificate);
    const ExactModel exact(model);
    try {
        const double lower = check_lower(exact, objective, certificate.below, budget);
        if (!(certificate.lower <= lower)) {
            throw Refusal(
                fmt::format("the claim is a reward of at least {}, but the controller gives {} (L2)",
                            certificate.lower, lower));
        }
        const double upper = upper_of(exact, objective, certificate.above, budget);
        if (!(certificate.upper >= upper)) {
            throw Refusal(fmt::format("the claim is a reward of at most {}, but the table gives {} ({})",
                                      certificate.upper, upper, objective.has_goal() ? "G7" : "U7"));
        }
        return true;
    } catch (const Interrupted&) {
        return false;
    }
}

std::optional<UpperVerdict> try_upper(const ExactModel& model, const Objective& objective,
                                      const UpperProof& proof, Budget& budget) {
    return unless_refused([&] { return check_upper(model, objective, proof, budget); });
}

std::optional<double> try_lower(const ExactModel& model, const Objective& objective,
                                const Controller& controller, Budget& budget) {
    return unless_refused([&] { return check_lower(model, objective, controller, budget); });
}

}  // namespace boundscope::proof
