#include "core/solvers/refine/lower_side.hpp"

#include <set>

#include "core/solvers/pessimistic_values.hpp"
#include "core/solvers/refine/ranking.hpp"
#include "core/solvers/tune.hpp"

namespace boundscope::refine {

void LowerSide::Visits::add(BeliefView belief, double count) {
    const Index id = beliefs.insert(belief).id;
    counts.resize(beliefs.size(), 0.0);
    counts[id] += count;
}

LowerSide::LowerSide(const BlockModel& blocks, std::uint64_t seed, Budget& budget)
    : blocks_(blocks),
      plans_(blocks, blind_values(blocks, budget)),
      beliefs_(plans_.size()),
      planners_([&blocks] { return Planner(blocks); }),
      random_(seed),
      policy_(lowered(*plans_.policy(plans_.shelved()), 0.0)),
      certified_value_(start_value_of(*policy_, blocks)) {}

double LowerSide::estimate_at(BeliefView belief) {
    return planners_.local().match(plans_, belief, {}, 0, care_).value;
}

double LowerSide::estimate() {
    double total = 0.0;
    for (const auto& [weight, belief] : blocks_.model().start()) total += weight * estimate_at(belief);
    return total;
}

double LowerSide::take_work() {
    return static_cast<double>(work_.exchange(0)) + planners_.local().take_work();
}

void LowerSide::suggest(const std::vector<BeliefView>& beliefs) {
    for (const BeliefView belief : beliefs) suggested_.add(belief, TUNE(SUGW, 1.0));
}

void LowerSide::improve(const QTable& unit_uppers, double gap, Budget& budget) {
    unit_uppers_ = &unit_uppers;
    care_ = SearchCare::for_gap(gap, blocks_);
    grow(budget);
    for (int pass = 0; pass < static_cast<int>(TUNE(LPASS, 2)); ++pass) {
        back_up_nodes(budget);
        evaluate(static_cast<int>(TUNE(EVALS, 8)), budget);
    }
    drop_unused(budget);
}

void LowerSide::simulate(Visits& visits, std::size_t wanted, Budget& budget) {
    const Pomdp& model = blocks_.model();
    Planner& planner = planners_.local();
    std::uniform_real_distribution<double> uniform(0.0, 1.0);
    const auto draw = [&](std::size_t count, const auto& chance) {
        std::size_t i = 0;
        for (double left = uniform(random_); i + 1 < count && (left -= chance(i)) > 0.0;) ++i;
        return i;
    };
    const std::size_t enough = visits.beliefs.size() + wanted;
    for (std::size_t steps = 0; visits.beliefs.size() < enough && steps < 4 * wanted;) {
        Belief belief =
            model.start()[draw(model.start().size(), [&](std::size_t i) { return model.start()[i].weight; })]
                .belief;
        const bool is_optimistic = uniform(random_) < TUNE(OPT, 0.1);
        const double survival = std::min(1.0 - TUNE(DIE, 1.0) * (1.0 - blocks_.discount()), 0.995);
        for (; !budget.exhausted(); ++steps) {
            visits.add(belief, 1.0);
            if (uniform(random_) >= survival) break;
            const double choice = uniform(random_);
            Index action = 0;
            if (choice < TUNE(RND, 0.03)) {
                action = static_cast<Index>(random_() % model.action_count());
            } else if (is_optimistic || choice < TUNE(RND, 0.03) + TUNE(UPA, 0.05)) {
                action = best_action(unit_uppers_->mixed(belief));
            } else {
                action = plans_[planner.match(plans_, belief, {}, 0, care_).plan].action;
            }
            const Outcomes& outcomes = planner.updater().outcomes(belief, action);
            belief = Belief::copy_of(outcomes.posterior(
                draw(outcomes.size(), [&](std::size_t i) { return outcomes.probability(i); })));
        }
        if (budget.exhausted()) return;
        ++steps;
    }
}

LowerSide::Proposal LowerSide::back_up(BeliefView belief, Index own_plan) {
    Planner& planner = planners_.local();
    const double known = own_plan != no_index ? plans_.value_at(own_plan, belief) : estimate_at(belief);
    const std::vector<double> uppers = unit_uppers_->mixed(belief);
    Ranking by_upper;
    for (Index action = 0; action < uppers.size(); ++action) by_upper.add(action, uppers[action] - known);
    Proposal best{{}, 1e-13 * blocks_.magnitude()};
    std::vector<Match> matches;
    for (const Index action : by_upper.best_in_order(uppers.size())) {
        if (uppers[action] <= known + best.gain) break;
        const Outcomes& outcomes = planner.updater().outcomes(belief, action);
        matches.assign(outcomes.size(), {});
        planner.match(plans_, outcomes, 0, care_, matches);
        const double gain =
            backed_up_value(blocks_, blocks_.model().expected_reward(belief, action), outcomes, matches) -
            known;
        if (gain <= best.gain) continue;
        const bool keeps_action = own_plan != no_index && plans_[own_plan].action == action;
        best = {planner.compose(plans_, blocks_.block_of(belief), action, outcomes, matches,
                                keeps_action ? &plans_[own_plan] : nullptr),
                gain};
    }
    work_ += static_cast<std::uint64_t>(planner.take_work());
    return best;
}

void LowerSide::grow(Budget& budget) {
    const auto wanted =
        static_cast<std::size_t>(TUNE(LG0, 20) + TUNE(LG, 0.15) * static_cast<double>(node_count()));
    Visits visits = std::exchange(suggested_, {});
    simulate(visits, static_cast<std::size_t>(TUNE(LCAND, 3) * static_cast<double>(wanted)), budget);
    std::vector<Proposal> proposals(visits.beliefs.size());
    parallel_ranges(proposals.size(), 4, [&](std::size_t begin, std::size_t end) {
        for (auto i = static_cast<Index>(begin); i < end && !budget.exhausted(); ++i)
            proposals[i] = back_up(visits.beliefs[i], no_index);
    });
    Ranking ranking;
    for (Index i = 0; i < proposals.size(); ++i) {
        ranking.add(i, visits.counts[i] *
                           (proposals[i].plan.successors.empty() ? TUNE(IDLE, 0.0) : proposals[i].gain));
    }
    for (const Index i : ranking.best(wanted)) {
        if (budget.exhausted()) return;
        Plan& plan = proposals[i].plan;
        if (plan.successors.empty())
            plan = plans_[planners_.local().match(plans_, visits.beliefs[i], {}, 0, care_).plan];
        plan.values = std::make_shared<std::vector<double>>();
        planners_.local().evaluate(plans_, plan, *plan.values);
        plans_.add(std::move(plan));
        beliefs_.push_back(Belief::copy_of(visits.beliefs[i]));
    }
}

void LowerSide::back_up_nodes(Budget& budget) {
    std::vector<Proposal> proposals(plans_.size());
    parallel_ranges(plans_.size() - plans_.blind_count(), 4, [&](std::size_t begin, std::size_t end) {
        for (auto id = static_cast<Index>(plans_.blind_count() + begin);
             id < plans_.blind_count() + end && !budget.exhausted(); ++id) {
            if (plans_.is_alive(id)) proposals[id] = back_up(beliefs_[id], id);
        }
    });
    for (Index id = 0; id < proposals.size(); ++id) {
        if (proposals[id].plan.successors.empty()) continue;
        plans_.edit(id).action = proposals[id].plan.action;
        plans_.edit(id).successors = std::move(proposals[id].plan.successors);
    }
}

void LowerSide::evaluate(int sweeps, Budget& budget) {
    std::vector<bool> is_node = plans_.shelved();
    std::vector<Index> order = plans_.successors_first(is_node);
    std::erase_if(order, [&](Index id) { return id < plans_.blind_count(); });
    Planner& planner = planners_.local();
    std::vector<double> values;
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        for (const Index id : order) {
            if (id % 16 == 0 && budget.exhausted()) return;
            planner.evaluate(plans_, plans_[id], values);
            const double before = TUNE(KEEP, 0) > 0 ? plans_.value_at(id, beliefs_[id]) : 0.0;
            plans_.edit(id).values->swap(values);
            if (TUNE(KEEP, 0) > 0 && plans_.value_at(id, beliefs_[id]) < before)
                plans_.edit(id).values->swap(values);
        }
    }
    work_ += static_cast<std::uint64_t>(planner.take_work());
    plans_.reshelve(is_node);
}

