#include "core/decisions/advice.hpp"

#include <sstream>

#include "core/decisions/action_intervals.hpp"
#include "core/decisions/greedy_policy.hpp"
#include "core/decisions/other_start.hpp"
#include "core/formats/policy/policy_file.hpp"
#include "core/model/belief_update.hpp"
#include "core/model/posing.hpp"
#include "tests/support/brute_force.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class QueryTest : public QObject {
    Q_OBJECT

    static Advice asked(const Pomdp& model, const Objective& objective, const PolicyPtr& policy,
                        std::string_view history, std::optional<Belief> belief = {}) {
        Budget budget;
        return advise(model, objective, policy, {std::move(belief), {}, parse_history(history, model)},
                      budget);
    }
    static std::string refusal(const Pomdp& model, const Objective& objective, std::string_view history) {
        try {
            beliefs_along(model, objective, {.history = parse_history(history, model)});
        } catch (const std::invalid_argument& problem) {
            return problem.what();
        }
        return "accepted";
    }

    ModelPtr tiger_ = model_named("tiger");
    Objective discounted_ = Objective::discounted(0.95);
    PolicyPtr five_nodes_ = read_policy(fixture_text("tiger-1.controller.json"), *tiger_).policy;

private slots:
    void two_growls_open_the_other_door() {
        const double left = 0.85 * 0.85 / 0.745;
        for (const PolicyPtr& policy :
             {five_nodes_, read_policy(fixture_text("tiger.alpha"), *tiger_).policy}) {
            const Advice advice = asked(*tiger_, discounted_, policy, "listen,hear-left; listen 0");
            VERIFY_NEAR(advice.belief.values[0], left, 1e-15);
            QCOMPARE(tiger_->actions()[advice.action.value()], "open-right");
            VERIFY_NEAR(advice.value.value(), 110 * left - 100 + 0.95 * 19.371368,
                        policy->is_controller() ? 1e-6 : 0.01);
        }
    }

    void a_controller_enters_anew_after_an_action_that_is_not_its_own() {
        QCOMPARE(asked(*tiger_, discounted_, five_nodes_, "listen, hear-left, open-left, hear-left").node,
                 0U);
        QCOMPARE(asked(*tiger_, discounted_, five_nodes_, "", Belief::unit(1)).node, 4U);
    }

    void with_a_horizon_a_controller_is_valued_for_the_steps_that_are_left() {
        const Objective three = Objective::finite(1.0, 3);
        VERIFY_NEAR(asked(*tiger_, three, five_nodes_, "").value.value(), 2.72, 1e-9);
        VERIFY_NEAR(asked(*tiger_, three, five_nodes_, "0 0").value.value(), -1 + 7.225 - 2.25 - 0.255, 1e-9);
        QVERIFY(asked(*tiger_, three, five_nodes_, "0 0 0 0 0 0").has_ended);
        VERIFY_CONTAINS(refusal(*tiger_, three, "0 0 0 0 0 0 0 0"), "the horizon ends after 3");
    }

    void a_history_that_cannot_be_is_refused_by_name() {
        const Objective landing = Objective::until({GoalKind::MostProbability, {1}, {2}}, 3);
        const ModelPtr ferry = posed(model_named("ferry.pomdp"), landing);
        VERIFY_CONTAINS(refusal(*ferry, landing, "sail, fog, wait, arrived"),
                        "Step 2: the observation 'arrived' is impossible after 'wait'");
        VERIFY_CONTAINS(refusal(*ferry, landing, "sail, failed, sail, failed"),
                        "Step 2: the episode has ended");
        VERIFY_CONTAINS(refusal(*tiger_, discounted_, "listen, hear-lfet"),
                        "no observation 'hear-lfet'. Did you mean 'hear-left'?");
        VERIFY_CONTAINS(refusal(*tiger_, discounted_, "listen"), "'listen' needs an observation");
    }

    void names_may_hold_separators() {
        PomdpParts parts = tiger_->parts();
        parts.observations = Names({"x=1,y=2", "x=1"});
        const Pomdp model(parts);
        const std::vector<Move> history{{0, 0}, {1, 1}, {2, 0}};
        QVERIFY(parse_history("listen,x=1,y=2,open-left,x=1,open-right,x=1,y=2", model) == history);
        QVERIFY(parse_history(history_text(history, model), model) == history);
    }

    void under_a_goal_the_links_are_followed_through_a_tie() {
        const Objective landing = Objective::until({GoalKind::MostProbability, {1}, {2}}, 3);
        const ModelPtr ferry = posed(model_named("ferry.pomdp"), landing);
        const PolicyPtr patient = read_policy("0 0 1\n1 1 0\n", *ferry).policy;
        QCOMPARE(asked(*ferry, landing, patient, "").action, 0U);
        QCOMPARE(asked(*ferry, landing, patient, "wait, fog").action, 1U);
        VERIFY_NEAR(asked(*ferry, landing, patient, "wait, fog").value.value(), 0.75, 1e-9);
        QCOMPARE(asked(*ferry, landing, patient, "sail, arrived").value, 1.0);
        VERIFY_NEAR(asked(*ferry, landing, patient, "", uniform_belief(3)).value.value(), 1.75 / 3, 1e-9);

        const Objective cheaply = Objective::until({GoalKind::LeastCost, {1}}, 3);
        const Advice risky = asked(*posed(model_named("ferry.pomdp"), cheaply), cheaply, patient, "");
        QVERIFY(risky.action && !risky.value);
    }

    /// The rover's place is always known, so no vector spans two. Files fill the rest up with the floor.
    void the_floor_is_not_passed_off_as_an_answer() {
        const ModelPtr rocks = model_named("rocksample-5-3");
        const PolicyPtr policy =
            Run(rocks, {.solver = default_solver, .limits = {.max_iterations = 5}}).execute().policy;
        std::vector<PolicyPtr> policies{policy};
        for (const char* key : {"appl", "alpha", "steps"}) {
            std::ostringstream text;
            policy_formats().of_key(key)->write(*policy, *rocks, "rocks", text);
            policies.push_back(read_policy(text.view(), *rocks).policy);
        }
        for (const PolicyPtr& one : policies) {
            QVERIFY(asked(*rocks, discounted_, one, "").value > 0.0);
            const Advice anywhere = asked(*rocks, discounted_, one, "", uniform_belief(rocks->state_count()));
            QVERIFY(!anywhere.action && !anywhere.value);
            VERIFY_CONTAINS(anywhere.remark, "no vector for this belief");
        }
    }

    /// The wrong door is the worst that can happen, and a real value all the same.
    void a_real_value_at_the_floor_is_an_answer() {
        for (const RunSpec& spec : {RunSpec{.solver = default_solver, .discount = 0.0},
                                    RunSpec{.solver = default_solver, .discount = 1.0, .horizon = 1}}) {
            const RunResult result = Run(with_start(*tiger_, Belief{{0, 1}, {0.97, 0.03}}), spec).execute();
            VERIFY_NEAR(asked(*result.model, result.objective(), result.policy, "").value.value_or(0.0), 6.7,
                        1e-6);
        }
    }

    void a_greedy_policy_acts_and_promises_nothing() {
        const PolicyPtr greedy =
            greedy_policy(*tiger_, discounted_, run_bound(tiger_, BoundKind::Qmdp).bound);
        // Knowing the state is worth 200, so listening is worth 189.
        VERIFY_NEAR(greedy->choose(uniform_belief(2)).value, 189.0, 1e-4);
        const Advice advice = asked(*tiger_, discounted_, greedy, "");
        QVERIFY(advice.action == 0U && !advice.value);
    }

    void each_interval_holds_its_actions_value() {
        std::mt19937_64 random(8);
        for (std::uint64_t seed = 0; seed < 12; ++seed) {
            const ModelPtr model =
                random_model(seed, {.actions = 3,
                                    .discount = 0.2,
                                    .values = seed % 2 == 0 ? ValueKind::Cost : ValueKind::Reward});
            const Belief belief = random_belief(random, 3);
            const ActionIntervals intervals =
                solve_from(model, Objective::discounted(0.2), belief, 0, {}, {}, 60.0);
            std::vector<double> middles;
            for (const ActionInterval& row : intervals.rows) {
                ExactRange truth{model->expected_reward(belief, row.action),
                                 model->expected_reward(belief, row.action)};
                BeliefUpdater updater(*model);
                const Outcomes& outcomes = updater.outcomes(belief, row.action);
                for (std::size_t i = 0; i < outcomes.size(); ++i) {
                    const ExactRange next = brute_force(*model, outcomes.posterior(i), 5);
                    truth = {truth.least + 0.2 * outcomes.probability(i) * next.least,
                             truth.most + 0.2 * outcomes.probability(i) * next.most};
                }
                VERIFY_AT_MOST(row.lower, truth.most);
                VERIFY_AT_MOST(truth.least, row.upper);
                middles.push_back(truth.least);
            }
            QCOMPARE(intervals.proven_best(),
                     static_cast<Index>(std::ranges::max_element(middles) - middles.begin()));
        }
    }

    void a_tie_proves_nothing() {
        const auto best_of = [](std::vector<ActionInterval> rows) {
            return ActionIntervals{std::move(rows)}.proven_best();
        };
        QVERIFY(!best_of({{0, 1.0, 2.0}, {1, 0.0, 1.0}}));
        QCOMPARE(best_of({{0, -HUGE_VAL, 0.5}, {2, 1.0, HUGE_VAL}}), 2U);
    }

    void another_start_is_split_by_what_is_seen() {
        const ModelPtr rover = model_named("rover.pomdpx");
        const ModelPtr anywhere = with_start(*rover, uniform_belief(rover->state_count()));
        QCOMPARE(anywhere->start().size(), rover->parts().visible_count);
        VERIFY_CONTAINS(refusal(*anywhere, discounted_, ""), "does not tell which");
    }
};

BOUNDSCOPE_TEST(QueryTest);

}  // namespace boundscope::test

#include "query_test.moc"
