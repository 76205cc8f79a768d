#include <QtWidgets>

#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"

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
        WAIT_UNTIL(cell(user.table("actions"), 2, 3) == "the policy's choice");
        QCOMPARE(cell(user.table("actions"), 2, 0), "open-right");
        VERIFY_CONTAINS(user.label("episode_summary").toStdString(), "-1.95");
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