std::vector<bool> LowerSide::start_plans() {
    std::vector<bool> is_start(plans_.size(), false);
    for (const StartBelief& start : blocks_.model().start())
        is_start[planners_.local().match(plans_, start.belief, {}, 0, {}).plan] = true;
    return is_start;
}

void LowerSide::drop_unused(Budget& budget) {
    if (TUNE(DROPN, 1) == 0) return;
    std::vector<Index> best(plans_.size(), no_index);
    parallel_ranges(plans_.size() - plans_.blind_count(), 32, [&](std::size_t begin, std::size_t end) {
        for (auto id = static_cast<Index>(plans_.blind_count() + begin);
             id < plans_.blind_count() + end && !budget.exhausted(); ++id) {
            if (plans_.is_alive(id))
                best[id] = planners_.local().match(plans_, beliefs_[id], {}, 0, care_).plan;
        }
    });
    if (budget.exhausted()) return;
    std::vector<bool> is_kept = start_plans();
    for (const Index id : best) {
        if (id != no_index) is_kept[id] = true;
    }
    is_kept = plans_.with_successors(std::move(is_kept));
    plans_.reshelve(is_kept);
    plans_.discard_unless(is_kept);
    for (Index id = 0; id < plans_.size(); ++id) {
        if (!is_kept[id]) beliefs_[id] = {};
    }
}

void LowerSide::certify(double tolerance, Budget& budget) {
    const std::vector<bool> is_used = plans_.with_successors(start_plans());
    PlanSet copy = plans_.detached(is_used);
    const std::optional<CertifiedPolicy> certified =
        certify_controller(copy, is_used, tolerance, planners_.local(), budget);
    work_ += static_cast<std::uint64_t>(planners_.local().take_work());
    if (TUNE(LOG, 0) > 0 && certified)
        std::fprintf(stderr, "   certified %.6f of estimate %.6f with %zu\n", certified->value, estimate(),
                     certified->policy->vector_count());
    if (!certified || certified->value <= certified_value_) return;
    policy_ = certified->policy;
    certified_value_ = certified->value;
}

}  // namespace boundscope::refine
