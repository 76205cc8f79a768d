#include "core/run/model_source.hpp"
#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/comma_locale.hpp"
#include "ui/charts/chart_view.hpp"
#include "ui/runs/run_setup.hpp"

namespace boundscope::test {

class RunningTest : public QObject {
    Q_OBJECT

    using enum BoundKind;
    using enum SolverKind;

private slots:
    void curves_grow_until_stop_and_keep_their_result() {
        WindowDriver user;
        user.open("hallway");
        user.start({Fib}, {Sarsop});
        const auto drawn = [&] { return user.points("convergence", "SARSOP from FIB, lower").size(); };
        WAIT_UNTIL(drawn() > 1);
        const qsizetype before = drawn();
        WAIT_UNTIL(drawn() > before);
        user.trigger("stop");
        user.finish();

        const ui::RunEntry& stopped = user.entry("SARSOP from FIB");
        QCOMPARE(stopped.record.stop, StopReason::Cancelled);
        // Hallway's optimum lies between the ends of the paper's tightest interval.
        VERIFY_AT_MOST(*stopped.interval().lower, 1.15);
        VERIFY_AT_MOST(0.995, *stopped.interval().upper);
        QVERIFY(user.label("verdict").startsWith("The optimal reward lies between"));
    }

    void closes_in_mid_run() {
        forget_last_state();
        WindowDriver user;
        user.window.begin();
        user.open("hallway");
        user.start({Fib}, {Sarsop, Refine});
        WAIT_UNTIL(!user.points("convergence", "Refine from FIB, lower").empty());
        QVERIFY(user.window.runs().is_busy());
        QVERIFY(user.window.close());
        QVERIFY(user.messages.empty());
    }

    void continues_a_solver_from_where_it_ended() {
        WindowDriver user;
        user.open("tiger");
        user.run({Fib}, {Sarsop}, {.max_iterations = 1});
        const ui::RunEntry before = user.entry("SARSOP from FIB");
        VERIFY_AT_MOST(1.0, *before.interval().gap());
        user.window.runs().select(before.id);
        user.enter("iterations", "");
        user.trigger("continue");
        user.finish();

        const ui::RunEntry& after = user.entry("SARSOP from FIB");
        QCOMPARE(after.id, before.id);
        QCOMPARE(after.record.curve.front().seconds, before.record.curve.front().seconds);
        VERIFY_NEAR(*after.interval().lower, 19.371, 0.02);
    }

    void a_bad_file_is_located_and_the_open_model_stays() {
        WindowDriver user;
        user.open("tiger");
        user.run({Fib}, {});
        user.open_text("<b>bad.pomdp",
                       "discount: 0.9\nstates: 2\nactions: 1\nobservations: 1\nT: 0 : 7 : 0 1\n");
        VERIFY_CONTAINS(user.messages.value(0).toStdString(), "<b>bad.pomdp has errors");
        VERIFY_CONTAINS(user.messages.value(0).toStdString(), "Line 5, column 8");
        user.open(user.path("absent.pomdp"));
        WAIT_UNTIL(user.messages.size() == 2);
        QCOMPARE(user.window.document().title(), "Tiger");
        QCOMPARE(user.window.runs().current().size(), 1U);
    }

    void another_discount_sets_runs_aside() {
        WindowDriver user;
        user.open("tiger");
        user.run({Fib}, {});
        user.enter("discount", "0.5");
        user.settle();
        QVERIFY(user.chart("convergence").series.empty());
        QVERIFY(user.run_cell(0, -1, 6).data().toString().contains("Earlier: 1 run at discount 0.95"));
        user.enter("discount", "1");
        QVERIFY(!user.action("run")->isEnabled());
        user.enter("discount", "");
        QCOMPARE(user.window.runs().current().size(), 1U);
    }

    void zooms_and_resets() {
        WindowDriver user;
        user.open("tiger");
        user.run({Fib, Tib}, {Sarsop});
        auto* chart = user.find<ui::ChartView>("convergence_figure");
        const ui::Viewport whole = chart->shown_viewport();
        QTest::keyClick(chart, Qt::Key_Plus);
        VERIFY_AT_MOST(chart->shown_viewport().y.range.span(), 0.9 * whole.y.range.span());
        QTest::keyClick(chart, Qt::Key_Home);
        QVERIFY(chart->shown_viewport() == whole);
    }

    void a_decimal_comma_locale_changes_nothing() {
        const CommaLocale german;
        WindowDriver user;
        user.open_text("tiger.pomdp", bundled_text("tiger"));
        user.enter("discount", "0.95");
        user.run({Fib}, {});
        QVERIFY(user.run_cell(0, 0, 2).data().toString().startsWith("87.1"));
    }
};

BOUNDSCOPE_TEST(RunningTest);

}  // namespace boundscope::test

#include "running_test.moc"
