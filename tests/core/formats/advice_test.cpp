#include <sys/resource.h>

#include <QScopeGuard>

#include "core/formats/model_file.hpp"
#include "core/support/memory.hpp"
#include "core/support/platform.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

/// What a reader says about a model that is wrong, or doubtful.
class AdviceTest : public QObject {
    Q_OBJECT

    static LoadResult machine_with(std::string_view old, std::string_view replacement) {
        return read_model(replaced(fixture_text("machine.pomdp"), old, replacement));
    }

    static std::string said(const LoadResult& loaded) {
        std::string text = loaded.model ? "accepted\n" : "refused\n";
        for (const Diagnostic& diagnostic : loaded.diagnostics) text += describe(diagnostic, "m") + '\n';
        return text;
    }

private slots:
    void an_infinite_reward_is_not_blamed_on_a_comma() {
        for (const std::string word : {"-inf", "Inf", "NaN", "-1e999", "-Infinity", "- inf", "NA", "-1.#INF",
                                       "1.#QNAN", "-\u221E", "\u2212inf"}) {
            for (const std::string& line : {"* : * " + word, "* 1 " + word}) {
                const LoadResult loaded = machine_with("* : * 4", line);
                QVERIFY2(!loaded.model && said(loaded).find("comma") == std::string::npos,
                         said(loaded).c_str());
                VERIFY_CONTAINS(said(loaded), "large finite penalty");
                QCOMPARE(loaded.diagnostics.at(0).kind, DiagnosticKind::Number);
            }
        }
        QCOMPARE(said(machine_with("discount: 0.9", "discount: inf")),
                 "refused\nm:2:11: error: 'inf' is not a finite number\n");
    }

    void a_transposed_matrix_is_told_from_a_wrong_one() {
        const std::string head =
            "values: cost states: 2 actions: 2 observations: 3 T: * identity O: * uniform\n";
        for (const char* table : {"T: 1  .9 0  .1 1", "T: 1:0 .9 .3 T: 1:1 .1 .7", "T: *:1:0 .2 T: *:0:0 .8",
                                  "O: 1  .75 .1  .2 .3  .05 .6", "O: 1\n1 0\n0 1\n0 0"})
            VERIFY_CONTAINS(said(read_model(head + table)), "looks transposed");
        for (const char* table : {"T: 1  .9 0  .2 1", "O: 1  .7 .1 .3  .3 .1 .6"}) {
            const LoadResult loaded = read_model(head + table);
            QVERIFY2(!loaded.model && said(loaded).find("transposed") == std::string::npos, table);
        }
        VERIFY_CONTAINS(said(machine_with("O: * uniform", "O: * : quiet : worn 1")),
                        "Are the fields transposed?");
    }

    void a_colon_in_a_name_is_the_only_error() {
        for (const char* names : {"pump:sound pump:worn", "sound pump:worn", "\n a:1\n a:2",
                                  "sound\n pump:worn", "o:1 o:2", "state:1 state:2", "pump: sound"}) {
            const LoadResult loaded = machine_with("sound worn", names);
            VERIFY_CONTAINS(said(loaded), "cannot hold a colon");
            QCOMPARE(loaded.diagnostics.size(), 1U);
        }
        VERIFY_CONTAINS(said(machine_with("quiet noisy", "quiet o:noisy")),
                        "m:6:21: error: 'o:noisy' cannot be a name");
        VERIFY_CONTAINS(said(machine_with("actions: work", "actoins:work")), "Did you mean 'actions'?");
        QVERIFY(read_model("states: 1 observations: 1 actions: go T:go identity O:go uniform").model);
    }

    void names_that_were_joined_are_pointed_at() {
        for (const char* names : {"sound;worn", "sound,worn"}) {
            const std::string text = said(machine_with("sound worn", names));
            VERIFY_CONTAINS(text, fmt::format("refused\nm:4:9: warning: '{}' is read as one name", names));
            VERIFY_CONTAINS(text, fmt::format("unknown state 'worn'. '{}' is declared as one name", names));
        }
        QCOMPARE(said(machine_with("quiet noisy", "(0,0) (0,1)")), "accepted\n");
    }

