#include "core/experiment/sweep.hpp"

#include <QTemporaryDir>

#include "core/experiment/blend.hpp"
#include "core/experiment/sweep_file.hpp"
#include "core/run/model_source.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/support/brute_force.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class SweepTest : public QObject {
    Q_OBJECT

    /// A gamble wins with p, and the safe way with 0.45. The toss before them is forced.
    static constexpr std::string_view gamble = R"(pomdp
const double p = 0.2;
observables s endobservables
module m s : [0..3];
  [toss] s=0 -> (s'=1);
  [safe] s=1 -> 0.45 : (s'=2) + 0.55 : (s'=3);
  [gamble] s=1 -> p : (s'=2) + 1-p : (s'=3);
endmodule
label "won" = s=2;
rewards true : 1; endrewards
)";

    /// Working earns `pay` at each step, and resting 1.
    static std::string job(double pay, std::string_view actions = "rest work", double discount = 0.5) {
        return fmt::format(
            "discount: {}\nvalues: reward\nstates: 1\nactions: {}\nobservations: 1\nT: * identity\n"
            "O: * uniform\nR: rest : * : * : * 1\nR: work : * : * : * {}\n",
            discount, actions, pay);
    }

    static SweepBase base_of(std::string_view text, const ModelChoices& choices = {}) {
        return sweep_base_of("m", std::string(text), choices, read_model(text, {{}, {}, false, choices}));
    }

    static void require_value(const SweepPoint& point, double value) {
        QVERIFY2(point.stop && point.interval.gap(), point.remark.c_str());
        VERIFY_AT_MOST(*point.interval.lower, value + 1e-12);
        VERIFY_AT_MOST(value - 1e-12, *point.interval.upper);
        VERIFY_AT_MOST(*point.interval.gap(), 2e-3 * std::abs(value) + 1e-6);
    }

