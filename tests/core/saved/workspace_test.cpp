#include <QTemporaryDir>
#include <random>

#include "core/formats/text/gzip.hpp"
#include "core/run/model_source.hpp"
#include "core/saved/workspace_size.hpp"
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

    void goals_controllers_and_infinities_come_back() {
        constexpr double infinity = std::numeric_limits<double>::infinity();
        const auto values = std::make_shared<const std::vector<double>>(std::vector{-infinity, -2.0});
        const auto policy = std::make_shared<const Policy>(Policy::controller(
            3, -infinity, {{{0, 2}, {{1, values, {{0, 1}, {4, 0}}}, {0, values, {}}}}}, {1}));
        const RunRecord record{"run",
                               RunSpec{.reach = {2}, .avoid = {0, 1}},
                               StopReason::Converged,
                               {},
                               {{0.1, 1, "QMDP", {}, {3.0, {}}},
                                {0.2, 2, "", {}, {infinity, infinity}},
                                {0.3, 3, "", {}, {-infinity, -infinity}}}};
        const Workspace workspace{
            {{"m", "", "mdp", "", {{{"N", "4"}}, "first", "\"first\": Pmax=? [ F x=N ]"}}},
            {},
            {{0, record, true, policy}}};
        const std::string text = workspace_text(workspace);
        const Workspace read = parse_workspace(text);
        QVERIFY(read == workspace);
        const Policy& controller = *read.runs.at(0).policy;
        QVERIFY(controller.is_controller() && controller.start_node(0) == 1 &&
                controller.next_node(0, 0) == 1);
        QCOMPARE(controller.floor(), -infinity);
        VERIFY_CONTAINS(cause_of_refusal(replaced(text, "[0,1,4,0]", "[0,2,4,0]")), "policies");
        VERIFY_CONTAINS(cause_of_refusal(replaced(text, R"("starts":[1])", R"("starts":[2])")), "policies");
        VERIFY_CONTAINS(cause_of_refusal(replaced(text, R"("reach":[2])", R"("reach":[4294967298])")),
                        "damaged");
    }

    void a_limit_holds_and_the_open_model_loses_last() {
        Workspace whole = with_policy();
        whole.models.push_back({"Third", "", "x" + bundled_text("guessing")});
        const SavedRun solved = whole.runs.front();
        for (const std::size_t model : {2U, 1U, 0U, 2U}) whole.runs.emplace_back(solved).model = model;
        const std::array<std::size_t, 3> built{};
        std::size_t losses_before = whole.runs.size();
        for (std::size_t bytes = 2000; bytes < 20 * workspace_text(whole).size(); bytes += bytes / 20) {
            Workspace cut = whole;
            losses_before = fit_within(cut, {bytes, 3}, built);
            const std::string text = workspace_text(cut);
            VERIFY_AT_MOST(static_cast<double>(text.size()), static_cast<double>(bytes) + 1000);
            QVERIFY(parse_workspace(text) == cut && cut.models.front() == whole.models.front());
            QCOMPARE(losses_before == 0, cut == whole);
            const auto has_policy = [&cut](bool is_open) {
                return std::ranges::count_if(
                    cut.runs, [=](const SavedRun& run) { return run.policy && (run.model == 0) == is_open; });
            };
            QVERIFY(has_policy(false) == 0 || has_policy(true) == 2);
        }
        QCOMPARE(losses_before, 0U);
        QCOMPARE(fit_within(whole, {1'000'000'000, 2}, built), 2U);
        QCOMPARE(whole.models.at(whole.runs.back().model).title, "Third");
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
