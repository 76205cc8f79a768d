#include <QtWidgets>

#include "core/formats/policy/policy_file.hpp"
#include "core/run/model_source.hpp"
#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

/// On Tiger with discount 1, worked out by hand for 1, 2 and 3 steps. The optimum is -1, -2 and 2.72. QMDP
/// listens once and then earns 10 at each step: -1, 9 and 19. FIB must listen again after a door: -1, 9
/// and 8.
class HorizonTest : public QObject {
    Q_OBJECT

    using enum BoundKind;
    using enum SolverKind;

    static std::string tiger_with(std::string_view lines) {
        return replaced(bundled_text("tiger"), "discount: 0.95", lines);
    }

    static void solve_tiger(WindowDriver& user, const QString& steps, const QString& terminal = {}) {
        user.open("tiger");
        user.enter("horizon", steps);
        user.enter("discount", "1");
        user.enter("terminal_values", terminal);
        user.run({Qmdp, Fib}, {Refine});
    }

    static bool holds(const Interval& interval, double truth) {
        return *interval.lower <= truth && truth <= *interval.upper &&
               *interval.gap() < 2e-3 * std::abs(truth);
    }

    static bool is_at(const QList<QPointF>& points, qsizetype place, double value) {
        return place < points.size() && std::abs(points[place].y() - value) < 1e-6;
    }

private slots:
    void init() { forget_last_state(); }

    void each_objective_has_its_own_runs() {
        WindowDriver user;
        user.open("tiger");
        user.run({Fib}, {});
        user.enter("discount", "1");
        for (const auto& [steps, truth] : {std::pair("1", -1.0), {"2", -2.0}, {"3", 2.72}}) {
            user.enter("horizon", steps);
            QVERIFY(user.window.runs().current().empty() && user.window.findings().bounds().empty());
            QVERIFY(user.label("verdict").startsWith("How good") && !user.action("continue")->isEnabled());
            user.run({Fib}, {Refine});
            QVERIFY(holds(user.entry("Refine from FIB").interval(), truth));
        }
        QVERIFY(user.label("verdict").startsWith("The optimal reward over 3 steps"));
        QVERIFY(user.entry("FIB").command_line().contains("--discount 1 --horizon 3"));
        user.trigger("prove");
        user.finish();
        QCOMPARE(user.label("proof_state"), "✔ Proven");
        QVERIFY(user.window.proofs().save_to(user.path("3.certificate")));

        user.enter("terminal_values", "tiger-left: 100");
        QVERIFY(user.window.runs().current().empty());
        user.open(user.path("3.certificate"));
        WAIT_UNTIL(!user.messages.empty());
        QVERIFY(user.messages[0].contains("proves nothing"));

        user.find<QTreeView>("runs_tree")->setCurrentIndex(user.run_cell(1, -1, 0));
        user.trigger("go_back");
        QVERIFY(holds(user.entry("Refine from FIB").interval(), -2.0));
        user.find<QTreeView>("runs_tree")->setCurrentIndex(user.run_cell(3, -1, 0));
        user.trigger("go_back");
        VERIFY_NEAR(*user.entry("FIB").interval().upper, 87.18, 0.02);
    }

    void bad_typing_is_refused_and_kept() {
        WindowDriver user;
        user.open("tiger");
        for (const char* text : {"0", "-3", "2.5", "100001", "1e30", "inf", "ten", "1,000"}) {
            user.enter("horizon", text);
            QVERIFY(!user.action("run")->isEnabled());
            QVERIFY(user.label("verdict").contains("whole number from 1 to 100,000"));
            QCOMPARE(user.find<QLineEdit>("horizon")->text(), text);
        }
        user.enter("horizon", "100000");
        QVERIFY(user.action("run")->isEnabled());
        user.enter("terminal_values", "lion: 3");
        QVERIFY(user.label("objective_summary").contains("lion") && !user.action("run")->isEnabled());
        user.find<QRadioButton>("endless")->click();
        QVERIFY(user.window.runs().objective() == Objective::discounted(0.95));
        QCOMPARE(user.find<QLineEdit>("terminal_values")->text(), "lion: 3");
    }

