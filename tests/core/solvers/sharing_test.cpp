#include "core/bounds/compute_bound.hpp"
#include "core/proof/check.hpp"
#include "core/solvers/pessimistic_values.hpp"
#include "core/solvers/refine/controllers.hpp"
#include "core/solvers/refine/upper_side.hpp"
#include "tests/support/brute_force.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

/// How Refine's workers share work, plans and beliefs.
class SharingTest : public QObject {
    Q_OBJECT

    struct Team {
        Budget budget;
        BoundOutcome start;
        std::unique_ptr<const BlockModel> blocks;
        SolverSetup setup;
        PlanSet blind;
        refine::Controllers controllers;
        refine::TrialWorker trials;

        explicit Team(const ModelPtr& model)
            : start(compute_bound(model, BoundKind::Fib,
                                  {Objective::discounted(*model->discount()), 1e-3, {}, LpEngine::Auto, true},
                                  budget)),
              blocks(BlockModel::build(*start.bound, budget)),
              setup{blocks.get(), &start},
              blind(*blocks, blind_values(*blocks, budget)),
              controllers(blind.shared_copy(), 0),
              trials(make_sarsop_from(blind.shared_copy(), setup, budget)) {
            trials.record_efforts();
        }

        double gap() const { return trials.upper() - trials.lower(); }
        void improve_controller(int rounds) {
            for (int round = 0; round < rounds; ++round)
                controllers.first().improve(setup.unit_values(), gap(), budget);
            controllers.first().certify(1e-4 * gap(), budget);
        }
        void run_trials(double work) {
            trials.account.allowance = trials.account.work + work;
            trials.work({1e-6, true}, 0, budget);
        }
        /// Throws if the checker refuses the trials' proofs.
        bool proves_trials(const Pomdp& model) {
            proof::Certificate certificate = proof::Certificate::blank(model, blocks->objective());
            certificate.lower = trials.lower();
            certificate.upper = std::min(trials.upper(), start.value);
            certificate.below = trials.solver()->lower_proof();
            certificate.above = trials.upper() < start.value ? trials.solver()->upper_proof() : start.proof();
            return static_cast<bool>(proof::check(model, blocks->objective(), certificate, budget));
        }
    };

    static refine::Effort effort_through(std::initializer_list<std::pair<double, double>> history) {
        refine::Effort effort;
        for (const auto& [work, value] : history) effort.record(work, value);
        return effort;
    }

private slots:
    void a_gift_promises_nothing() {
        refine::Account account;
        refine::Effort effort = effort_through({{0, 0}, {1, 1}, {2, 7}, {4, 12}});
        const auto promise = [&] { return effort.claim(account, effort.value(), 100.0).promise; };
        QCOMPARE(promise(), 5.0);
        QCOMPARE(effort.value_after(3), 7.0);
        effort.credit(20);
        QCOMPARE(promise(), 5.0);
        effort.start_anew(30);
        QCOMPARE(promise(), 0.0);
        effort.record(8, 31);
        QCOMPARE(promise(), 1.0);
    }

    void work_follows_promise_and_the_leader_outlasts_a_long_step() {
        refine::Account leader{.work = 750, .step = 10};
        refine::Account other{.work = 250, .step = 10};
        const std::vector<refine::Claim> claims{{&leader, 3.0, 0.05}, {&other, 1.0, 0.05}};
        refine::share_out(claims, 100);
        QCOMPARE(leader.allowance, 825.0);
        QCOMPARE(other.allowance, 275.0);

        other.step = 200;
        refine::share_out(claims, 100);
        QCOMPARE(other.allowance, 275.0);
        VERIFY_AT_MOST(200.0, leader.allowance - leader.work);

        // What it has had in advance is not given again.
        leader.work = 5000;
        refine::share_out(claims, 100);
        QCOMPARE(leader.due(), 0.0);
    }

    /// They show no gain until they meet a far reward, however far behind they are.
    void new_trials_are_not_starved() {
        Team team(model_named("hallway"));
        const auto least_share = [&] { return team.trials.claim(1.0, 1.01, 0.01, false).least_share; };
        VERIFY_AT_MOST(0.2, least_share());
        team.trials.account.work = 1e10;
        VERIFY_AT_MOST(least_share(), 0.05);
    }

    void trials_go_on_from_the_controller_and_are_proven() {
        int lent = 0;
        for (std::uint64_t seed = 0; seed < 25; ++seed) {
            const ModelPtr model = random_model(
                seed, {.states = 3 + static_cast<Index>(seed % 4), .discount = 0.45, .density = 0.6});
            Team team(model);
            team.improve_controller(3);
            const double before = team.trials.lower();
            team.controllers.lend_to(team.trials, 0.0);
            lent += team.trials.lower() > before ? 1 : 0;
            VERIFY_AT_MOST(team.controllers.first().certified_value(), team.trials.lower() + 1e-12);
            team.run_trials(3e5);
            VERIFY_AT_MOST(team.trials.lower(), brute_force_at_start(*model, 9).most);
            QVERIFY(team.proves_trials(*model));
        }
        QVERIFY(lent >= 10);
    }

    /// In a model of many blocks, and for long enough that the trials prune.
    void plans_pass_both_ways() {
        const ModelPtr model = model_named("rocksample-5-3");
        Team team(model);
        for (int round = 0; round < 6; ++round) {
            team.improve_controller(2);
            team.controllers.record_efforts();
            team.controllers.lend_to(team.trials, team.gap());
            team.run_trials(2e5);
            team.controllers.take_over(team.trials, 0.0);
            VERIFY_AT_MOST(team.trials.lower(), team.controllers.first().estimate() + 1e-5);
            QVERIFY(team.proves_trials(*model));
        }
        VERIFY_AT_MOST(team.trials.solver()->policy()->choose(model->start()[0].belief).value, 16.95);
        VERIFY_AT_MOST(team.trials.lower(),
                       team.trials.solver()->policy()->choose(model->start()[0].belief).value + 1e-9);
    }

    void a_way_leads_from_the_start_to_surer_beliefs() {
        Team team(model_named("tiger"));
        refine::UpperSide upper(team.setup, team.budget);
        for (int round = 0; round < 6; ++round) {
            upper.tighten(1.0, team.budget, [] {});
            upper.grow(team.blind, 1.0, team.budget);
        }
        int long_ways = 0;
        for (const refine::Way& way : upper.draw_ways()) {
            QCOMPARE(way.at(0).values[0], 0.5);
            if (way.size() < 2) continue;
            ++long_ways;
            // The first step is to listen, which is right 85 times in 100.
            VERIFY_NEAR(std::ranges::max(way[1].values), 0.85, 1e-12);
        }
        QVERIFY(long_ways >= 30);
    }
};

BOUNDSCOPE_TEST(SharingTest);

}  // namespace boundscope::test

#include "sharing_test.moc"
