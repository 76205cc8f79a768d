#include <QtWidgets>

#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"
#include "ui/charts/chart_view.hpp"

namespace boundscope::test {

class LayoutTest : public QObject {
    Q_OBJECT

    using enum BoundKind;
    using enum SolverKind;

    /// States whose names differ only in the middle.
    static std::string model_with_long_names(const std::string& joint) {
        std::string states;
        for (const char* own : {"north", "south", "east"})
            states += fmt::format(" robot_in_the_long_corridor{}{}_battery_is_nearly_full_door_is_closed",
                                  joint, own);
        return "discount: 0.5\nvalues: reward\nstates:" + states +
               "\nactions: a b\nobservations: o\nT: * identity\nO: * uniform\nR: a : 0 : * : * 1\nR: b : 1 : "
               "* : * 1\n";
    }

private slots:
    void a_tab_gets_three_quarters_and_nothing_jumps() {
        WindowDriver user;
        user.open("hallway");
        user.run({Qmdp, Fib, Tib, Ctib, Etib}, {Refine}, {.max_iterations = 2});
        auto* tabs = user.find<QTabWidget>("tabs");
        const QSize page = tabs->currentWidget()->size();
        VERIFY_AT_MOST(0.75 * 1280 * 720, page.width() * page.height());
        user.window.resize(1024, 640);
        const QPoint bar = tabs->mapTo(&user.window, QPoint());
        for (const bool shows_runs : {false, true}) {
            user.action("show_runs")->setChecked(shows_runs);
            for (int tab = 0; tab < tabs->count(); ++tab) {
                WindowDriver::press_keys(QKeySequence(QString("Ctrl+%1").arg(tab + 1)));
                QCOMPARE(tabs->currentIndex(), tab);
                for (const int inner : {3, 2, 1, 0}) user.show_page(static_cast<Tab>(tab), inner);
                QCOMPARE(user.window.size(), QSize(1024, 640));
                QCOMPARE(tabs->mapTo(&user.window, QPoint()), bar);
            }
        }
        user.choose("preset", "Paper: Time against");
        const auto* discounts = user.find<QLineEdit>("discounts");
        VERIFY_AT_MOST(discounts->fontMetrics().horizontalAdvance(discounts->text()), discounts->width());

        user.window.show_tab(Tab::Beliefs);
        const auto* beliefs = user.find<QTableView>("beliefs_table");
        WAIT_UNTIL(beliefs->model()->rowCount() > 0);
        QTest::qWait(20);
        VERIFY_AT_MOST(beliefs->horizontalHeader()->length(), beliefs->viewport()->width());
        QVERIFY(!beliefs->isColumnHidden(column_named(beliefs->model(), "ETIB")));
    }

    void stop_keeps_the_queue_and_continue_needs_no_click() {
        WindowDriver user;
        user.open("hallway");
        user.start({Fib}, {Sarsop, Refine});
        WAIT_UNTIL(user.entry("Refine from FIB").interval().gap().has_value());
        WindowDriver::press_keys(Qt::SHIFT | Qt::Key_F5);
        user.finish();
        QCOMPARE(user.entry("SARSOP from FIB").state, ui::RunState::Paused);
        QVERIFY(user.label("activity").contains("1 run left"));
        const std::uint64_t before = user.entry("Refine from FIB").record.curve.back().iteration;
        user.enter("iterations", "1");
        WindowDriver::press_keys(Qt::Key_F6);
        user.finish();
        QCOMPARE(user.entry("Refine from FIB").record.curve.back().iteration, before + 1);
        QCOMPARE(user.entry("SARSOP from FIB").record.stop, StopReason::IterationLimit);
        QVERIFY(user.action("continue")->isEnabled());
    }

