#include "core/experiment/results_file.hpp"
#include "core/saved/trace.hpp"
#include "core/saved/workspace.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class SavedFilesTest : public QObject {
    Q_OBJECT

    template <class Parse>
    static std::string refusal(Parse parse, const std::string& text) {
        try {
            parse(text);
        } catch (const FileError& error) {
            return error.what();
        }
        return "accepted";
    }

    static std::vector<RunRecord> curves_of(std::string_view text) {
        return import_curves(text, *model_named("tiger"));
    }

private slots:
    void a_workspace_comes_back_whole() {
        const RunSpec spec{
            BoundKind::Etib, SolverKind::Sarsop, InitPoints::All, 0.9, 1e-5, true, {2.5, 900, 40}, 1, 7,
            LpEngine::Glpk};
        const Workspace workspace{
            {{"a \"title\"", "", fixture_text("machine.pomdp")}, {"é", "tiger", "other"}},
            {{BoundKind::Otib}, {SolverKind::Refine}, BoundKind::Tib, 1e-6, spec},
            {{1, RunRecord::of(Run(model_named("tiger"), spec).execute()), false}}};
        QVERIFY(parse_workspace(workspace_text(workspace)) == workspace);
    }

    void files_of_format_1_still_open() {
        const Workspace workspace = parse_workspace(fixture_text("workspace-1.boundscope"));
        QCOMPARE(model_from(workspace.models.at(0).text)->state_count(), 2U);
        QCOMPARE(workspace.runs.at(1).record.name, "TIB");
        VERIFY_NEAR(*workspace.runs.at(1).record.curve.back().interval.upper, 49.6, 0.05);
        const std::vector<ExperimentRow> rows = parse_results(fixture_text("results-1.csv"));
        QCOMPARE(rows.size(), 4U);
        QCOMPARE(rows[1].method.solver, SolverKind::Sarsop);
        VERIFY_NEAR(*rows[1].at_budgets.back().interval.lower, 19.37, 0.02);
        QVERIFY(!rows[3].stop);
        VERIFY_NEAR(*curves_of(fixture_text("trace-1.csv")).at(0).curve.back().interval.upper, 0.76, 1e-9);
    }

    void truncated_and_newer_files_are_refused() {
        const std::string workspace = fixture_text("workspace-1.boundscope");
        VERIFY_CONTAINS(refusal(parse_workspace, workspace.substr(0, workspace.size() / 2)), "cut short");
        VERIFY_CONTAINS(refusal(parse_workspace, replaced(workspace, "\"version\":1", "\"version\":3")),
                        "a newer Boundscope");
        VERIFY_CONTAINS(refusal(parse_workspace, replaced(workspace, "\"plan\"", "\"plot\"")), "damaged");
        VERIFY_CONTAINS(refusal(parse_workspace, "states: 2"), "not a Boundscope workspace");
        const std::string results = fixture_text("results-1.csv");
        VERIFY_CONTAINS(refusal(parse_results, results.substr(0, results.size() - 20)), "line 5");
        VERIFY_CONTAINS(refusal(parse_results, replaced(results, ",1\n", ",3\n")), "a newer version");
        VERIFY_CONTAINS(refusal(curves_of, results), "neither a trace");
    }

    void a_trace_and_a_log_of_appl_are_imported() {
        const RunRecord run = RunRecord::of(run_bound(model_named("tiger"), BoundKind::Fib));
        const std::vector<RunRecord> read = curves_of(trace_text(std::vector{run, run}));
        QCOMPARE(read.size(), 2U);
        QVERIFY(read[1].curve == run.curve);
        const std::vector<RunRecord> log = curves_of(
            " Time |#Trial |#Backup |LBound |UBound |Precision |#Alphas |#Beliefs\n-----\n"
            " 0 0 0 -20 90 110 3 1\n  target precision : 0.001\n 0.5 2 51 -6.5 63 69.5 7 16\n");
        QCOMPARE(log.at(0).curve.size(), 2U);
        QVERIFY(log[0].curve[1].interval == (Interval{-6.5, 63.0}));
    }
};

BOUNDSCOPE_TEST(SavedFilesTest);

}  // namespace boundscope::test

#include "saved_files_test.moc"
