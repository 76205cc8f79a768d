#include <QtWidgets>
#include <fstream>

#include "core/saved/trace.hpp"
#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"
#include "ui/document/recovery.hpp"

namespace boundscope::test {

class GoalsTest : public QObject {
    Q_OBJECT

    using enum BoundKind;
    using enum SolverKind;

    /// The prize is behind the left door with chance p, and waiting tells nothing. So the best chance is
    /// max(p, 1 - p), though an agent that is told the state always wins. No policy surely wins, and the game
    /// is over after two steps at best.
    static constexpr const char* doors = R"(pomdp
const double p;
observables phase endobservables
module game
    phase : [0..3];
    isleft : bool;
    [hide] phase=0 -> p : (phase'=1) & (isleft'=true) + 1-p : (phase'=1);
    [wait] phase=1 -> true;
    [left] phase=1 -> (phase'=isleft ? 2 : 3);
    [right] phase=1 -> (phase'=isleft ? 3 : 2);
    [over] phase>1 -> true;
endmodule
label "won" = phase=2;
label "lost" = phase=3;
rewards "steps" true : 1; endrewards
)";

    /// Each try succeeds with chance 1/2 and breaks with chance 1/4, at a cost of 3.
    static constexpr const char* tries =
        "discount: 0.9\nvalues: cost\nstates: busy done broken\nactions: try\nobservations: quiet\n"
        "start: 1 0 0\nT: try\n0.25 0.5 0.25\n0 1 0\n0 0 1\nO: * uniform\nR: try : busy : * : * 3\n";

    static void ask(WindowDriver& user, const QString& property) {
        user.find<QComboBox>("property")->setEditText(property);
        user.settle();
    }

    static void open_doors(WindowDriver& user, const QString& property) {
        user.open_text("doors.prism", doors);
        user.enter("constant_p", "0.7");
        ask(user, property);
    }

    static void go_back(WindowDriver& user) {
        user.find<QTreeView>("runs_tree")->setCurrentIndex(user.run_cell(1, -1, 0));
        user.trigger("go_back");
    }

    static void require_around(const ui::RunEntry& run, double truth) {
        VERIFY_AT_MOST(*run.interval().lower, truth + 1e-15);
        VERIFY_AT_MOST(truth - 1e-15, *run.interval().upper);
        VERIFY_AT_MOST(*run.interval().gap(), 2e-3 * truth);
    }

    static void visit_every_view(WindowDriver& user) {
        for (const Tab tab : {Tab::Convergence, Tab::Compare, Tab::Beliefs, Tab::Model}) {
            for (int page = 0; page < 4; ++page) user.show_page(tab, page);
        }
        for (const QLabel* label : user.window.findChildren<QLabel*>())
            QVERIFY2(!label->text().contains(QRegularExpression("\\b(nan|inf)\\b")),
                     qPrintable(label->text()));
    }

private slots:
    void init() { forget_last_state(); }

    void asks_for_the_constant_and_then_for_the_property() {
        WindowDriver user;
        std::ofstream(user.path("doors.props").toStdString())
            << "Pmax=? [ F \"won\" ]\nRmin=? [ F \"won\" | \"lost\" ]\n";
        user.open_text("doors.prism", doors);
        QVERIFY(user.messages.empty());
        QCOMPARE(user.label("verdict"), "Give p a value in the Model tab.");
        WindowDriver::type("0.7");  // its field has the focus
        user.settle();
        QVERIFY(!user.window.document().is_modified());
        QVERIFY(user.label("verdict").startsWith("Pick or type a property"));

        auto* property = user.find<QComboBox>("model_property");
        property->showPopup();
        property->hidePopup();
        user.choose("model_property", "Rmin=? [ F \"won\" |");
        user.settle();
        QCOMPARE(user.find<QComboBox>("property")->currentText(), property->currentText());
        user.run({}, {Refine});
        require_around(user.entry("Refine from FIB"), 2.0);
        QVERIFY(user.label("verdict").startsWith("The optimal cost to the goal"));
        VERIFY_CONTAINS(user.entry("Refine from FIB").command_line().toStdString(),
                        R"(--const p=0.7 --property 'Rmin=? [ F "won" | "lost" ]')");

        ask(user, "Pmax=? [ F \"wonn\" ]");
        VERIFY_CONTAINS(user.label("verdict").toStdString(), "wonn");
        QVERIFY(!user.action("run")->isEnabled());
    }

    void every_view_shows_a_probability() {
        WindowDriver user;
        open_doors(user, "Pmax=? [ F \"won\" ]");
        user.run({Fib, Tib}, {Refine});
        require_around(user.entry("Refine from FIB"), 0.7);
        QVERIFY(user.label("verdict").startsWith("The highest probability"));
        visit_every_view(user);
        QCOMPARE(user.chart("convergence").y.title, "Probability of reaching the goal");
        QVERIFY(user.label("overview_note").startsWith("FIB and TIB are no tighter than QMDP"));

        user.show_page(Tab::Beliefs, 0);
        const auto* actions = user.find<QComboBox>("explained_action");
        QCOMPARE(actions->count(), 2);
        QCOMPARE(actions->itemText(1), "hide");
        user.enter("typed_belief", "phase=1,isleft=true");
        WAIT_UNTIL(actions->count() == 4);
        user.choose("explained_action", "right");
        WAIT_UNTIL(user.find<QTextBrowser>("backup_words")->toPlainText().contains("for “right”"));

        user.show_page(Tab::Model, 0);
        user.choose("table_choice", "Rewards");
        QCOMPARE(user.table_row(0).count("n/a"), 4);

        user.trigger("prove");
        user.finish();
        QCOMPARE(user.label("proof_state"), "✔ Proven");
        QVERIFY(user.messages.empty());
    }

    void the_least_probability_keeps_its_sign() {
        WindowDriver user;
        user.open_text("doors.prism", replaced(doors, "[wait] phase=1 -> true;", ""));
        user.enter("constant_p", "0.7");
        ask(user, "Pmin=? [ F \"won\" ]");
        user.run({Fib}, {Refine});
        require_around(user.entry("Refine from FIB"), 0.3);
        QVERIFY(user.label("verdict").startsWith("The lowest probability"));
        user.show_page(Tab::Compare, 0);
        QCOMPARE(user.table("bounds")->headerData(1, Qt::Horizontal), "Lower bound");
        VERIFY_NEAR(user.points("bounds", "Best policy").at(0).y(), 0.3, 1e-3);
    }

    void an_infinite_cost_is_shown_and_kept() {
        WindowDriver user;
        open_doors(user, "Rmin=? [ F \"won\" ]");
        user.run({Fib, Tib}, {Refine});
        const QString verdict = "The optimal cost to the goal is infinite: no policy is sure to get there.";
        QCOMPARE(user.label("verdict"), verdict);
        QCOMPARE(user.run_cell(0, 2, 1).data(), "∞");
        QVERIFY(!user.action("prove")->isEnabled());
        visit_every_view(user);

        const RunRecord record = user.entry("Refine from FIB").record;
        QVERIFY(user.window.workspace().save(user.path("doors.boundscope")));
        user.open("tiger");
        user.answers = {"Remove them"};
        user.open(user.path("doors.boundscope"));
        QVERIFY(user.entry("Refine from FIB").record == record);
        QCOMPARE(user.label("verdict"), verdict);
        user.open_text("doors.csv", trace_text(std::array{record}));
        QVERIFY(user.entry("Refine from FIB (doors.csv)").interval() == record.curve.back().interval);
    }

    void a_run_belongs_to_its_constants() {
        WindowDriver user;
        open_doors(user, "Pmax=? [ F \"won\" ]");
        user.run({}, {Refine});
        user.show_page(Tab::Model, 0);
        user.enter("constant_p", "0.1");
        user.settle();
        WAIT_UNTIL(user.label("edit_verdict").startsWith("The highest probability rose by 0."));
        user.finish();
        require_around(user.entry("Refine from FIB"), 0.9);
        QCOMPARE(user.run_cell(1, -1, 0).data(), "doors.prism (p=0.7)");

        go_back(user);
        user.settle();
        QCOMPARE(user.find<QLineEdit>("constant_p")->text(), "0.7");
        QCOMPARE(user.window.document().path(), user.path("doors.prism"));
        require_around(user.entry("Refine from FIB"), 0.7);
    }

    void what_was_typed_outlives_edits_other_models_and_the_end() {
        const QTemporaryDir folder;
        const QString path = folder.filePath("doors.prism");
        std::ofstream(path.toStdString()) << doors;
        const QString unfinished = "Pmax=? [ F \"wo";
        {
            WindowDriver user;
            user.window.begin(path);
            user.settle();
            user.enter("constant_p", "0.7");
            ask(user, "Pmax=? [ F \"won\" ]");
            user.run({}, {Refine});
            ui::ModelDocument& document = user.window.document();
            document.change_text({document.text().indexOf("p;") + 1, {}, " = 0.6"}, "define");
            user.settle();
            QVERIFY(user.window.runs().model() && user.window.findChild<QLineEdit*>("constant_p") == nullptr);
            document.undo_stack().undo();
            user.settle();
            user.open("tiger");
            user.open(path);
            QCOMPARE(user.find<QLineEdit>("constant_p")->text(), "0.7");
            QCOMPARE(user.window.runs().current().size(), 1U);
            user.find<QComboBox>("property")->setEditText(unfinished);
            QVERIFY(user.window.close());  // before it has been read
        }
        WindowDriver user;
        user.window.begin();
        QCOMPARE(user.find<QComboBox>("property")->currentText(), unfinished);
        QVERIFY(user.window.runs().current().empty());
        ask(user, "Pmax=? [ F \"won\" ]");
        require_around(user.entry("Refine from FIB"), 0.7);
    }

    void a_draft_keeps_constants_and_the_property() {
        const auto kept =
            ui::Recovery::read_draft(QString::fromStdString(source_path("tests/fixtures/draft-2.json")));
        QVERIFY(kept && kept->choices == ModelChoices({{{"N", "3"}}, "Pmax=? [ F x=N ]"}));
        {
            WindowDriver crashing;
            open_doors(crashing, "Pmax=? [ F \"won\" ]");
            crashing.window.document().change_text({0, {}, "// mine\n"});
            const QDir drafts(QFileInfo(ui::Memory::file()).path() + "/recovery");
            WAIT_UNTIL(!drafts.entryList({"*.json"}).isEmpty());
        }
        forget_last_state();
        WindowDriver user;
        user.answers = {"Recover"};
        user.window.begin();
        QCOMPARE(user.find<QLineEdit>("constant_p")->text(), "0.7");
        QVERIFY(user.window.runs().objective()->is_probability());
        user.window.files().discard_recovery();
    }

    void a_discount_sets_the_property_aside() {
        WindowDriver user;
        open_doors(user, "Pmax=? [ F \"won\" ]");
        user.enter("discount", "0.5");
        user.settle();
        user.run({}, {Refine});
        require_around(user.entry("Refine from FIB"), 2.0);  // 1 at every step
        QVERIFY(!user.entry("Refine from FIB").command_line().contains("--property"));
        user.find<QRadioButton>("by_property")->click();
        user.settle();
        QCOMPARE(user.window.runs().objective()->text(), "Pmax=? [ F \"won\" ]");
    }

    void any_model_takes_states_to_reach_or_the_total() {
        WindowDriver user;
        user.open_text("tries.pomdp", tries);
        WindowDriver::press_keys(Qt::CTRL | Qt::Key_D);
        user.enter("reach", "dome");
        VERIFY_CONTAINS(user.label("objective_summary").toStdString(), "Did you mean 'done'?");
        user.enter("reach", "done");
        user.enter("avoid", "broken");
        user.run({Fib}, {Refine});
        require_around(user.entry("Refine from FIB"), 2.0 / 3);
        QVERIFY(user.label("verdict").startsWith("The highest probability"));
        VERIFY_CONTAINS(user.entry("FIB").command_line().toStdString(), "--reach done --avoid broken");
        visit_every_view(user);

        user.find<QRadioButton>("total")->click();
        QVERIFY(user.window.runs().current().empty());
        user.run({}, {Refine});
        require_around(user.entry("Refine from FIB"), 3 / 0.75);
        QVERIFY(user.label("verdict").startsWith("The optimal total cost"));

        QVERIFY(user.window.workspace().save(user.path("tries.boundscope")));
        user.answers = {"Remove them"};
        user.open(user.path("tries.boundscope"));
        QVERIFY(user.find<QRadioButton>("total")->isChecked());
        go_back(user);
        QCOMPARE(user.find<QLineEdit>("avoid")->text(), "broken");
        QVERIFY(user.entry("Refine from FIB").policy);
        require_around(user.entry("Refine from FIB"), 2.0 / 3);
    }

    void the_gallery_has_the_prism_models() {
        WindowDriver user;
        WindowDriver::press_keys(Qt::CTRL | Qt::Key_M);
        WindowDriver::type("thin ice\n");
        user.settle();
        QVERIFY(user.window.runs().objective()->is_probability() && user.window.runs().model()->map());
        user.show_page(Tab::Model, 1);
        WAIT_UNTIL(user.table("states")->rowCount() > 0);
        user.enter("states_filter", "across");
        QCOMPARE(user.table("states")->rowCount(), 1);
        QCOMPARE(cell(user.table("states"), 0, column_named(user.table("states"), "x")), "6");
    }
};

BOUNDSCOPE_TEST(GoalsTest);

}  // namespace boundscope::test

#include "goals_test.moc"
