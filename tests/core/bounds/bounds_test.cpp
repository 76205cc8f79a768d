#include <hwy/targets.h>

#include "core/bounds/compute_bound.hpp"
#include "core/bounds/one_step_beliefs.hpp"
#include "tests/support/brute_force.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class BoundsTest : public QObject {
    Q_OBJECT

private slots:
    void guessing_has_the_papers_worked_values() {
        const ModelPtr model = model_named("guessing");
        const std::array expected{0.95, 0.76, 0.6137, 0.5, 0.5, 0.5};
        for (std::size_t place = 0; place < expected.size(); ++place)
            VERIFY_NEAR(*run_bound(model, all_bounds()[place].kind).interval.upper, expected.at(place), 1e-7);
    }

    void tiger_has_the_papers_values() {
        const ModelPtr model = model_named("tiger");
        VERIFY_NEAR(*run_bound(model, BoundKind::Qmdp).interval.upper, -1 + 0.95 * 200, 1e-5);
        VERIFY_NEAR(*run_bound(model, BoundKind::Fib).interval.upper, 87.2, 0.05);
        VERIFY_NEAR(*run_bound(model, BoundKind::Tib).interval.upper, 49.6, 0.05);
        VERIFY_NEAR(*run_bound(model, BoundKind::Etib).interval.upper, 40.5, 0.05);
    }

    void one_step_beliefs_have_the_papers_counts() {
        for (const auto& [name, count] :
             {std::pair("guessing", 6U), {"tiger", 3U}, {"grid", 152U}, {"k-out-of-n-2", 61U}}) {
            QCOMPARE(OneStepBeliefs::build(*model_named(name))->size(), count);
        }
    }

    void bounds_are_ordered_and_above_brute_force_at_any_belief() {
        using enum BoundKind;
        for (std::uint64_t seed = 0; seed < 30; ++seed) {
            const ModelPtr model = random_model(seed, {.states = 3 + static_cast<Index>(seed % 3),
                                                       .discount = 0.45,
                                                       .start_beliefs = 1 + static_cast<Index>(seed % 2)});
            std::map<BoundKind, BoundPtr> bounds;
            for (const BoundInfo& info : all_bounds()) bounds[info.kind] = run_bound(model, info.kind).bound;
            std::mt19937_64 random(seed);
            for (const Belief& belief :
                 {model->start()[0].belief, random_belief(random, model->state_count()), Belief::unit(1)}) {
                const auto at = [&](BoundKind kind) { return bounds[kind]->value(belief); };
                VERIFY_AT_MOST(brute_force(*model, belief, 8).least, at(Otib));
                for (const BoundKind kind : {Tib, Ctib, Etib}) {
                    VERIFY_AT_MOST(at(Otib), at(kind) + 1e-6);
                    VERIFY_AT_MOST(at(kind), at(Fib) + 1e-11);
                }
                VERIFY_AT_MOST(at(Fib), at(Qmdp));
            }
        }
    }

    void a_stop_at_any_report_leaves_a_bound() {
        for (std::uint64_t seed = 0; seed < 4; ++seed) {
            const ModelPtr model =
                random_model(seed, {.states = 5, .actions = 3, .observations = 3, .discount = 0.9});
            for (const BoundInfo& info : all_bounds()) {
                const BoundKind kind = info.kind;
                const RunResult whole = run_bound(model, kind);
                for (int reports = 0; reports < 60; reports += 3) {
                    std::stop_source stop;
                    Budget budget(stop.get_token());
                    int seen = 0;
                    const BoundOutcome cut = compute_bound(model, kind, {Objective::discounted(0.9), 1e-8},
                                                           budget, [&](const BoundProgress&) {
                                                               if (seen++ == reports) stop.request_stop();
                                                           });
                    QVERIFY(cut.stop == StopReason::Cancelled || cut.kind == kind);
                    VERIFY_AT_MOST(*whole.interval.upper, cut.value + 1e-6);
                    VERIFY_AT_MOST(whole.bound->value(uniform_belief(5)),
                                   cut.bound->value(uniform_belief(5)) + 1e-6);
                }
            }
        }
    }

    void explanations_add_up() {
        const ModelPtr model =
            random_model(3, {.states = 5, .actions = 3, .observations = 3, .discount = 0.8});
        for (const BoundInfo& info : all_bounds()) {
            const BoundPtr bound = run_bound(model, info.kind).bound;
            const Backup backup = bound->explain(uniform_belief(5), 1);
            VERIFY_NEAR(backup.value, bound->action_values(uniform_belief(5))[1], 1e-5);
            for (const BackupBranch& branch : backup.branches) {
                for (Index state = 0; state < 5; ++state) {
                    double mixed = 0.0;
                    for (const MixtureMember& member : branch.members)
                        mixed += member.weight * member.belief.view().at(state);
                    VERIFY_NEAR(mixed, branch.posterior.view().at(state), 1e-10);
                }
            }
        }
    }

    void threads_engines_and_instruction_sets_agree() {
        for (const char* name : {"grid", "k-out-of-n-2"}) {
            const ModelPtr model = model_named(name);
            for (const BoundInfo& info : all_bounds()) {
                const double expected = *run_bound(model, info.kind, 1e-6).interval.upper;
                const auto value = [&](unsigned threads, LpEngine lp) {
                    return *Run(model, {.bound = info.kind, .precision = 1e-6, .threads = threads, .lp = lp})
                                .execute()
                                .interval.upper;
                };
                // Ties between mixtures of equal entropy or closeness may fall either way.
                const bool has_ties = info.kind == BoundKind::Etib || info.kind == BoundKind::Ctib;
                const double tolerance = (has_ties ? 2e-3 : 3e-6) * std::abs(expected);
                VERIFY_NEAR(value(1, LpEngine::Auto), expected, 1e-12);
                VERIFY_NEAR(value(2, LpEngine::Glpk), expected, tolerance);
                const std::int64_t supported = hwy::SupportedTargets();
                for (const std::int64_t target : {HWY_AVX3, HWY_AVX2, HWY_SSE4, HWY_SCALAR}) {
                    if ((supported & target) == 0) continue;
                    hwy::SetSupportedTargetsForTest(target);
                    const double on_target = value(2, LpEngine::Auto);
                    hwy::SetSupportedTargetsForTest(0);
                    VERIFY_NEAR(on_target, expected, tolerance);
                }
            }
        }
    }

    void a_high_discount_takes_few_sweeps() {
        const RunResult result =
            Run(model_named("hallway"), {.bound = BoundKind::Tib, .discount = 0.999, .precision = 1e-6})
                .execute();
        VERIFY_NEAR(*result.interval.upper, 72.7657, 0.002);
        QVERIFY(result.iterations < 300);
    }

    void limits_say_which_bound_they_ended_on() {
        const RunResult few =
            Run(model_named("grid"), {.bound = BoundKind::Tib, .limits = {.max_iterations = 3}}).execute();
        QCOMPARE(few.stop, StopReason::IterationLimit);
        QCOMPARE(few.iterations, 3U);
        const RunResult tight =
            Run(model_named("hallway2"), {.bound = BoundKind::Etib, .limits = {.memory_megabytes = 16}})
                .execute();
        QCOMPARE(tight.stop, StopReason::MemoryLimit);
        QVERIFY(tight.reached <= BoundKind::Fib);
        VERIFY_AT_MOST(0.9818, *tight.interval.upper);
        VERIFY_CONTAINS(tight.remark, "posteriors do not fit");
    }
};

BOUNDSCOPE_TEST(BoundsTest);

}  // namespace boundscope::test

#include "bounds_test.moc"