    void the_runs_follow_the_open_model() {
        WindowDriver user;
        user.trigger("show_runs");
        const auto* tree = user.find<QTreeView>("runs_tree");
        for (const char* model : {"tiger", "guessing"}) {
            user.open(model);
            for (const int seconds : {50, 60})
                user.run({Qmdp, Fib, Tib, Ctib, Etib, Otib}, {}, {.timeout_seconds = seconds});
        }
        QVERIFY(tree->verticalScrollBar()->value() > 0);
        user.open("tiger");
        QCOMPARE(tree->indexAt({5, 5}).data(), "Tiger");
        QVERIFY(tree->isExpanded(user.run_cell(0, -1, 0)) && !tree->isExpanded(user.run_cell(1, -1, 0)));
        QVERIFY(user.entry("FIB").colour() != user.entry("FIB #2").colour());

        user.find<QTreeView>("runs_tree")->setCurrentIndex(user.run_cell(1, -1, 0));
        user.trigger("go_back");
        QCOMPARE(user.window.document().title(), "Guessing");
        QCOMPARE(user.window.runs().current().size(), 12U);
    }

    void every_method_has_its_own_colour() {
        QSet<QRgb> colours;
        for (const BoundInfo& bound : all_bounds()) {
            colours.insert(ui::colour_of(bound.kind).rgb());
            for (const SolverInfo& solver : all_solvers())
                colours.insert(ui::colour_of(bound.kind, solver.kind).rgb());
        }
        QCOMPARE(static_cast<std::size_t>(colours.size()), all_bounds().size() * (1 + all_solvers().size()));
    }

    void the_first_chart_is_calm_and_hovering_brings_a_run_forward() {
        WindowDriver user;
        user.open("tiger");
        user.trigger("show_runs");
        WindowDriver::press_keys(Qt::Key_F5);
        user.finish();
        auto* chart = user.find<ui::ChartView>("convergence_figure");
        const auto is_curve = [](const ui::Series& series) {
            return !series.is_guide && series.mark != ui::Mark::Band;
        };
        QCOMPARE(std::ranges::count_if(chart->data().series, is_curve), 7);

        const auto count_pixels = [&](const QString& run) {
            const QImage image = chart->grab().toImage();
            int count = 0;
            for (int y = image.height() / 8; y < image.height(); ++y) {
                for (int x = 0; x < image.width(); ++x)
                    count += image.pixel(x, y) == user.entry(run).colour().rgb() ? 1 : 0;
            }
            return count;
        };
        const auto point_at = [](QWidget* widget, QPointF place) {
            QMouseEvent move(QEvent::MouseMove, place, widget->mapToGlobal(place), Qt::NoButton, {}, {});
            QApplication::sendEvent(widget, &move);
        };
        QVERIFY(count_pixels("Refine from FIB") > 0);
        point_at(chart->viewport(), chart->legend_position_of("SARSOP from FIB"));
        QCOMPARE(count_pixels("Refine from FIB"), 0);
        QVERIFY(count_pixels("SARSOP from FIB") > 0);
        const auto* tree = user.find<QTreeView>("runs_tree");
        point_at(tree->viewport(), tree->visualRect(user.run_cell(0, 1, 0)).center());
        QCOMPARE(chart->forward_group(), "TIB");

        ui::figure_writer(*chart, user.path("chart.svg"))();
        QFile file(user.path("chart.svg"));
        QVERIFY(file.open(QIODevice::ReadOnly));
        const QByteArray svg = file.readAll();
        QVERIFY(svg.contains("Tiger, discount 0.95") && svg.contains("Dashed: lower bound"));
    }

    void no_bound_hides_another_in_the_scatter() {
        WindowDriver user;
        user.open("guessing");
        user.run({Fib, Tib, Etib}, {});
        user.show_page(Tab::Compare, 1);
        WAIT_UNTIL(!user.points("bound-against-bound", "ETIB").empty());
        auto* chart = user.find<ui::ChartView>("bound-against-bound_figure");
        const QPointF shared = user.points("bound-against-bound", "ETIB").front();
        VERIFY_NEAR(user.points("bound-against-bound", "TIB").front().y(), shared.y(), 1e-6);
        const QImage spot =
            chart->grab(QRect(chart->position_of(shared).toPoint() - QPoint(9, 9), QSize(19, 19))).toImage();
        int blue = 0;
        for (int i = 0; i < 19 * 19; ++i) {
            const QColor pixel = spot.pixelColor(i % 19, i / 19);
            blue += pixel.saturation() > 120 && std::abs(pixel.hue() - ui::colour_of(Tib).hue()) < 8 ? 1 : 0;
        }
        QVERIFY(blue > 15);
    }

