#include <QtWidgets>
#include <random>

#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class StressTest : public QObject {
    Q_OBJECT

private slots:
    void random_actions_leave_no_stale_result() {
        std::mt19937 random(7);
        auto user = std::make_unique<WindowDriver>();
        const auto pick = [&](unsigned count) { return static_cast<int>(random() % count); };
        const QStringList models{"tiger", "guessing", "grid", "k-out-of-n-2", "rocksample-5-3"};
        const QStringList commands{"stop",          "continue",   "repeat",  "remove",
                                   "clear_earlier", "dark_theme", "go_back", "show_runs"};
        const std::vector<std::function<void()>> actions{
            [&] { user->window.open(models[pick(5)]); },
            [&] {
                user->start({BoundKind::Fib, BoundKind::Etib}, {SolverKind::Sarsop, SolverKind::Refine},
                            {.max_iterations = 30});
            },
            [&] {
                user->start({BoundKind::Tib, BoundKind::Otib}, {});
            },
            [&] { user->trigger(commands[pick(8)]); },
            [&] {
                user->show_page(static_cast<Tab>(pick(6)), pick(4));
                user->find<QSpinBox>("compare_steps")->setValue(1 + pick(7));
            },
            [&] {
                user->enter("discount", QStringList{"", "0.9", "2"}[pick(3)]);
                user->enter("horizon", QStringList{"2", "7", "0"}[pick(3)]);
                if (pick(2) == 0) user->find<QRadioButton>("endless")->click();
            },
            [&] {
                user->table("model")->setData(user->table("model")->index(pick(2), 1 + pick(2)),
                                              0.1 * pick(10));
            },
            [&] { user->window.document().undo_stack().undo(); },
            [&] {
                user->find<QTreeView>("runs_tree")->setCurrentIndex(user->run_cell(pick(2), pick(4) - 1, 0));
            },
            [&] { QTest::qWait(pick(150)); }};
        int checked = 0;
        for (int step = 1; step <= 400; ++step) {
            user->answers = {"Discard"};
            actions[static_cast<std::size_t>(pick(10))]();
            QTest::qWait(pick(10));
            for (const ui::Finding& bound : user->window.findings().bounds()) {
                QCOMPARE(distance_between(*bound.result->model, *user->window.runs().model()), 0.0);
                QVERIFY(bound.result->objective() == user->window.runs().objective());
                ++checked;
            }
            if (step % 100 != 0) continue;
            user->answers = {"Discard", "Discard"};
            QVERIFY(user->window.close());
            user.reset();
            user = std::make_unique<WindowDriver>();
            user->window.begin();
        }
        QVERIFY(checked > 0);
    }
};

BOUNDSCOPE_TEST(StressTest);

}  // namespace boundscope::test

#include "stress_test.moc"
