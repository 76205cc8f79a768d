#include <QtWidgets>
#include <fstream>
#include <future>

#include "core/run/model_source.hpp"
#include "core/saved/certificate_io.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"
#include "ui/charts/chart_view.hpp"

namespace boundscope::test {

class ProvingTest : public QObject {
    Q_OBJECT

    using enum BoundKind;
    using enum SolverKind;

    static void prove(WindowDriver& user) {
        WindowDriver::press_keys(Qt::Key_F7);
        user.finish();
    }

    /// Tiger with one run, whose record is then changed.
    static void open_forged(WindowDriver& user, const std::function<void(Workspace&)>& forge) {
        const RunResult run = Run(model_named("tiger"), {.solver = Refine, .proves = true}).execute();
        Workspace workspace{{{"Tiger", "", bundled_text("tiger")}},
                            {},
                            {{0, RunRecord::of(run), true, run.policy, false, run.certificate}}};
        forge(workspace);
        save_workspace(workspace, user.path("forged.boundscope").toStdString());
        user.open(user.path("forged.boundscope"));
        user.finish();
    }

private slots:
    void proves_saves_and_opens() {
        WindowDriver user;
        user.open("tiger");
        user.run({Fib, Tib}, {Refine});
        QCOMPARE(user.label("proof_state"), "Not proven yet.");
        QVERIFY(!user.action("save_certificate")->isEnabled());
        const QString headline = user.label("verdict");
        prove(user);
        QCOMPARE(user.label("proof_state"), "✔ Proven");
        QCOMPARE(user.label("verdict"), headline);
        QCOMPARE(user.run_cell(0, 2, 5).data(), "✔ proven");
        QCOMPARE(user.run_cell(0, 1, 5).data(), "");
        user.window.runs().select(user.entry("TIB").id);
        user.trigger("prove_selected");
        user.finish();
        QCOMPARE(user.run_cell(0, 1, 5).data(), "✔ proven");

        user.window.runs().select(0);
        const QString file = user.path("tiger.certificate");
        QVERIFY(user.window.proofs().save_to(file));
        const Interval proven = user.entry("Refine from FIB").interval();
        QVERIFY(interval_of(*verify_certificate(file.toStdString(), *model_named("tiger"),
                                                Objective::discounted(0.95))) == proven);

        WindowDriver::press_keys(Qt::Key_F6);
        user.finish();
        QVERIFY(user.entry("Refine from FIB").interval() != proven);
        QCOMPARE(user.entry("Refine from FIB").proof, ui::ProofState::None);

        user.trigger("clear");
        user.open(file);
        WAIT_UNTIL(user.label("verdict") == headline);
        QCOMPARE(user.label("proof_state"), "✔ Proven");
        user.enter("discount", "0.9");
        QVERIFY(user.window.runs().current().empty());
        QVERIFY(user.messages.empty());
    }

    void refuses_a_certificate_that_does_not_hold() {
        const QString file = QString::fromStdString(source_path("tests/fixtures/tiger-1.certificate"));
        const std::string bytes = read_whole_file(file.toStdString());
        WindowDriver user;
        user.open_text("richer.pomdp", replaced(bundled_text("tiger"), "0.85 0.15", "1 0"));
        user.open(file);
        WAIT_UNTIL(user.messages.size() == 1);
        user.open("tiger");
        user.open_text("cut.certificate", bytes.substr(0, bytes.size() / 2));
        WAIT_UNTIL(user.messages.size() == 2);
        user.enter("discount", "0.9");
        user.open(file);
        WAIT_UNTIL(user.messages.size() == 3);
        VERIFY_CONTAINS(user.messages[2].toStdString(), "0.95");
        for (const QString& message : user.messages) QVERIFY(message.contains("proves nothing"));
        QVERIFY(user.window.runs().entries().empty());
    }

    void a_saved_mark_comes_back_only_through_the_checker() {
        {
            WindowDriver user;
            user.show_page(Tab::Compare, 2);  // it asks for the run's tables while the checker is at work
            open_forged(user, [](Workspace&) {});
            QCOMPARE(user.label("proof_state"), "✔ Proven");
            WAIT_UNTIL(!user.points("slice", "Refine from FIB").empty());
        }
        const std::array<std::function<void(Workspace&)>, 2> forgeries{
            [](Workspace& saved) { saved.runs[0].record.curve.back().interval.lower = 19.372; },
            [](Workspace& saved) {
                saved.models[0].text = replaced(saved.models[0].text, "0.85 0.15", "1 0");
            }};
        for (const auto& forge : forgeries) {
            WindowDriver user;
            open_forged(user, forge);
            WAIT_UNTIL(user.messages.size() == 1);
            QCOMPARE(user.entry("Refine from FIB").proof, ui::ProofState::Refused);
            QVERIFY(!user.label("verdict").contains("19."));
        }
    }

    void a_reopened_run_is_repeated_to_prove_it() {
        WindowDriver user;
        open_forged(user, [](Workspace& saved) { saved.runs[0].certificate.reset(); });
        QCOMPARE(user.label("proof_state"), "Not proven yet.");
        prove(user);
        QCOMPARE(user.label("proof_state"), "✔ Proven");
        QCOMPARE(user.window.runs().entries().size(), 1U);
    }