    void long_names_stay_apart() {
        WindowDriver user;
        user.open_text("long.pomdp", model_with_long_names("_"));
        user.show_page(Tab::Model, 0);
        const auto* view = user.find<QTableView>("model_table");
        QCOMPARE(view->model()->headerData(1, Qt::Horizontal), "…north…");
        QCOMPARE(view->model()->headerData(1, Qt::Vertical), "…south…");
        user.run({Fib}, {});
        user.show_page(Tab::Beliefs, 0);
        WAIT_UNTIL(user.table("beliefs")->rowCount() > 0);
        QCOMPARE(cell(user.table("beliefs"), 2, 0), "state …east…");
    }

    void a_semicolon_in_a_name_does_not_break_the_slice() {
        WindowDriver user;
        user.open_text("long.pomdp", model_with_long_names(";"));
        user.run({Fib}, {});
        user.show_page(Tab::Compare, 2);
        WAIT_UNTIL(user.points("slice", "FIB").size() == 129);
        QVERIFY(user.find<QLineEdit>("slice_from")->text().contains(';'));
        VERIFY_NEAR(user.points("slice", "FIB").front().y(), 2.0, 1e-3);
    }

    void why_this_value_explains_each_bounds_own_action() {
        WindowDriver user;
        user.open("guessing");
        user.run({Fib, Tib, Etib}, {});
        WindowDriver::press_keys(Qt::CTRL | Qt::Key_3);
        const auto* tree = user.find<QTreeWidget>("backup_tree");
        WAIT_UNTIL(tree->topLevelItemCount() == 3);
        for (int i = 0; const auto& [name, value] :
                        {std::pair("FIB: wait", 0.76), {"TIB: wait", 0.6137}, {"ETIB: guess-x", 0.5}}) {
            QCOMPARE(tree->topLevelItem(i)->text(0), name);
            VERIFY_NEAR(tree->topLevelItem(i++)->text(2).toDouble(), value, 2e-4);
        }
        const QTreeWidgetItem* told = tree->topLevelItem(0)->child(0);
        QCOMPARE(told->text(0), "“nothing” observed, told it was x");
        VERIFY_NEAR(told->text(3).toDouble(), 0.5 * 0.8, 2e-4);
        const std::string words = user.find<QTextBrowser>("backup_words")->toPlainText().toStdString();
        VERIFY_CONTAINS(words,
                        "which state it was in (“x” or “y”), so the agent can choose “guess-x” or “guess-y”");
        VERIFY_CONTAINS(words, "only then is it told whether it began in “x” (50%) or “y” (50%)");
        VERIFY_CONTAINS(words, "worth 0.26 here");
        VERIFY_CONTAINS(words, "0.146 less than with FIB");
        VERIFY_CONTAINS(words, "FIB's choice, “wait”, comes to 0.475");

        user.choose("explained_action", "wait");
        WAIT_UNTIL(tree->topLevelItemCount() == 3);
        QCOMPARE(tree->topLevelItem(2)->child(0)->child(0)->text(0), "start");

        WindowDriver::press_keys(Qt::Key_F1);
        const QString terms = user.find<QDialog>("terms")->findChild<QTextBrowser*>()->toPlainText();
        for (const char* term : {"\nPolicy\n", "\nDiscount\n", "\nPosterior\n", "\nAlpha vector\n"})
            QVERIFY2(terms.contains(term), term);
    }
};

BOUNDSCOPE_TEST(LayoutTest);

}  // namespace boundscope::test

#include "layout_test.moc"
