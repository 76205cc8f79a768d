#include "tests/core/goals/tiny_goals.hpp"

#include "tests/support/checks.hpp"

namespace boundscope::test {

/// Every run here also puts its certificate through the checker, and throws if that refuses.
class TinyGoalsTest : public QObject {
    Q_OBJECT

    struct Rewards {
        ExactValue lower;
        ExactValue upper;
    };

    static Rewards rewards_of(const RunResult& result) {
        constexpr double infinity = std::numeric_limits<double>::infinity();
        const double lower = result.interval.lower.value_or(-infinity);
        const double upper = result.interval.upper.value_or(infinity);
        if (result.model->values() == ValueKind::Cost)
            return {ExactValue::of(-upper), ExactValue::of(-lower)};
        return {ExactValue::of(lower), ExactValue::of(upper)};
    }

    /// An episode may then take billions of steps, and each pays a margin.
    static bool has_tiny_chance(const Pomdp& model) {
        for (std::size_t row = 0; row < model.parts().transitions.row_count(); ++row) {
            if (std::ranges::min(model.parts().transitions[row].values) < 1e-6) return true;
        }
        return false;
    }

    static void add_kinds() {
        QTest::addColumn<int>("kind");
        int kind = 0;
        for (const char* name :
             {"most probability", "least probability", "least cost", "most reward", "total"})
            QTest::newRow(name) << kind++;
    }

    static std::uint64_t seed_count() {
        const int asked = qEnvironmentVariableIntValue("BOUNDSCOPE_SEEDS");
        return static_cast<std::uint64_t>(asked > 0 ? asked : 40);
    }

    static QByteArray place(std::uint64_t seed, const RunResult& result) {
        return QByteArray::fromStdString(fmt::format(
            "seed {}, {}: {} to {}, {}", seed, name_of(result.spec), result.interval.lower.value_or(-1e300),
            result.interval.upper.value_or(1e300), key_of(result.stop)));
    }

private slots:
    void where_the_state_is_seen_all_close_on_the_optimum_data() { add_kinds(); }
    void where_the_state_is_seen_all_close_on_the_optimum() {
        QFETCH(int, kind);
        for (std::uint64_t seed = 0; seed < seed_count(); ++seed) {
            const ModelPtr model = tiny_goal_model(seed, static_cast<GoalKind>(kind), true);
            if (problem_with({}, *model)) continue;
            const ExactValue optimum = best_when_seen(*model);
            for (const SolverInfo& solver : all_solvers()) {
                const RunResult result = Run(model, {.bound = all_bounds()[seed % 6].kind,
                                                     .solver = solver.kind,
                                                     .limits = {.max_iterations = 5000},
                                                     .threads = 1,
                                                     .proves = true})
                                             .execute();
                const auto [lower, upper] = rewards_of(result);
                // A loop with gains and losses may make a total unbounded, which no policy without memory
                // shows.
                if (upper.infinity > optimum.infinity && static_cast<GoalKind>(kind) == GoalKind::Total)
                    continue;
                QVERIFY2(lower <= optimum && optimum <= upper, place(seed, result));
                QVERIFY2(result.stop == StopReason::Converged ||
                             (result.stop == StopReason::PrecisionLimit && has_tiny_chance(*model)),
                         place(seed, result));
                QCOMPARE(result.certificate == nullptr, optimum.infinity != 0);
            }
        }
    }

    void no_controller_beats_a_bound_data() { add_kinds(); }
    void no_controller_beats_a_bound() {
        QFETCH(int, kind);
        for (std::uint64_t seed = 1000; seed < 1000 + seed_count(); ++seed) {
            const ModelPtr model = tiny_goal_model(seed, static_cast<GoalKind>(kind), false);
            if (problem_with({}, *model)) continue;
            const ExactValue earned = best_with_two_nodes(*model);
            for (const BoundInfo& bound : all_bounds()) {
                const RunResult result =
                    Run(model, {.bound = bound.kind, .threads = 1, .proves = true}).execute();
                QVERIFY2(earned <= rewards_of(result).upper, place(seed, result));
                QVERIFY2(result.stop == StopReason::Converged, place(seed, result));
                QVERIFY2(earned <= ExactValue::of(result.bound->value(model->start()[0].belief)),
                         place(seed, result));
            }
        }
    }

    void solvers_are_sound_at_every_pause_and_mostly_close_data() { add_kinds(); }
    void solvers_are_sound_at_every_pause_and_mostly_close() {
        QFETCH(int, kind);
        std::uint64_t runs = 0;
        std::uint64_t closed = 0;
        for (std::uint64_t seed = 2000; seed < 2000 + seed_count(); ++seed) {
            const ModelPtr model = tiny_goal_model(seed, static_cast<GoalKind>(kind), false);
            if (problem_with({}, *model)) continue;
            const ExactValue small = best_with_two_nodes(*model);
            const ExactValue seen = best_when_seen(*model);
            for (const SolverInfo& solver : all_solvers()) {
                Run run(model, {.bound = all_bounds()[seed % 6].kind,
                                .solver = solver.kind,
                                .threads = 1,
                                .proves = true});
                RunResult result;
                for (const std::uint64_t steps : {0U, 1U, 3U, solver.compares_starts ? 150U : 15U}) {
                    run.set_goal({.max_iterations = steps}, std::nullopt);
                    result = run.execute();
                    const auto [lower, upper] = rewards_of(result);
                    QVERIFY2(small <= upper, place(seed, result));
                    QVERIFY2(lower <= seen || static_cast<GoalKind>(kind) == GoalKind::Total,
                             place(seed, result));
                    QVERIFY2(lower <= earned_by(*model, *result.policy).value_or(lower), place(seed, result));
                }
                ++runs;
                closed += result.stop == StopReason::Converged ? 1 : 0;
            }
        }
        VERIFY_AT_MOST(0.85 * static_cast<double>(runs), static_cast<double>(closed));
    }
};

BOUNDSCOPE_TEST(TinyGoalsTest);

}  // namespace boundscope::test

#include "tiny_goals_test.moc"
