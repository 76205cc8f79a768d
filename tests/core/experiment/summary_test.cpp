#include "core/experiment/summary.hpp"
#include "core/experiment/presets.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class SummaryTest : public QObject {
    Q_OBJECT

    static ExperimentRow row_for(const std::string& model, BoundKind bound, Interval interval) {
        ExperimentRow row;
        row.model = model;
        row.discount = 0.95;
        row.method.bound = bound;
        row.stop = StopReason::Converged;
        row.interval = interval;
        row.states = 2;
        row.actions = 3;
        return row;
    }

    static TextCell cell(const TextTable& table, std::string_view header) {
        return table.rows.at(0).at(
            static_cast<std::size_t>(std::ranges::find(table.headers, header) - table.headers.begin()));
    }

private slots:
    void the_tightest_bound_is_marked_beside_the_papers() {
        const TextTable table = summarise(
            {row_for("tiger", BoundKind::Fib, {{}, 87.17}), row_for("tiger", BoundKind::Tib, {{}, 49.601})},
            SummaryView::Bounds, true);
        QCOMPARE(cell(table, "TIB").text, "49.61");
        QVERIFY(cell(table, "TIB").is_best && !cell(table, "FIB").is_best);
        QCOMPARE(cell(table, "TIB (paper)").text, "49.6 (<1 s)");
    }

    void for_costs_the_highest_bound_is_tightest() {
        std::vector rows{row_for("own.pomdp", BoundKind::Fib, {3.0, {}}),
                         row_for("own.pomdp", BoundKind::Tib, {4.0, {}})};
        for (ExperimentRow& row : rows) row.values = ValueKind::Cost;
        const TextTable table = summarise(rows, SummaryView::Bounds, true);
        QVERIFY(cell(table, "TIB").is_best && !cell(table, "FIB").is_best);
        QCOMPARE(std::ranges::count(table.headers, "TIB (paper)"), 0);
    }

    void a_presets_budgets_scale() {
        const PresetExperiment scaled = scaled_preset(*find_preset("sarsop-large"), 36, {});
        QCOMPARE(scaled.experiment.budgets, (std::vector{6.0, 12.0, 36.0}));
        QCOMPARE(scaled.left_out, (std::vector<std::string>{"pentagon", "fourth"}));
    }
};

BOUNDSCOPE_TEST(SummaryTest);

}  // namespace boundscope::test

#include "summary_test.moc"
