#include "core/run/internal_error.hpp"
#include "core/run/recorder.hpp"
#include "tests/support/brute_force.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

/// Every bound and every solver of the tables goes through each of these. No comparison has a tolerance.
class SoundnessTest : public QObject {
    Q_OBJECT

    static std::vector<RunSpec> every_method() {
        std::vector<RunSpec> specs;
        for (const BoundInfo& bound : all_bounds()) specs.push_back({.bound = bound.kind, .proves = true});
        for (const SolverInfo& solver : all_solvers())
            specs.push_back({.solver = solver.kind, .limits = {.max_iterations = 100'000}, .proves = true});
        return specs;
    }

    static void require_inside(const RunResult& result, double least, double most) {
        for (const Progress& progress : result.curve) {
            VERIFY_AT_MOST(progress.interval.lower.value_or(most), most);
            VERIFY_AT_MOST(least, *progress.interval.upper);
        }
    }

private slots:
    /// `least` and `most` enclose the optimum of the model as held. `loosest` is QMDP's value.
    void hard_models_are_solved_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<double>("least");
        QTest::addColumn<double>("most");
        QTest::addColumn<double>("loosest");
        const QString blind = " observations: 1 O: * uniform T: * identity ";
        const auto add = [](const char* name, const QString& text, double value, double doubt,
                            std::optional<double> loosest = {}) {
            QTest::newRow(name) << text << value - doubt << value + doubt << loosest.value_or(value);
        };
        add("a discount near 1 multiplies the last digit",
            "discount: 0.999999999 states: 3 actions: idle leap start: 1 0 0" + blind +
                "T: leap : 0  0 0.625 0.375  R: leap : 0 : 1 : * 1",
            0.625, 0.0);
        add("a ring of free moves",
            "discount: 0.999999999 states: 5 actions: turn a b start: 0.5 0 0.5 0 0" + blind +
                "T: turn  0 1 0 0 0  1 0 0 0 0  0 0 0 1 0  0 0 1 0 0  0 0 0 0 1  T: a : *  0 0 0 0 1  T: b : "
                "*  0 0 0 0 1 "
                "R: a : 0 : * : * 1  R: a : 1 : * : * 1  R: b : 2 : * : * 1  R: b : 3 : * : * 1",
            0.5, 0.0, 1.0);
        add("an unreachable fortune",
            "discount: 0.984375 states: 2 actions: 1 start: 1 0" + blind +
                "T: 0 : 1  0.3 0.7  R: 0 : 0 : * : * 3  R: 0 : 1 : * : * 7e12",
            192.0, 0.0);
        add("an unreachable pit",
            "discount: 0.9990234375 states: 3 actions: safe a b start: 0.5 0.5 0" + blind +
                "R: safe : * : * : * 5  R: a : 0 : * : * 5.25  R: a : 1 : * : * 4.5  R: b : 0 : * : * 4.5  "
                "R: b : 1 : * : * 5.25 "
                "R: * : 2 : * : * -3e12",
            5120.0, 0.0, 5376.0);
        add("a forbidden action",
            "discount: 0.75 states: 2 actions: work never start: 1 0" + blind +
                "T: work : 0  0.5 0.5  R: work : 0 : * : * 5  R: never : * : * : * -1e15",
            8.0, 0.0);
        add("a forbidden action that leads to a pit",
            "discount: 0.99999 states: 2 actions: work never start: 1 0" + blind +
                "T: never : 0  0 1  R: work : 0 : * : * 1  R: * : 1 : * : * -1e12",
            1e5, 1e-5);
        add("tiny stakes",
            "discount: 0.5 states: 2 actions: a b" + blind + "R: a : 0 : * : * 3e-30  R: b : 1 : * : * 3e-30",
            3e-30, 0.0, 4.5e-30);
        add("a disaster lighter than rounding",
            "discount: 0.5 states: 2 actions: 1 start: 1 0" + blind +
                "T: 0 : 0  1 1e-18  T: 0 : 1  1 0  R: 0 : 0 : * : * -1  R: 0 : 1 : * : * -1e18",
            -3.0, 1e-14);
        add("a reward that overrides a huge default",
            "discount: 0.5 states: 2 actions: 1 start: 1 0" + blind +
                "R: 0 : * : * : * -1e15  R: 0 : 0 : 0 : * 0.3",
            0.6, 0.0);
        add("nothing to earn", "discount: 0.9 states: 2 actions: 2" + blind + "R: 1 : * : * : * -4", 0.0,
            0.0);
        add("a wait that beats two losing bets",
            "discount: 0.9 states: 2 actions: wait a b" + blind +
                "R: a : 0 : * : * 1e9  R: a : 1 : * : * -3e9  R: b : 0 : * : * -3e9  R: b : 1 : * : * 1e9",
            0.0, 0.0, 9e9);
        add("a fair bet",
            "discount: 0.9 states: 2 actions: 1" + blind + "R: 0 : 0 : * : * 1  R: 0 : 1 : * : * -1", 0.0,
            0.0);
    }
    void hard_models_are_solved() {
        QFETCH(QString, text);
        QFETCH(double, least);
        QFETCH(double, most);
        QFETCH(double, loosest);
        for (const RunSpec& spec : every_method()) {
            const RunResult result = Run(model_from(text.toStdString()), spec).execute();
            QVERIFY2(result.stop == StopReason::Converged, name_of(spec).c_str());
            require_inside(result, least, most);
            const double upper = *result.interval.upper;
            if (spec.solver)
                VERIFY_AT_MOST(*result.interval.gap(),
                               most == 0.0 ? 1e-9 : 1e-3 * std::abs(*result.interval.lower));
            if (!spec.solver)
                VERIFY_AT_MOST(upper - loosest, loosest == 0.0 ? 1e-10 : 1e-4 * std::abs(upper));
        }
    }

    /// The second toss favours heads by 2^-50, and a bet is for 2^50, so it is worth 2.
    void merged_beliefs_are_paid_for() {
        const ModelPtr model =
            model_from(fmt::format("discount: 0.5 states: 4 actions: fair biased bet observations: 1 start: "
                                   "1 0 0 0 O: * uniform T: * : * : 3 1 "
                                   "T: fair : 0  0 0.5 0.5 0  T: biased : 0  0 {} {} 0  R: bet : 1 : * : * "
                                   "{}  R: bet : 2 : * : * {}",
                                   0.5 + 0x1p-50, 0.5 - 0x1p-50, 0x1p50, -0x1p50));
        for (const RunSpec& spec : every_method()) {
            const RunResult result = Run(model, spec).execute();
            require_inside(result, 1.0, 1.0);
            if (spec.solver) QCOMPARE(result.stop, StopReason::PrecisionLimit);
            VERIFY_AT_MOST(2.0, result.bound->value(Belief{{1, 2}, {0.5 + 0x1p-50, 0.5 - 0x1p-50}}));
        }
    }

    void a_precision_beyond_rounding_ends_with_advice() {
        for (RunSpec spec : every_method()) {
            spec.precision = 1e-17;
            const RunResult result = Run(model_named("tiger"), spec).execute();
            QVERIFY2(result.stop == StopReason::PrecisionLimit, name_of(spec).c_str());
            VERIFY_CONTAINS(result.remark, "coarser precision");
            if (spec.solver) VERIFY_AT_MOST(*result.interval.gap(), 1e-8);
        }
        QVERIFY(problem_with({.discount = std::nextafter(1.0, 0.0)}, *model_named("tiger")));
    }

    /// Listen until one side leads by two: that is optimal, and earns 1.0838 a step.
    void tiger_is_solved_at_a_discount_near_1() {
        for (const SolverInfo& solver : all_solvers()) {
            const RunResult result =
                Run(model_named("tiger"),
                    {.solver = solver.kind, .discount = 1 - 1e-9, .limits = {.max_iterations = 100}})
                    .execute();
            QVERIFY2(result.stop == StopReason::Converged, name_of(result.spec).c_str());
            const double listens = 2 / 0.745;
            const double per_step = (-listens + (10 * 0.7225 - 100 * 0.0225) / 0.745) / (listens + 1);
            require_inside(result, 0.999999e9 * per_step, 1.000001e9 * per_step);
        }
    }

    void every_moment_and_belief_holds_the_brute_force_optimum() {
        for (std::uint64_t seed = 0; seed < 16; ++seed) {
            const ModelPtr model = random_model(seed, {.states = 2 + static_cast<Index>(seed % 4),
                                                       .discount = 0.4,
                                                       .density = seed % 3 == 0 ? 0.3 : 0.8,
                                                       .start_beliefs = 1 + static_cast<Index>(seed % 2)});
            std::mt19937_64 random(seed);
            const Belief belief = random_belief(random, model->state_count());
            const ExactRange at_start = brute_force_at_start(*model, 9);
            const ExactRange at_belief = brute_force(*model, belief, 9);
            for (RunSpec spec : every_method()) {
                if (seed % 4 == 3) spec.limits.max_iterations = seed / 4;
                const RunResult result = Run(model, spec).execute();
                require_inside(result, at_start.least, at_start.most);
                VERIFY_AT_MOST(at_belief.least, result.bound->value(belief));
                if (result.policy) VERIFY_AT_MOST(result.policy->choose(belief).value, at_belief.most);
            }
        }
    }

    /// Where the sides meet, as they do in states that end the game, the last digit decides.
    void no_policy_is_above_any_bound_at_any_belief() {
        for (std::uint64_t seed = 0; seed < 24; ++seed) {
            const ModelPtr model = extreme_model(seed);
            std::vector<RunResult> results;
            for (RunSpec spec : every_method()) {
                if (spec.solver) spec.limits.max_iterations = 8;
                results.push_back(Run(model, spec).execute());
            }
            std::mt19937_64 random(seed);
            for (const RunResult& solved : results) {
                if (!solved.policy) continue;
                std::vector<SolverPoint> points(
                    solved.points.begin(), solved.points.begin() + std::min(std::ssize(solved.points), 6L));
                for (const Belief& belief :
                     {random_belief(random, model->state_count()), Belief::unit(0), Belief::unit(1)})
                    points.push_back({belief, solved.policy->choose(belief).value, HUGE_VAL, 0, 0, {}});
                for (const SolverPoint& point : points) {
                    VERIFY_AT_MOST(point.lower, point.upper);
                    for (const RunResult& other : results) {
                        VERIFY_AT_MOST(point.lower, other.bound->value(point.belief));
                        VERIFY_AT_MOST(*solved.interval.lower, *other.interval.upper);
                    }
                }
            }
        }
    }

    void sides_that_cross_are_an_error_with_the_last_sound_interval() {
        Budget budget;
        const ProgressListener nobody;
        Recorder recorder(ValueKind::Cost);
        recorder.begin(budget, nobody);
        recorder.record("solver", {}, 1.0, 2.0);
        for (const auto& [lower, upper] : {std::pair(std::nextafter(2.0, 3.0), 5.0),
                                           {0.0, std::nextafter(1.0, 0.0)},
                                           {1.0, std::nan("")}}) {
            try {
                recorder.record("solver", {}, lower, upper);
                QFAIL("the sides crossed unnoticed");
            } catch (const InternalError& error) {
                VERIFY_CONTAINS(error.what(), "last sound interval was -2 to -1");
            }
        }
    }

    void gaps_round_up_and_have_no_unit() {
        QVERIFY((Interval{-1e-30, 1.0}).gap() == std::nextafter(1.0, 2.0));
        VERIFY_NEAR(*(Interval{1e-12, 2e-12}).relative_gap(ValueKind::Reward), 1.0, 1e-15);
        VERIFY_AT_MOST(1e6, *(Interval{0.0, 1e-12}).relative_gap(ValueKind::Reward));
    }
};

BOUNDSCOPE_TEST(SoundnessTest);

}  // namespace boundscope::test

#include "soundness_test.moc"
