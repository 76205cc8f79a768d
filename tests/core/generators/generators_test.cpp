#include "core/formats/text/decode.hpp"
#include "core/generators/catalogue.hpp"
#include "core/run/model_source.hpp"
#include "core/run/paper_figures.hpp"
#include "core/support/numbers.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class GeneratorsTest : public QObject {
    Q_OBJECT

private slots:
    void bundled_models_give_the_papers_fib_and_tib() {
        for (const Benchmark& benchmark : all_benchmarks()) {
            if (benchmark.family == nullptr) continue;
            const ModelPtr model = model_named(benchmark.key);
            const ModelSize size = generated_size(*benchmark.family, benchmark.parameters);
            QVERIFY(size.states == model->state_count() && size.actions == model->action_count() &&
                    size.observations == model->observation_count());
            for (const BoundKind kind : {BoundKind::Fib, BoundKind::Tib}) {
                const double published =
                    *parse_number(paper_figure(benchmark.key, kind, std::nullopt, "value"));
                VERIFY_NEAR(*run_bound(model, kind, 1e-4).interval.upper, published,
                            0.005 + 0.003 * std::abs(published));
            }
        }
    }

    void bundled_models_match_the_published_files() {
        SKIP_WITHOUT_SHARED();
        for (const Benchmark& benchmark : all_benchmarks()) {
            if (benchmark.family == nullptr) continue;
            const ModelPtr published =
                open_model(benchmark.key, {}, std::array{shared_path("benchmarks")}).model;
            const ModelPtr bundled = model_named(benchmark.key);
            for (const BoundKind kind : {BoundKind::Qmdp, BoundKind::Fib, BoundKind::Tib}) {
                const double expected = *run_bound(published, kind, 1e-6).interval.upper;
                VERIFY_NEAR(*run_bound(bundled, kind, 1e-6).interval.upper, expected,
                            1e-4 * std::abs(expected));
            }
        }
    }

    void the_files_in_models_equal_their_generators() {
        int count = 0;
        for (const auto& entry : std::filesystem::directory_iterator(source_path("models"))) {
            QVERIFY2(read_text_file(entry.path()) == bundled_text(entry.path().stem().string()),
                     entry.path().c_str());
            ++count;
        }
        QCOMPARE(count, 7);
    }

    void a_typed_maze_has_its_slips() {
        const ModelPtr maze = generate(*find_family("maze"), {{"map", "S.G"}});
        constexpr Index forward = 1;
        constexpr Index middle_facing_east = 5;
        QCOMPARE(maze->states()[middle_facing_east], "x2y1-east");
        QCOMPARE(maze->reward(middle_facing_east, forward), 0.8);
        QCOMPARE(maze->transition(middle_facing_east, forward).at(middle_facing_east), 0.15);
    }

    void bad_parameters_are_refused_with_their_cause() {
        const auto refusal = [](const char* family, const ParameterTexts& given) -> std::string {
            try {
                generate(*find_family(family), given);
            } catch (const ParameterError& error) {
                return error.what();
            }
            return "accepted";
        };
        VERIFY_CONTAINS(refusal("tiger", {{"accuracy", "1.5"}}), "'accuracy' must be a number from 0 to 1");
        VERIFY_CONTAINS(refusal("tiger", {{"size", "2"}}), "there is no parameter 'size'");
        VERIFY_CONTAINS(refusal("maze", {{"map", "../.x"}}), "row 2, column 2");
        VERIFY_CONTAINS(refusal("maze", {{"map", "..."}}), "needs a goal");
        VERIFY_CONTAINS(refusal("rocksample", {{"rocks", "1,1 1,1 2,2"}}), "two rocks lie at 1,1");
        VERIFY_CONTAINS(refusal("rocksample", {{"n", "30"}, {"k", "14"}}), "may be at most");
    }
};

BOUNDSCOPE_TEST(GeneratorsTest);

}  // namespace boundscope::test

#include "generators_test.moc"
