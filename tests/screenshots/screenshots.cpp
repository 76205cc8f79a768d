#include <QAbstractItemModel>
#include <QCheckBox>
#include <QDir>
#include <QPainter>
#include <QTest>

#include "tests/driver/window_driver.hpp"
#include "ui/charts/chart_view.hpp"

namespace boundscope::test {
namespace {

void take_experiments(WindowDriver& user, const std::function<void(const QString&, Tab, int)>& take) {
    user.show_page(Tab::Experiments, 0);
    user.choose("preset", "Paper: Time against");
    user.enter("experiment_timeout", "1");
    user.press("Start");
    WAIT_UNTIL(user.label("experiment_status").endsWith("done."));
    take("experiment", Tab::Experiments, 0);

    user.open("fault-finding");
    user.show_page(Tab::Experiments, 1);
    WAIT_UNTIL(user.label("sweep_status") == "0 of 11 points done.");
    user.press("Start");
    WAIT_UNTIL(user.label("sweep_status") == "11 of 11 points done.");
    take("sweep", Tab::Experiments, 1);
}

int take_all() {
    const QDir folder(QApplication::arguments().value(1, "."));
    using enum BoundKind;
    using enum SolverKind;
    WindowDriver user;
    const auto take = [&](const QString& name, Tab tab, int page) {
        user.show_page(tab, page);
        QTest::qWait(900);
        QPixmap picture = user.window.grab();
        if (QWidget* panel = QApplication::activePopupWidget())
            QPainter(&picture).drawPixmap(user.window.mapFromGlobal(panel->pos()), panel->grab());
        if (!picture.save(folder.filePath(name + ".png")))
            throw std::runtime_error("cannot write to " + folder.path().toStdString());
    };
    const auto run_on = [&](const QString& model, double seconds) {
        user.trigger("clear");
        user.open(model);
        user.run({Fib, Tib, Etib}, {Sarsop, Refine}, {.timeout_seconds = seconds});
    };
    run_on("hallway", 3);
    user.trigger("prove");
    user.finish();
    take("convergence", Tab::Convergence, 0);
    user.open("tiger");
    user.run({Fib, Tib, Etib}, {Sarsop, Refine}, {.timeout_seconds = 3});
    user.open("hallway");
    user.trigger("show_runs");
    user.find<ui::ChartView>("convergence_figure")->bring_forward("SARSOP from FIB");
    take("runs", Tab::Convergence, 0);
    user.trigger("show_runs");
    run_on("guessing", 10);
    take("why", Tab::Beliefs, 0);
    run_on("tiger", 10);
    take("slice", Tab::Compare, 2);
    user.show_page(Tab::Policy, 3);
    WAIT_UNTIL(user.label("controller_summary").contains("Click a point"));
    take("policy", Tab::Policy, 3);
    user.show_page(Tab::Model, 0);
    user.choose("table_choice", "Observations");
    user.find<QCheckBox>("keeps_sums")->setChecked(true);
    for (const int state : {0, 1}) {
        user.table("model")->setData(user.table("model")->index(state, 1 + state), "0.95");
        user.settle();
    }
    user.finish();
    take("model", Tab::Model, 0);
    user.answers = {"Discard"};
    user.open("tiger");
    user.enter("horizon", "12");
    user.enter("discount", "1");
    user.run({Qmdp, Fib, Tib, Etib}, {Refine}, {.timeout_seconds = 3});
    user.show_page(Tab::Compare, 0);
    user.window.setup().objective().drop_down().open_panel();
    take("horizon", Tab::Compare, 0);
    user.window.setup().objective().drop_down().close_panel();
    run_on("thin-ice", 3);
    user.show_page(Tab::Model, 1);
    user.enter("constant_slide", "0.2");
    user.settle();
    user.finish();
    take("goal", Tab::Model, 1);
    run_on("grid", 1);
    take("compare", Tab::Compare, 0);
    user.trigger("dark_theme");
    take("scatter", Tab::Compare, 1);
    user.trigger("dark_theme");

    take_experiments(user, take);
    return 0;
}

}  // namespace
}  // namespace boundscope::test

int main(int argc, char** argv) {
    using namespace boundscope::test;
    return run_application(argc, argv, take_all);
}