    void other_dialects_are_refused() {
        for (const std::string keyword : {"goals", "costs", "init_state", "OO"})
            VERIFY_CONTAINS(
                said(machine_with("start:", keyword + ':')),
                "refused\nm:7:1: error: unknown keyword '" + keyword + "'. It belongs to another dialect");
    }

    void sums_are_scaled_warned_of_or_refused() {
        const LoadResult close = machine_with("0.8 0.2", "0.7999 0.2");
        QCOMPARE(said(close), "accepted\n");
        VERIFY_NEAR(close.model->transition(0, 0).at(1), 0.2 / 0.9999, 1e-16);
        const LoadResult warned = machine_with("0.9 0.1\n0.2 0.8", "0.9 0.101\n0.2 0.79");
        VERIFY_CONTAINS(said(warned), "accepted\nm:18:1: warning:");
        VERIFY_CONTAINS(said(warned), "state 'worn' sum to 0.99,");
        VERIFY_NEAR(warned.model->emission(1, 1).at(0), 0.2 / 0.99, 1e-16);
        QCOMPARE(warned.diagnostics.at(0).kind, DiagnosticKind::Probabilities);
        VERIFY_CONTAINS(said(machine_with("0.8 0.2", "0.789 0.2")), "refused");
        VERIFY_CONTAINS(said(machine_with("start: sound", "start: 0.5 0.48")),
                        "error: the start probabilities sum to 0.98");
    }

    void a_doubtful_model_opens_with_remarks() {
        for (const char* line : {"", "discount: 1"}) {
            const LoadResult loaded = machine_with("discount: 0.9", line);
            QVERIFY(loaded.model && loaded.diagnostics.at(0).kind == DiagnosticKind::NeedsDiscount);
        }
        const LoadResult idle =
            read_model("states: 2 actions: 1 observations: 1 start: 0 T: * identity O: * uniform");
        VERIFY_CONTAINS(said(idle), "warning: all rewards are 0");
        VERIFY_CONTAINS(said(idle), "note: 1 state cannot be reached");
    }

    void a_map_is_read_from_comments_or_passed_over() {
        const std::string machine = fixture_text("machine.pomdp");
        const StateMap map = *model_from(machine + "#@ map 3 2\n#@ layer wear 5 -\n#@ mark 4 X")->map();
        QVERIFY(map.columns == 3 && map.rows == 2 && map.marks.at(0).cell == 4 && map.marks[0].text == "X");
        QCOMPARE(map.layers.at(0).cells, (std::vector<Index>{5, no_index}));
        VERIFY_CONTAINS(said(read_model(machine + "#@ map 3 2\n#@ layer wear 5")),
                        "accepted\nm:24:1: note: this map does not fit");
        VERIFY_CONTAINS(said(read_model(machine + "#@ visible 3")), "refused");
    }

    void sizes_past_the_limits_are_refused() {
        for (const char* sizes :
             {"states: 5000001 actions: 1 observations: 1", "states: 1 actions: 1000001 observations: 1",
              "states: 1 actions: 1 observations: 5000001", "states: 14143 actions: 1 observations: 1"}) {
            const LoadResult loaded = read_model(std::string(sizes) + " T: * uniform O: * uniform");
            QVERIFY2(!loaded.model && loaded.diagnostics.at(0).kind == DiagnosticKind::TooLarge, sizes);
            VERIFY_CONTAINS(said(loaded), "the limit is");
        }
    }

    void a_model_past_free_memory_is_refused() {
        rlimit old{};
        getrlimit(RLIMIT_AS, &old);
        const auto restore = qScopeGuard([&] { setrlimit(RLIMIT_AS, &old); });
        const rlimit tight{platform::process_size().mapped + 200 * megabyte, old.rlim_max};
        QCOMPARE(setrlimit(RLIMIT_AS, &tight), 0);
        VERIFY_CONTAINS(said(read_model("states: 5000 actions: 1 observations: 1 T: * uniform O: * uniform")),
                        "would need 382 MB, which is more memory than is free");
    }
};

BOUNDSCOPE_TEST(AdviceTest);

}  // namespace boundscope::test

#include "advice_test.moc"
