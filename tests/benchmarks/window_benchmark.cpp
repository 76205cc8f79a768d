#include <fmt/format.h>

#include <QElapsedTimer>
#include <QLineEdit>
#include <QScrollBar>
#include <QSpinBox>
#include <QTableView>
#include <QTest>

#include "tests/driver/window_driver.hpp"

namespace boundscope::test {
namespace {

/// Prints the longest time for which the GUI thread took no events.
void report_stall(const char* name, const std::function<void()>& action) {
    QElapsedTimer since_tick;
    qint64 longest = 0;
    QTimer ticks;
    QObject::connect(&ticks, &QTimer::timeout, [&] { longest = std::max(longest, since_tick.restart()); });
    since_tick.start();
    ticks.start(1);
    action();
    QTest::qWait(300);
    fmt::print("| {} | {} |\n", name, longest);
}

void work_the_table(WindowDriver& user) {
    auto* view = user.find<QTableView>("beliefs_table");
    report_stall("List the beliefs", [&] {
        user.window.show_tab(Tab::Beliefs);
        WAIT_UNTIL(view->model()->rowCount() > 0);
    });
    report_stall("Scroll", [&] {
        for (int step = 0; step <= 20; ++step) {
            view->verticalScrollBar()->setValue(view->verticalScrollBar()->maximum() * step / 20);
            QTest::qWait(15);
        }
    });
    report_stall("Sort by each column", [&] {
        for (int column = 0; column < view->model()->columnCount(); ++column) {
            view->sortByColumn(column, Qt::DescendingOrder);
            QTest::qWait(15);
        }
    });
    report_stall("Filter", [&] { user.enter("belief_filter", "1"); });
}

void work_the_steps(WindowDriver& user) {
    report_stall("Choose steps to go", [&] {
        auto* steps = user.find<QSpinBox>("compare_steps");
        for (const auto& [tab, page] : {std::pair(Tab::Compare, 0), {Tab::Compare, 2}, {Tab::Beliefs, 0}}) {
            user.show_page(tab, page);
            for (int fifths = 4; fifths > 0; --fifths) {
                steps->setValue(steps->maximum() * fifths / 5);
                QTest::qWait(300);
            }
        }
    });
    report_stall("Policy tab", [&] {
        for (const int page : {0, 1, 2}) user.show_page(Tab::Policy, page);
    });
}

void work_the_goal(WindowDriver& user) {
    report_stall("Type states to reach", [&] {
        const Pomdp& model = *user.window.runs().model();
        auto* field = user.find<QLineEdit>("reach");
        for (const char letter : model.states()[model.state_count() / 2].substr(0, 12)) {
            QTest::keyClick(field, letter);
            QTest::qWait(15);
        }
        user.find<QAbstractButton>("by_property")->click();
    });
    report_stall("Edit, and build it again", [&] {
        user.window.document().change_text({0, {}, "// edited\n"});
        user.settle();
        user.finish();
        user.window.document().undo_stack().undo();
        user.settle();
    });
}

int measure() {
    const QString model = QApplication::arguments().value(1, "rocksample-7-8");
    WindowDriver user;
    user.window.begin();  // so that the state is kept as it goes
    QTest::qWait(100);
    const QSize page = user.find<QTabWidget>("tabs")->currentWidget()->size();
    fmt::print("A tab has {} × {} of 1280 × 720.\n\n", page.width(), page.height());
    user.trigger("show_runs");
    QTest::qWait(300);
    fmt::print("| Action | Longest stall (ms) |\n|---|---:|\n");
    report_stall("Open", [&] { user.open(model); });
    const QString horizon = QApplication::arguments().value(2);
    if (!horizon.isEmpty()) user.enter("horizon", horizon);
    report_stall("Run FIB, TIB and ETIB", [&] {
        user.run({BoundKind::Fib, BoundKind::Tib, BoundKind::Etib}, {}, {.timeout_seconds = 5});
    });
    for (const ui::RunEntry* entry : user.window.runs().current())
        fmt::print("| Time of {}, without a stall | {:.1f} |\n", entry->record.name, 1000 * entry->seconds());
    work_the_table(user);
    report_stall("Scatter", [&] { user.show_page(Tab::Compare, 1); });
    report_stall("Slice", [&] { user.show_page(Tab::Compare, 2); });
    report_stall("Model tab", [&] {
        for (const int page : {0, 1, 2}) user.show_page(Tab::Model, page);
    });
    user.window.show_tab(Tab::Convergence);
    for (const SolverInfo& solver : all_solvers()) {
        report_stall(fmt::format("Run {} for 3 s", solver.name).c_str(), [&] {
            user.start({}, {solver.kind});
            QTest::qWait(2700);
        });
        QElapsedTimer since_stop;
        since_stop.start();
        user.trigger("stop");
        WAIT_UNTIL(!user.window.runs().is_busy());
        fmt::print("| From Stop to its result | {} |\n", since_stop.elapsed());
    }
    if (!horizon.isEmpty()) work_the_steps(user);
    if (user.window.runs().model()->goal()) work_the_goal(user);
    report_stall("Prove", [&] {
        user.trigger("prove");
        user.finish();
    });
    report_stall("Keep the state", [&] { QTest::qWait(2500); });
    report_stall("Save a workspace", [&] { user.window.workspace().save(user.path("all.boundscope")); });
    user.trigger("clear");
    report_stall("Open it, and recompute for a view", [&] {
        user.open(user.path("all.boundscope"));
        user.window.show_tab(Tab::Beliefs);
        WAIT_UNTIL(!user.window.findings().solvers().empty());
    });
    return 0;
}

}  // namespace
}  // namespace boundscope::test

int main(int argc, char** argv) {
    using namespace boundscope::test;
    return run_application(argc, argv, measure);
}