private slots:
    void a_blend_marks_the_change_and_values_the_old_policy() {
        const std::vector<SweepPoint> points =
            run_sweep({.base = base_of(job(0)), .other = model_from(job(4, "work rest")), .steps = 5});
        QCOMPARE(points.size(), 6U);
        for (const SweepPoint& point : points) {
            require_value(point, 2 * std::max(1.0, 4 * point.at));
            VERIFY_NEAR(*point.unchanged, 2.0, 1e-6);
        }
        const std::vector<ActionChange> changes = action_changes(points);
        QCOMPARE(changes.size(), 1U);
        QCOMPARE(change_text(changes[0]),
                 "Between 0.2 and 0.4 the best first action changes from rest to work.");
        require_value(
            run_sweep(
                {.base = base_of(job(0)), .other = model_from(job(0, "rest work", 0.9)), .steps = 2})[1],
            1 / 0.3);
    }

    void blends_of_random_models_hold_the_optimum() {
        for (std::uint64_t seed = 0; seed < 6; ++seed) {
            const RandomModelShape shape{.discount = 0.2, .values = static_cast<ValueKind>(seed % 2)};
            const ModelPtr first = random_model(seed, shape);
            const ModelPtr second = random_model(seed + 100, shape);
            const Blend blend(first, second);
            VERIFY_AT_MOST(distance_between(*blend.at(1.0), *second), 1e-15);
            VERIFY_NEAR(distance_between(*blend.at(0.25), *first), 0.25 * distance_between(*first, *second),
                        1e-12);
            for (const SweepPoint& point :
                 run_sweep({.base = {"m", {first, nullptr, {}}}, .other = second, .steps = 2})) {
                const ExactRange truth = brute_force_at_start(*blend.at(point.at), 6);
                const Interval exact = Interval::of_rewards(truth.least, truth.most, shape.values);
                VERIFY_AT_MOST(*point.interval.lower, *exact.upper + 1e-12);
                VERIFY_AT_MOST(*exact.lower - 1e-12, *point.interval.upper);
                VERIFY_AT_MOST(first->in_file_terms(*point.unchanged), truth.most + 1e-12);
            }
        }
    }

    void the_discount_and_the_horizon_vary() {
        const std::vector<SweepPoint> discounts = run_sweep({base_of(job(3)), "discount", 0.9, 0.0, {}, 9});
        QCOMPARE(discounts[6].at, 0.3);
        for (const SweepPoint& point : discounts) require_value(point, 3 / (1 - point.at));
        const std::vector<SweepPoint> horizons = run_sweep(
            {open_sweep_base("tiger"), "horizon", 1, 3, {}, {}, {.discount = 1.0, .precision = 1e-6}});
        QCOMPARE(horizons.size(), 3U);
        require_value(horizons[1], -2.0);
        require_value(horizons[2], 2.72);
    }

    void a_familys_parameter_varies_unless_the_text_was_edited() {
        // A perfect ear listens once, and opens the right door.
        const std::string text = bundled_text("tiger");
        const std::vector<SweepPoint> points = run_sweep({base_of(text), "accuracy", 0.5, 1.0, {}, 1});
        require_value(points[0], -20.0);
        require_value(points[1], (-1 + 0.95 * 10) / (1 - 0.95 * 0.95));
        VERIFY_NEAR(*points[1].unchanged, (-1 - 0.95 + 0.95 * 0.95 * 10) / (1 - std::pow(0.95, 3)), 1e-5);
        QVERIFY(base_of(bundled_text("rocksample-5-3")).parameters.at("k") == "3");
        QVERIFY(base_of(replaced(text, "0.85 0.15", "0.8 0.2")).family == nullptr);
    }

    void a_constant_varies_under_a_goal() {
        const std::vector<SweepPoint> points =
            run_sweep({base_of(gamble, {.property = "Pmax=? [F \"won\"]"}), "p", 0.0, 1.0, {}, 4});
        for (const SweepPoint& point : points) {
            require_value(point, std::max(0.45, point.at));
            VERIFY_NEAR(*point.unchanged, 0.45, 1e-6);
            QCOMPARE(point.action, point.at < 0.45 ? "safe" : "gamble");
        }
        // The state that is won has another number at p=0.
        const std::string swapped = replaced(
            replaced(std::string(gamble), "0.45 : (s'=2) + 0.55 : (s'=3)", "p : (s'=3) + 1-p : (s'=2)"),
            "[gamble] s=1", "[gamble] false");
        for (const SweepPoint& point :
             run_sweep({.base = base_of(swapped), .varied = "p", .to = 0.5, .steps = 2, .reach = "won"}))
            require_value(point, 1 - point.at);
    }

    void infinite_values_and_failures_are_kept() {
        const std::vector<SweepPoint> points =
            run_sweep({base_of(gamble, {.property = "Rmin=? [F \"won\"]"}), "p", 0.5, 1.5, {}, 2});
        QVERIFY(std::isinf(*points[0].interval.lower) && !points[0].unchanged);
        require_value(points[1], 2.0);
        QVERIFY(!points[2].stop);
        VERIFY_CONTAINS(points[2].remark, "m:7:3: error: this command has the probability -0.5");
        QVERIFY(parse_sweep(sweep_text(points)) == points);
    }

    void it_stops_and_resumes() {
        const QTemporaryDir folder;
        const std::filesystem::path file = folder.filePath("s.csv").toStdString();
        Sweep sweep{base_of(job(3)), "discount", 0.0, 0.8, {}, 4};
        std::stop_source stop;
        const auto stop_at_two = [&](const SweepPoint&, const std::vector<SweepPoint>& all) {
            if (all.size() == 2) stop.request_stop();
        };
        const std::vector<SweepPoint> part =
            run_sweep(sweep, file, stop.get_token(), {.on_point = stop_at_two});
        QVERIFY(part.size() == 2 && parse_sweep(read_whole_file(file)) == part);
        int solved = 0;
        const SweepListener counter{
            .on_point = [&](const SweepPoint&, const std::vector<SweepPoint>&) { ++solved; }};
        QVERIFY(run_sweep(sweep, file, {}, counter)[1] == part[1] && solved == 3);
        sweep.steps = 8;
        QVERIFY(run_sweep(sweep, file, {}, counter).size() == 9 && solved == 7);

        const std::string saved = read_whole_file(file);
        sweep.base = base_of(job(4));
        QVERIFY_THROWS_EXCEPTION(FileError, run_sweep(sweep, file));
        QCOMPARE(read_whole_file(file), saved);
    }

    void a_file_of_the_first_version_opens() {
        const std::vector<SweepPoint> points = parse_sweep(fixture_text("sweep-1.csv"));
        QVERIFY(points.size() == 3 && points[2].at == 1.0 && points[2].action == "listen" &&
                points[2].varied == "accuracy");
        require_value(points[0], -20.0);
    }

    void what_cannot_be_swept_says_why() {
        const SweepBase plain = base_of(job(0));
        const SweepBase goal = base_of(gamble, {.property = "Pmax=? [F s=2]"});
        const std::vector<std::pair<Sweep, std::string>> refusals{
            {{plain, "pay"}, "There is discount or horizon."},
            {{plain, "discount", 0.5, 1.5}, "from 0 to 1, and not 1.5"},
            {{plain, "discount", 0.5, 1.0}, "At the discount 1: "},
            {{plain, "discount", 0.5, 0.5}, "begins where it ends"},
            {{plain, "discount", 0.5, 0.5 + 1e-15}, "too narrow"},
            {{plain, "horizon", 1, 2.5}, "a whole number"},
            {{plain, "horizon", 1, 3, {}, 4}, "at most 2 steps"},
            {{goal, "discount", 0.1, 0.9}, "A goal has no discount"},
            {{.base = plain, .other = model_from(job(1, "rest work play"))},
             "only one has the action 'play'"},
            {{.base = plain, .other = model_from(replaced(job(1), "reward", "cost"))}, "the other costs"},
            {{.base = plain, .other = model_from("horizon: 3\n" + job(1))}, "horizons differ"},
            {{.base = goal, .other = base_of(gamble, {.property = "Pmax=? [F s=3]"}).loaded.model},
             "goals differ"}};
        for (const auto& [sweep, cause] : refusals)
            VERIFY_CONTAINS(problem_with(sweep).value_or("none"), cause);
    }
};

BOUNDSCOPE_TEST(SweepTest);

}  // namespace boundscope::test

#include "sweep_test.moc"