    void the_model_gives_the_default() {
        WindowDriver user;
        for (const char* lines : {"discount: 1", ""}) {
            user.open_text("undiscounted.pomdp", tiger_with(lines));
            QVERIFY(user.window.runs().objective() == Objective::finite(1.0, 20));
            QVERIFY(user.action("run")->isEnabled() && user.label("notice").contains("suggested"));
            user.enter("discount", "0.5");
            QVERIFY(user.window.runs().objective() == Objective::discounted(0.5));
        }
        user.open_text("own.pomdp", tiger_with("discount: 0.95\nhorizon: 2"));
        QVERIFY(user.window.runs().objective() == Objective::finite(0.95, 2));
        user.find<QRadioButton>("endless")->click();
        user.run({Fib}, {});
        VERIFY_NEAR(*user.entry("FIB").interval().upper, 87.18, 0.02);
        QVERIFY(user.entry("FIB").command_line().contains("--horizon inf"));
    }

    void views_follow_the_steps_to_go() {
        WindowDriver user;
        solve_tiger(user, "3");
        user.show_page(Tab::Compare, 0);
        WAIT_UNTIL(user.points("bounds-against-horizon", "QMDP").size() == 3);
        const std::array<std::array<double, 3>, 3> truths{{{-1, -1, -1}, {9, 9, -2}, {19, 8, 2.72}}};
        for (int place = 0; const auto& [qmdp, fib, optimum] : truths) {
            QVERIFY(is_at(user.points("bounds-against-horizon", "QMDP"), place, qmdp));
            QVERIFY(is_at(user.points("bounds-against-horizon", "FIB"), place, fib));
            VERIFY_AT_MOST(optimum, user.points("bounds-against-horizon", "Refine from FIB").at(place).y());
            VERIFY_AT_MOST(user.points("bounds-against-horizon", "Best policy").at(place++).y(), optimum);
        }
        user.find<QSpinBox>("compare_steps")->setValue(2);
        WAIT_UNTIL(is_at(user.points("bounds", "QMDP"), 0, 9.0));

        user.show_page(Tab::Beliefs, 0);
        QCOMPARE(user.find<QSpinBox>("belief_steps")->value(), 2);
        const QAbstractItemModel* beliefs = user.table("beliefs");
        WAIT_UNTIL(beliefs->rowCount() > 0);
        VERIFY_NEAR(cell(beliefs, 0, column_named(beliefs, "QMDP")).toDouble(), 20.0, 1e-3);
        user.find<QSpinBox>("belief_steps")->setValue(1);
        WAIT_UNTIL(user.find<QTextBrowser>("backup_words")->toPlainText().contains("last step"));

        user.show_page(Tab::Compare, 2);
        WAIT_UNTIL(user.points("slice", "FIB").size() == 129);
        for (const QPointF point : user.points("slice", "FIB")) {
            const double truth = std::max({-1.0, 10 - 110 * point.x(), 110 * point.x() - 100});
            QVERIFY(point.y() >= truth && point.y() < truth + 1e-6);
        }
        for (const QPointF point : user.points("slice", "Best policy"))
            VERIFY_AT_MOST(point.y(), std::max({-1.0, 10 - 110 * point.x(), 110 * point.x() - 100}));
    }

    /// With 100 for ending on the left, it pays to stay there: -1 + (84 + 43.5) / 2.
    void an_episode_ends_with_its_terminal_value() {
        WindowDriver user;
        solve_tiger(user, "2", "tiger-left: 100");
        QVERIFY(holds(user.entry("Refine from FIB").interval(), 62.75));
        user.show_page(Tab::Policy, 0);
        for (const auto& [chance, listening] :
             {std::pair("hear-left (0.5)", 62.75), {"hear-left (0.745)", 84.0}}) {
            WAIT_UNTIL(user.find<QComboBox>("observation")->findText(chance) >= 0);
            for (const int column : {1, 2})
                VERIFY_NEAR(cell(user.table("actions"), 0, column).toDouble(), listening, 0.07);
            user.choose("observation", chance);
            user.press("Follow the policy");
        }
        user.press("Follow the policy");
        QCOMPARE(user.table("episode")->rowCount(), 2);
        VERIFY_CONTAINS(user.label("episode_summary").toStdString(), "total reward is 94.98");
        user.show_page(Tab::Policy, 1);
        WAIT_UNTIL(user.label("simulation_summary").contains("1,000 episodes"));
        VERIFY_NEAR(user.points("simulation", "Simulated mean").back().y(), 62.75, 6.0);
    }

