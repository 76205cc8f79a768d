#include <QTemporaryDir>
#include <random>

#include "core/formats/text/gzip.hpp"
#include "core/run/model_source.hpp"
#include "core/saved/workspace.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class WorkspaceTest : public QObject {
    Q_OBJECT

    static Workspace with_policy() {
        const RunResult run = Run(model_named("tiger"), {.solver = SolverKind::Sarsop}).execute();
        const std::string text = bundled_text("tiger");
        return {{{"Tiger", "tiger", text, "mine"},
                 {"Tiger (edited)", "", replaced(text, "0.85 0.15", "0.8 0.2")}},
                {},
                {{0, RunRecord::of(run), true, run.policy, true}, {1, {"waiting", run.spec, {}, {}, {}}}},
                "tiger.pomdp"};
    }

    static std::string cause_of_refusal(const std::string& text) {
        try {
            parse_workspace(text);
        } catch (const FileError& error) {
            return error.what();
        }
        return "accepted";
    }

private slots:
    void policies_names_and_waiting_runs_come_back() {
        const QTemporaryDir folder;
        const std::string path = folder.filePath("a.boundscope").toStdString();
        const Workspace workspace = with_policy();
        save_workspace(workspace, path);
        QVERIFY(is_gzip(read_whole_file(path)));
        const Workspace read = load_workspace(path);
        QVERIFY(read == workspace);
        VERIFY_NEAR(read.runs.at(0).policy->choose(uniform_belief(2)).value, 19.37, 0.03);
    }

    void a_file_of_format_2_still_opens() {
        const Workspace workspace = load_workspace(source_path("tests/fixtures/workspace-2.boundscope"));
        QCOMPARE(model_from(workspace.models.at(1).text)->state_count(), 2U);
        const auto solved =
            std::ranges::find_if(workspace.runs, [](const SavedRun& run) { return run.policy != nullptr; });
        QVERIFY(solved != workspace.runs.end());
        VERIFY_NEAR(solved->policy->choose(uniform_belief(2)).value, 19.37, 0.03);

        const SavedRun& finite = workspace.runs.back();
        QVERIFY(finite.record.spec->horizon == 2U && workspace.plan.settings.horizon == 2U);
        QVERIFY(finite.record.spec->terminal_values == std::vector({100.0, 0.0}));
        VERIFY_NEAR(finite.policy->at_steps(2).choose(uniform_belief(2)).value, 62.75, 0.07);
        const std::string text = workspace_text(workspace);
        QVERIFY(parse_workspace(text) == workspace);
        for (const char* horizon : {"-2", "2.5", "4294967298"}) {
            VERIFY_CONTAINS(
                cause_of_refusal(replaced(text, R"("horizon":2)", fmt::format(R"("horizon":{})", horizon))),
                "is not a horizon");
        }
    }

    void an_edit_costs_only_its_difference() {
        std::mt19937 random(11);
        const std::string text = bundled_text("hallway");
        const std::size_t alone = workspace_text({{{"", "", text}}, {}, {}}).size();
        for (int trial = 0; trial < 40; ++trial) {
            std::string edited = text;
            for (int edit = 0; edit < 5; ++edit) {
                const std::size_t place = trial % 4 == 0 ? edited.size() : random() % edited.size();
                edited.replace(trial % 4 == 1 ? 0 : place, random() % 200,
                               random() % 2 == 0 ? "" : "x 7\n\n8");
            }
            const Workspace both{{{"", "", text}, {"", "", edited}, {"", "", ""}}, {}, {}};
            const std::string saved = workspace_text(both);
            VERIFY_AT_MOST(static_cast<double>(saved.size()), 1.1 * static_cast<double>(alone));
            QVERIFY(parse_workspace(saved) == both);
        }
    }

    void damage_is_refused() {
        const std::string text = workspace_text(with_policy());
        VERIFY_CONTAINS(cause_of_refusal(text.substr(0, text.size() - 1)), "cut short");
        VERIFY_CONTAINS(cause_of_refusal(replaced(text, "\"states\":[0,1]", "\"states\":[1,0]")), "policies");
        VERIFY_CONTAINS(cause_of_refusal(replaced(text, "\"state_count\":2", "\"state_count\":1")),
                        "policies");
        VERIFY_CONTAINS(cause_of_refusal(replaced(text, "\"state_count\":2", "\"state_count\":4000000000")),
                        "policies");
        VERIFY_CONTAINS(cause_of_refusal(replaced(text, "\"edit_of\":0", "\"edit_of\":1")), "damaged");
        VERIFY_CONTAINS(cause_of_refusal(replaced(text, "\"pieces\":[[0,", "\"pieces\":[[99999,")),
                        "does not fit");
        VERIFY_CONTAINS(cause_of_refusal(text.substr(0, text.size() - 8) + std::string(8, '\xFF')),
                        "policies");
    }
};

BOUNDSCOPE_TEST(WorkspaceTest);

}  // namespace boundscope::test

#include "workspace_test.moc"