    void stopping_the_repeat_keeps_the_old_run() {
        WindowDriver user;
        open_forged(user, [](Workspace& saved) { saved.runs[0].certificate.reset(); });
        const RunRecord before = user.entry("Refine from FIB").record;
        std::promise<void> stopped;
        ui::Job in_the_way(ui::Lane::Timed);
        in_the_way.start([gate = stopped.get_future().share()](const ui::JobContext&) { gate.wait(); });
        user.trigger("prove");
        user.trigger("stop");
        stopped.set_value();
        user.finish();
        QVERIFY(user.entry("Refine from FIB").record == before);
        QVERIFY(user.entry("Refine from FIB").policy);

        prove(user);
        QCOMPARE(user.entry("Refine from FIB").proof, ui::ProofState::Proven);
        QCOMPARE(user.window.runs().entries().size(), 1U);
    }

    void a_proof_survives_stop_and_another_model() {
        WindowDriver user;
        user.open("hallway");
        user.run({}, {Refine}, {.max_iterations = 6});
        WindowDriver::press_keys(Qt::Key_F7);
        QVERIFY(user.window.runs().is_busy() && !user.action("continue")->isEnabled());
        WindowDriver::press_keys(Qt::SHIFT | Qt::Key_F5);
        user.finish();
        QCOMPARE(user.entry("Refine from FIB").proof, ui::ProofState::None);
        WindowDriver::press_keys(Qt::Key_F7);
        user.open("tiger");
        user.finish();
        user.open("hallway");
        user.finish();
        prove(user);
        QCOMPARE(user.label("proof_state"), "✔ Proven");
    }

    void runs_that_cross_are_an_internal_error() {
        WindowDriver user;
        open_forged(user, [](Workspace& saved) {
            saved.runs[0].certificate.reset();
            saved.runs[0].record.curve.back().interval = {100.0, 101.0};
        });
        user.run({Tib}, {});
        QVERIFY(user.label("verdict").startsWith("Internal error"));
        QVERIFY(!user.find<QLabel>("proof_state")->isVisible());
    }

    void the_precision_limit_says_what_to_change() {
        WindowDriver user;
        user.open("tiger");
        user.enter("gap_goal", "1e-18");
        user.run({}, {Sarsop});
        const ui::RunEntry& run = user.entry("SARSOP from FIB");
        QCOMPARE(run.record.stop, StopReason::PrecisionLimit);
        QVERIFY(!run.record.remark.empty());
        VERIFY_CONTAINS(user.label("activity").toStdString(), run.record.remark);
        QVERIFY(!user.action("continue")->isEnabled());
        QVERIFY(user.window.workspace().save(user.path("limit.boundscope")));
        QVERIFY(load_workspace(user.path("limit.boundscope").toStdString()).runs.at(0).record == run.record);
    }

    /// The double nearest to 0.1 is above it, and that nearest to 0.3 below.
    void an_export_keeps_the_last_digit_on_the_safe_side() {
        ui::ChartView chart("chart");
        chart.set_data({{},
                        {},
                        {{.name = "upper", .colour = {}, .points = {{0, 0.1}}, .rounding = Rounding::Up},
                         {.name = "lower", .colour = {}, .points = {{0, 0.3}}, .rounding = Rounding::Down}}});
        const TextTable table = chart.data_exporter()();
        QCOMPARE(table.rows.at(0).at(2).text, "0.100000000000001");
        QCOMPARE(table.rows.at(1).at(2).text, "0.299999999999999");
    }

    void shown_and_exported_bounds_hold_a_third_data() {
        QTest::addColumn<QString>("values");
        for (const char* values : {"reward", "cost"}) QTest::newRow(values) << values;
    }

    /// The optimum is 0.25 / (1 - 0.25), which no double and no decimal is.
    void shown_and_exported_bounds_hold_a_third() {
        QFETCH(QString, values);
        WindowDriver user;
        user.open_text("third.pomdp",
                       "discount: 0.25\nvalues: " + values.toStdString() +
                           "\nstates: 2\nactions: 1\nobservations: 1\nT: * identity\nO: * uniform\n"
                           "R: * : * : * : * 0.25\n");
        user.run({Fib}, {Refine});
        const auto is_above = [](const QString& text) { return std::stold(text.toStdString()) > 1.0L / 3; };
        const bool is_reward = values == "reward";
        QVERIFY(!is_above(user.run_cell(0, 1, 1).data().toString()) &&
                is_above(user.run_cell(0, 1, 2).data().toString()));
        user.show_page(Tab::Policy, 0);
        WAIT_UNTIL(user.table("actions")->rowCount() == 1);
        QVERIFY(!is_above(cell(user.table("actions"), 0, 1)) && is_above(cell(user.table("actions"), 0, 2)));
        for (const auto& [tab, page, chart] : {std::tuple(Tab::Convergence, 0, "convergence"),
                                               {Tab::Compare, 0, "bounds"},
                                               {Tab::Compare, 2, "slice"}}) {
            user.show_page(tab, page);
            const QString name = chart;
            WAIT_UNTIL(!user.points(name, "FIB").empty());
            for (const std::vector<TextCell>& row :
                 user.find<ui::ChartView>(name + "_figure")->data_exporter()().rows) {
                const QString series = QString::fromStdString(row[0].text);
                const bool is_upper = series.endsWith("upper") ||
                                      (!series.endsWith("lower") && is_reward != (series == "Best policy"));
                QVERIFY2(is_above(QString::fromStdString(row[2].text)) == is_upper,
                         (row[0].text + row[2].text).c_str());
            }
        }
    }
};

BOUNDSCOPE_TEST(ProvingTest);

}  // namespace boundscope::test

#include "proving_test.moc"
