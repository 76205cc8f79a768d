#include <QAbstractItemModelTester>
#include <QtWidgets>

#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"
#include "ui/charts/chart_view.hpp"

namespace boundscope::test {

class ViewsTest : public QObject {
    Q_OBJECT

    using enum BoundKind;
    using enum SolverKind;

private slots:
    void tigers_slice_meets_the_published_values() {
        WindowDriver user;
        user.open("tiger");
        user.run({Fib, Tib, Etib}, {Refine});
        user.show_page(Tab::Compare, 2);
        WAIT_UNTIL(user.points("slice", "Best policy").size() == 129);
        const QList<QPointF> policy = user.points("slice", "Best policy");
        VERIFY_NEAR(policy[64].y(), 19.4, 0.06);
        for (const auto& [name, value] : {std::pair("FIB", 87.2), {"TIB", 49.6}, {"ETIB", 40.5}}) {
            const QList<QPointF> bound = user.points("slice", name);
            VERIFY_NEAR(bound[64].y(), value, 0.05);
            for (qsizetype i = 0; i < bound.size(); ++i) VERIFY_AT_MOST(policy[i].y(), bound[i].y());
        }
    }

    void table_and_scatter_agree_with_core_and_share_a_selection() {
        WindowDriver user;
        user.open("grid");
        user.run({Fib, Tib}, {});
        user.window.show_tab(Tab::Beliefs);
        const QAbstractItemModel* table = user.table("beliefs");
        WAIT_UNTIL(table->rowCount() > 0);
        user.show_page(Tab::Compare, 1);
        const QList<QPointF> scatter = user.points("bound-against-bound", "TIB");
        QCOMPARE(scatter.size(), table->rowCount());

        const auto members = user.window.findings().survey()->members;
        const RunResult fib = run_bound(model_named("grid"), Fib);
        const RunResult tib = run_bound(model_named("grid"), Tib);
        for (int row = 0; row < table->rowCount(); ++row) {
            const Belief belief = Belief::copy_of((*members)[static_cast<Index>(row)]);
            const double shown = cell(table, row, column_named(table, "TIB")).toDouble();
            VERIFY_NEAR(shown, tib.bound->value(belief), 1e-3);
            VERIFY_AT_MOST(scatter[row].y(), shown);
            VERIFY_NEAR(scatter[row].x(), fib.bound->value(belief), 1e-3);
        }

        emit user.find<ui::ChartView>("bound-against-bound_figure")->clicked(-1, 40);
        user.show_page(Tab::Beliefs, 0);
        QCOMPARE(user.find<QTableView>("beliefs_table")->selectionModel()->selectedRows().value(0).row(), 40);
    }

    void a_typed_belief_is_checked() {
        WindowDriver user;
        user.open("tiger");
        user.run({Fib}, {});
        user.show_page(Tab::Beliefs, 0);
        user.enter("typed_belief", "0.3 0.3");
        VERIFY_CONTAINS(user.label("belief_problem").toStdString(), "0.6");
        user.enter("typed_belief", "0.25 0.75");
        QVERIFY(user.label("belief_problem").isEmpty());
        QCOMPARE(user.window.findings().selection().belief.values, (std::vector{0.25, 0.75}));
    }

    void costs_read_the_right_way_round() {
        WindowDriver user;
        user.open_text("toll.pomdp",
                       "discount: 0.5\nvalues: cost\nstates: 1\nactions: 2\nobservations: 1\nT: * identity\n"
                       "O: * uniform\nR: 0 : * : * : * 3\nR: 1 : * : * : * 1\n");
        user.run({Fib}, {});
        QVERIFY(user.label("verdict").startsWith("The optimal cost is at least"));
        VERIFY_NEAR(user.run_cell(0, 0, 1).data().toDouble(), 2.0, 1e-4);
        QVERIFY(user.chart("convergence").y.title.contains("cost", Qt::CaseInsensitive));
        user.show_page(Tab::Compare, 0);
        QCOMPARE(column_named(user.table("bounds"), "Lower bound"), 1);
    }

    void every_item_model_is_consistent() {
        WindowDriver user;
        const QList<QAbstractItemView*> views = user.window.findChildren<QAbstractItemView*>();
        QVERIFY(views.size() > 10);
        QObject testers;
        for (QAbstractItemView* view : views) {
            // QTreeWidget's model is Qt's own, and fails Qt 6.4's tester.
            if (view->model() != nullptr && !view->model()->inherits("QTreeModel"))
                new QAbstractItemModelTester(view->model(), &testers);
        }
        for (const char* name : {"tiger", "guessing"}) {
            user.open(name);
            user.run({Fib, Tib}, {Refine});
            for (const Tab tab : {Tab::Compare, Tab::Beliefs, Tab::Policy, Tab::Model, Tab::Experiments}) {
                for (const int page : {0, 1, 2}) user.show_page(tab, page);
            }
            user.table("beliefs")->sort(2, Qt::DescendingOrder);
            user.enter("belief_filter", "start");
        }
    }

    void exports_a_chart_in_every_format() {
        WindowDriver user;
        user.open("guessing");
        user.run({Fib, Tib}, {});
        const auto exported = [&](const QString& name) {
            ui::figure_writer(*user.find<ui::ChartView>("convergence_figure"), user.path(name))();
            QFile file(user.path(name));
            return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
        };
        QVERIFY(QImage::fromData(exported("chart.png")).width() >= 720);
        QVERIFY(exported("chart.svg").contains(">TIB<"));
        QVERIFY(exported("chart.pdf").startsWith("%PDF"));
        QCOMPARE(exported("chart.csv").count("\nTIB,"), user.points("convergence", "TIB").size());
    }
};

BOUNDSCOPE_TEST(ViewsTest);

}  // namespace boundscope::test

#include "views_test.moc"