    void a_policy_is_refused_for_another_horizon() {
        WindowDriver user;
        solve_tiger(user, "3");
        const QString file = user.path("tiger.steps");
        save_policy(*user.entry("Refine from FIB").policy, *user.window.runs().model(), "Tiger",
                    file.toStdString());
        user.trigger("clear");
        user.enter("horizon", "4");
        user.open(file);
        QVERIFY(user.messages.value(0).contains("a horizon of 3, and not for a horizon of 4"));
        user.enter("horizon", "3");
        user.open(file);
        user.show_page(Tab::Policy, 0);
        WAIT_UNTIL(user.table("actions")->rowCount() == 3);
        VERIFY_NEAR(cell(user.table("actions"), 0, 1).toDouble(), 2.72, 0.01);
        user.enter("horizon", "5");
        WAIT_UNTIL(!user.find<QTableView>("actions_table")->isVisible());
    }

    void the_objective_and_its_runs_come_back() {
        {
            WindowDriver user;
            user.window.begin();
            solve_tiger(user, "2", "tiger-left: 100");
            user.trigger("prove");
            user.finish();
            QVERIFY(user.window.close());
        }
        WindowDriver user;
        user.window.begin();
        user.finish();
        QCOMPARE(user.find<QLineEdit>("terminal_values")->text(), "tiger-left: 100");
        QVERIFY(user.window.runs().objective() == Objective::finite(1.0, 2, {100.0, 0.0}));
        QCOMPARE(user.label("proof_state"), "✔ Proven");
        VERIFY_NEAR(user.entry("Refine from FIB").policy->choose(uniform_belief(2)).value, 62.75, 0.07);
    }

    /// Both files are the same model, so a workspace holds one of them.
    void a_saved_run_does_not_take_on_the_models_horizon() {
        WindowDriver user;
        user.open("tiger");
        user.run({Fib}, {});
        user.open(QString::fromStdString(source_path("tests/fixtures/trace-1.csv")));
        user.open_text("own.pomdp", tiger_with("discount: 0.95\nhorizon: 2"));
        QVERIFY(user.window.workspace().save(user.path("both.boundscope")));
        const std::size_t count = user.window.runs().entries().size();
        user.trigger("clear");
        user.open(user.path("both.boundscope"));
        QVERIFY(user.window.runs().current().empty());
        user.find<QRadioButton>("endless")->click();
        QCOMPARE(user.window.runs().current().size(), count);
    }

    void an_experiment_sweeps_horizons() {
        WindowDriver user;
        user.set_up_experiment("Tiger");
        user.enter("discounts", "1");
        user.enter("horizons", "1, 0");
        QVERIFY(!user.find<QPushButton>("start_experiment")->isEnabled());
        user.enter("horizons", "3, 1, 2");
        user.press("Start");
        WAIT_UNTIL(user.label("experiment_status") == "9 of 9 runs done.");
        WAIT_UNTIL(is_at(user.points("experiment", "FIB"), 2, 8.0));
        QVERIFY(is_at(user.points("experiment", "FIB"), 0, -1.0) &&
                is_at(user.points("experiment", "FIB"), 1, 9.0));
        QCOMPARE(cell(user.table("experiment"), 0, column_named(user.table("experiment"), "Horizon")), "3");
    }
};

BOUNDSCOPE_TEST(HorizonTest);

}  // namespace boundscope::test

#include "horizon_test.moc"
