#include <QtWidgets>
#include <fstream>

#include "core/run/model_source.hpp"
#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"
#include "ui/runs/run_setup.hpp"

namespace boundscope::test {

class KeepingTest : public QObject {
    Q_OBJECT

    static QString fixture(const char* name) {
        return QString::fromStdString(source_path("tests/fixtures") / name);
    }

    static void add_comment(WindowDriver& user) {
        ui::ModelDocument& document = user.window.document();
        document.change_text(ui::TextChange::between(document.text(), "# mine\n" + document.text()));
        user.settle();
    }

private slots:
    void asks_before_losing_edits_and_reports_a_failed_save() {
        WindowDriver user;
        user.open("tiger");
        add_comment(user);
        QVERIFY(!user.window.close());
        QVERIFY(!user.window.files().save_to(user.path("absent/tiger.pomdp")));
        QCOMPARE(user.messages.size(), 2);
        QVERIFY(user.messages[1].contains("could not be saved"));
        QVERIFY(user.window.document().is_modified());
        user.answers = {"Discard", "Discard"};
        QVERIFY(user.window.close());
    }

    void recovers_edits_after_a_crash() {
        {
            WindowDriver crashing;
            crashing.open("tiger");
            add_comment(crashing);
            const QDir drafts(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) +
                              "/recovery");
            WAIT_UNTIL(!drafts.entryInfoList({"*.json"}).empty());
        }
        WindowDriver user;
        user.answers = {"Recover"};
        forget_last_state();
        user.window.begin();
        QCOMPARE(user.window.document().text().toStdString(), "# mine\n" + bundled_text("tiger"));
        QVERIFY(user.window.document().is_modified());
        user.window.files().discard_recovery();
    }

    void reads_a_draft_of_version_1() {
        const auto draft = ui::Recovery::read_draft(fixture("draft-1.json"));
        QVERIFY(draft);
        QCOMPARE(draft->text, "# half done\nstates: 2\n");
    }

    void offers_a_choice_when_the_file_changes_on_disk() {
        WindowDriver user;
        user.open_text("model.pomdp", bundled_text("tiger"));
        add_comment(user);
        user.answers = {"Reload"};
        std::ofstream(user.path("model.pomdp").toStdString()) << bundled_text("guessing");
        WAIT_UNTIL(user.window.document().text().toStdString() == bundled_text("guessing"));
        QVERIFY(user.messages.value(0).contains("has changed on disk"));
        user.window.document().undo_stack().undo();
        QVERIFY(user.window.document().text().startsWith("# mine"));
        user.window.files().discard_recovery();
    }

    void reopens_a_workspace_whole() {
        WindowDriver before;
        before.open("tiger");
        before.enter("discount", "0.9");
        before.run({BoundKind::Tib}, {SolverKind::Sarsop, SolverKind::Refine}, {.timeout_seconds = 50});
        QVERIFY(before.window.workspace().save(before.path("tiger.boundscope")));

        WindowDriver after;
        after.open(before.path("tiger.boundscope"));
        QCOMPARE(after.window.document().text(), before.window.document().text());
        QVERIFY(after.window.setup().plan() == before.window.setup().plan());
        QCOMPARE(after.window.runs().current().size(), 3U);
        for (const ui::RunEntry* entry : before.window.runs().current())
            QVERIFY(after.entry(entry->name()).record == entry->record);
        QCOMPARE(after.label("verdict"), before.label("verdict"));
    }

    void refuses_a_truncated_workspace() {
        WindowDriver user;
        user.open(fixture("workspace-1.boundscope"));
        const std::string text = fixture_text("workspace-1.boundscope");
        user.open_text("cut.boundscope", text.substr(0, text.size() / 2));
        QVERIFY(user.messages.value(0).contains("cut.boundscope could not be opened"));
        VERIFY_NEAR(*user.entry("TIB").interval().upper, 49.6, 0.05);
    }

    void an_imported_curve_is_drawn_but_not_trusted() {
        WindowDriver user;
        user.open("tiger");
        user.open(fixture("trace-1.csv"));
        QCOMPARE(user.chart("convergence").series.front().group, "FIB (trace-1.csv)");
        QVERIFY(user.label("verdict").startsWith("How good"));
    }
};

BOUNDSCOPE_TEST(KeepingTest);

}  // namespace boundscope::test

#include "keeping_test.moc"
