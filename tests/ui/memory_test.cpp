#include <QtWidgets>
#include <fstream>

#include "core/formats/text/gzip.hpp"
#include "core/run/model_source.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class MemoryTest : public QObject {
    Q_OBJECT

    using enum BoundKind;
    using enum SolverKind;

    static void edit_a_reward(WindowDriver& user) {
        user.show_page(Tab::Model, 0);
        user.choose("table_choice", "Rewards");
        user.click_cell(0, 0);
        WindowDriver::type("-7\t");
        WindowDriver::press_keys(Qt::Key_Escape);
        user.settle();
        WAIT_UNTIL(user.window.runs().current().size() == 4);
        user.finish();
    }

    static void quit(WindowDriver& user) {
        WindowDriver::press_keys(Qt::CTRL | Qt::Key_Q);
        WAIT_UNTIL(!user.window.isVisible());
    }

private slots:
    void init() { forget_last_state(); }

    void all_comes_back_after_quit() {
        std::vector<RunRecord> records;
        {
            WindowDriver user;
            user.window.begin("tiger");
            user.settle();
            user.enter("discount", "0.9");
            user.run({Tib}, {Refine}, {.timeout_seconds = 77});
            user.window.runs().rename(user.entry("TIB").id, "mine");
            for (const ui::RunEntry* entry : user.window.runs().current()) records.push_back(entry->record);
            user.show_page(Tab::Experiments, 0);
            user.choose("preset", "My own");
            user.enter("discounts", "0.5, 0.6");
            user.find<QListWidget>("experiment_models")->item(0)->setCheckState(Qt::Unchecked);
            WindowDriver::press_keys(Qt::CTRL | Qt::Key_J);
            user.show_page(Tab::Policy, 2);
            quit(user);
            QVERIFY(user.messages.empty());
        }
        WindowDriver user;
        user.window.begin();
        QCOMPARE(user.window.document().title(), "Tiger");
        QCOMPARE(user.find<QLineEdit>("timeout")->text(), "77");
        QCOMPARE(user.window.runs().discount(), 0.9);
        QVERIFY(user.entry("mine").record == records.at(0));
        QVERIFY(user.entry("Refine from FIB").record == records.at(1));
        QVERIFY(user.entry("Refine from FIB").policy);
        QVERIFY(user.find<QWidget>("policy-graph_figure")->isVisible() ||
                QTest::qWaitFor([&] { return user.find<QWidget>("policy-graph_figure")->isVisible(); }));
        QVERIFY(user.find<QTreeView>("runs_tree")->isVisible());
        QCOMPARE(user.find<QComboBox>("preset")->currentText(), "My own experiment");
        QCOMPARE(user.find<QLineEdit>("discounts")->text(), "0.5, 0.6");
        QCOMPARE(user.find<QListWidget>("experiment_models")->item(0)->checkState(), Qt::Unchecked);
    }

    void a_crash_keeps_the_runs_that_ended_and_those_that_waited() {
        {
            WindowDriver crashing;
            crashing.window.begin("hallway");
            crashing.settle();
            crashing.start({Fib}, {Sarsop, Refine});
            WAIT_UNTIL(crashing.entry("Refine from FIB").interval().gap().has_value());
            crashing.trigger("stop");
            crashing.finish();
            WAIT_UNTIL(QFile::exists(ui::Memory::file()) &&
                       std::ranges::any_of(load_workspace(ui::Memory::file().toStdString()).runs,
                                           [](const SavedRun& run) { return run.policy != nullptr; }));
        }
        WindowDriver user;
        user.window.begin();
        QCOMPARE(user.entry("Refine from FIB").record.stop, StopReason::Cancelled);
        QCOMPARE(user.entry("SARSOP from FIB").state, ui::RunState::Paused);
        user.enter("iterations", "2");
        WindowDriver::press_keys(Qt::Key_F6);
        user.finish();
        QCOMPARE(user.entry("SARSOP from FIB").record.stop, StopReason::IterationLimit);
    }

    void discarded_edits_stay_gone_and_a_changed_file_is_read() {
        const QTemporaryDir folder;
        const QString path = folder.filePath("mine.pomdp");
        std::ofstream(path.toStdString()) << bundled_text("tiger");
        {
            WindowDriver user;
            user.window.begin(path);
            user.settle();
            edit_a_reward(user);
            user.answers = {"Discard"};
            quit(user);
        }
        {
            WindowDriver user;
            user.window.begin();
            QCOMPARE(user.window.document().text().toStdString(), bundled_text("tiger"));
            QCOMPARE(user.window.document().path(), path);
            QVERIFY(user.window.runs().entries().empty());
            quit(user);
        }
        std::ofstream(path.toStdString()) << bundled_text("guessing");
        WindowDriver user;
        user.window.begin();
        WAIT_UNTIL(user.window.document().text().toStdString() == bundled_text("guessing"));
        QVERIFY(user.messages.empty());
    }

    void a_second_window_asks_before_it_loses_runs() {
        WindowDriver first;
        first.window.begin();
        WindowDriver second;
        second.window.begin("tiger");
        second.settle();
        second.run({Fib}, {});
        QVERIFY(!second.window.close());
        QVERIFY(second.messages.value(0).contains("will not come back"));
    }

    void too_much_to_remember_is_told_and_the_oldest_goes() {
        {
            WindowDriver user;
            user.window.memory().set_limits({.bytes = 1'000'000, .models = 2});
            user.window.begin();
            for (const char* model : {"guessing", "grid", "tiger"}) {
                user.open(model);
                user.run({Fib}, {});
            }
            QVERIFY(!user.window.close());
            VERIFY_CONTAINS(user.messages.value(0).toStdString(), "1 run will not come back");
            user.answers = {"Discard"};
            QVERIFY(user.window.close());
        }
        WindowDriver user;
        user.window.begin();
        QCOMPARE(user.window.runs().entries().size(), 2U);
        QCOMPARE(user.window.runs().entries().front().version->title, "Grid");
    }

    void a_damaged_memory_is_set_aside() {
        QDir().mkpath(QFileInfo(ui::Memory::file()).path());
        std::ofstream(ui::Memory::file().toStdString()) << "{\"format\":";
        WindowDriver user;
        user.window.begin();
        QVERIFY(user.messages.value(0).contains("cut short"));
        QVERIFY(user.window.runs().model());
        QCOMPARE(read_whole_file(ui::Memory::file().toStdString() + ".unread"), "{\"format\":");
    }

    void a_workspace_holds_each_model_once_and_no_discarded_edit() {
        WindowDriver user;
        user.open("tag");
        user.run({Qmdp}, {});
        const std::string text = user.window.document().text().toStdString();
        edit_a_reward(user);
        user.answers = {"Discard"};
        user.open("tag");
        ui::ModelDocument& document = user.window.document();
        document.change_text({0, {}, "# only a comment\n"});
        QVERIFY(user.window.workspace().save(user.path("tag.boundscope")));
        const std::string bytes = read_whole_file(user.path("tag.boundscope").toStdString());
        QVERIFY(is_gzip(bytes) && bytes.size() < text.size() / 5);
        const Workspace saved = load_workspace(user.path("tag.boundscope").toStdString());
        QCOMPARE(saved.models.size(), 1U);
        QCOMPARE(saved.models[0].text, "# only a comment\n" + text);
        QCOMPARE(saved.runs.size(), 1U);
        user.window.files().discard_recovery();
    }

    void views_recompute_after_other_models() {
        WindowDriver user;
        for (const char* model : {"tiger", "guessing", "k-out-of-n-2", "grid", "rocksample-5-3"}) {
            WindowDriver::press_keys(Qt::CTRL | Qt::Key_M);
            user.open(model);
            WindowDriver::press_keys(Qt::Key_Escape);
            user.run({Fib, Tib, Etib}, {Sarsop, Refine}, {.max_iterations = 40});
        }
        WindowDriver::press_keys(Qt::CTRL | Qt::Key_M);
        WindowDriver::type("TIGER\n");
        user.settle();
        QVERIFY(!user.entry("TIB").result);
        const RunRecord before = user.entry("TIB").record;
        user.show_page(Tab::Compare, 2);
        WAIT_UNTIL(user.window.findings().solvers().size() == 1);
        WAIT_UNTIL(user.points("slice", "ETIB").size() == 129 &&
                   user.points("slice", "Best policy").size() == 129);
        VERIFY_NEAR(user.points("slice", "TIB")[64].y(), 49.6, 0.05);
        QVERIFY(user.entry("TIB").record == before);
    }

    void a_workspace_of_format_1_feeds_every_view() {
        WindowDriver user;
        user.open(QString::fromStdString(source_path("tests/fixtures/workspace-1.boundscope")));
        const Workspace saved = parse_workspace(fixture_text("workspace-1.boundscope"));
        QCOMPARE(user.window.runs().entries().size(), saved.runs.size());
        for (std::size_t i = 0; i < saved.runs.size(); ++i)
            QVERIFY(user.window.runs().entries()[i].record == saved.runs[i].record);
        QVERIFY(user.entry("TIB").status().contains("release 1.0.0"));
        user.show_page(Tab::Policy, 1);
        WAIT_UNTIL(user.label("simulation_summary").contains("1,000 episodes"));
        user.show_page(Tab::Beliefs, 0);
        WAIT_UNTIL(user.find<QTextBrowser>("backup_words")->toPlainText().contains("TIB: 49.6"));
    }

    void a_policy_of_another_model_is_refused() {
        WindowDriver user;
        const RunResult grid =
            Run(model_named("grid"), {.solver = Sarsop, .limits = {.max_iterations = 1}}).execute();
        save_workspace(
            {{{"Tiger", "", bundled_text("tiger")}}, {}, {{0, RunRecord::of(grid), true, grid.policy}}},
            user.path("odd.boundscope").toStdString());
        user.open(user.path("odd.boundscope"));
        QVERIFY(user.messages.value(0).contains("does not fit its model"));
    }
};

BOUNDSCOPE_TEST(MemoryTest);

}  // namespace boundscope::test

#include "memory_test.moc"
