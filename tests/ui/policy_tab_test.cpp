#include <QtWidgets>

#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"
#include "ui/charts/chart_view.hpp"

namespace boundscope::test {

class PolicyTabTest : public QObject {
    Q_OBJECT

private slots:
    void steps_through_tiger() {
        WindowDriver user;
        user.open("tiger");
        user.run({BoundKind::Fib}, {SolverKind::Refine});
        user.show_page(Tab::Policy, 0);
        const auto* observations = user.find<QComboBox>("observation");
        for (const char* chance : {"hear-left (0.5)", "hear-left (0.745)"}) {
            WAIT_UNTIL(observations->findText(chance) >= 0);
            user.choose("observation", chance);
            user.press("Follow the policy");
        }
        WAIT_UNTIL(cell(user.table("actions"), 2, 3).startsWith("the policy's choice"));
        QCOMPARE(cell(user.table("actions"), 2, 0), "open-right");
        VERIFY_CONTAINS(user.label("episode_summary").toStdString(), "-1.95");
        QCOMPARE(user.find<QLineEdit>("query")->text(), "listen, hear-left; listen, hear-left");
    }

    void answers_what_is_typed_and_keeps_what_is_wrong() {
        WindowDriver user;
        user.open("tiger");
        user.run({}, {SolverKind::Refine});
        user.show_page(Tab::Policy, 0);
        for (const auto& [question, action] :
             {std::pair("listen, hear-right, listen, hear-right", "open-left"),
              {"tiger-left: 0.6, tiger-right: 0.4", "listen"},
              {"0.85 0.15 then listen, hear-left", "open-right"}}) {
            user.enter("query", question);
            const QString wanted = QString("Now: ") + action;
            WAIT_UNTIL(user.label("advice") == wanted);
        }
        user.enter("query", "listen, roar");
        VERIFY_CONTAINS(user.label("query_problem").toStdString(), "no observation 'roar'");
        QCOMPARE(user.find<QLineEdit>("query")->text(), "listen, roar");
    }

    /// With the door known, opening it is worth 10 + 0.95 x 19.3714.
    void solving_from_here_proves_an_action_best() {
        WindowDriver user;
        user.open("tiger");
        user.open(QString::fromStdString(source_path("tests/fixtures/tiger-1.controller.json")));
        user.show_page(Tab::Policy, 0);
        WAIT_UNTIL(user.label("advice") == "Now: listen");
        user.enter("query", "tiger-left");
        WAIT_UNTIL(user.label("advice") == "Now: open-right");
        QCOMPARE(cell(user.table("actions"), 2, 2), "∞");
        user.press("Solve from here");
        WAIT_UNTIL(user.label("advice_reason").startsWith("Proven best."));
        VERIFY_AT_MOST(cell(user.table("actions"), 2, 1).toDouble(), 28.40280);
        VERIFY_AT_MOST(28.40280, cell(user.table("actions"), 2, 2).toDouble());
    }

    /// Tiger's optimal policy listens between 0.04 and 0.96.
    void the_slice_shades_each_action_and_a_click_reaches_the_policy() {
        WindowDriver user;
        user.open("tiger");
        user.run({}, {SolverKind::Refine});
        user.show_page(Tab::Compare, 2);
        WAIT_UNTIL(user.points("slice", "Best policy").size() == 129);
        const QList<QPointF> listening = user.points("slice", "Action listen");
        VERIFY_NEAR(listening.value(0).x(), 0.04, 0.01);
        VERIFY_NEAR(listening.value(1).x(), 0.96, 0.01);
        emit user.find<ui::ChartView>("slice_figure")->clicked(0, 128);
        user.show_page(Tab::Policy, 0);
        WAIT_UNTIL(user.label("advice") == "Now: open-left");
    }

    void a_small_controller_is_shown_and_can_be_the_policy() {
        WindowDriver user;
        user.open("tiger");
        user.run({}, {SolverKind::Refine});
        user.show_page(Tab::Policy, 3);
        WAIT_UNTIL(user.label("controller_summary")
                       .contains("5 nodes, it is certified to achieve a reward of at least 19.3713"));
        QCOMPARE(user.table("controller")->rowCount(), 5);
        QVERIFY(user.points("controllers", "Upper bound").value(0).y() > 19.3713);
        emit user.find<ui::ChartView>("controllers_figure")->clicked(0, 0);
        QCOMPARE(cell(user.table("controller"), 0, 2), "always → 0");
        user.press("Use as the policy");
        WAIT_UNTIL(user.label("advice_reason").contains("in node 0, achieves a reward of at least -20.0001"));
    }

    void under_a_goal_an_episode_arrives() {
        WindowDriver user;
        user.open_text("ferry.pomdp", replaced(fixture_text("ferry.pomdp"), "discount: 0.9", "discount: 1"));
        user.run({}, {SolverKind::Refine});
        user.show_page(Tab::Policy, 0);
        WAIT_UNTIL(user.label("advice_reason").contains("a cost of at most 2.50"));
        user.enter("query", "sail, arrived");
        WAIT_UNTIL(user.label("advice_reason") == "The episode has arrived.");
        user.show_page(Tab::Policy, 1);
        WAIT_UNTIL(user.label("simulation_summary").contains("Arrived: 1,000 (100%)"));
    }

    void simulates_a_policy_file_and_refuses_it_for_another_model() {
        const QString policy = QString::fromStdString(source_path("tests/fixtures/tiger.alpha"));
        WindowDriver user;
        user.open("tiger");
        user.open(policy);
        user.show_page(Tab::Policy, 1);
        WAIT_UNTIL(user.label("simulation_summary").contains("1,000 episodes"));
        VERIFY_NEAR(user.points("simulation", "Simulated mean").back().y(), 19.37, 3.0);
        user.open("grid");
        user.open(policy);
        QVERIFY(user.messages.value(0).contains("cannot be used with Grid"));
    }
};

BOUNDSCOPE_TEST(PolicyTabTest);

}  // namespace boundscope::test

#include "policy_tab_test.moc"
