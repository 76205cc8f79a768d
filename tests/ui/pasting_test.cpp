#include <QtWidgets>
#include <random>

#include "core/support/numbers.hpp"
#include "tests/driver/window_driver.hpp"
#include "tests/support/checks.hpp"
#include "ui/model/pasted_block.hpp"
#include "ui/model/pasted_text.hpp"

namespace boundscope::test {

class PastingTest : public QObject {
    Q_OBJECT

    static std::shared_ptr<const Names> names_of(const std::vector<std::string>& labels) {
        return std::make_shared<const Names>(labels);
    }

    static ui::PasteTarget table_named(const QString& table) {
        const auto states = names_of({"good", "worn-out", "broken"});
        if (table == "T") return {states, states, true};
        if (table == "O") return {states, names_of({"quiet", "noisy"}), true};
        if (table == "R") return {states, names_of({"run", "repair"}), false};
        if (table == "start") return {names_of({"start"}), states, true};
        if (table == "cases") return {names_of({"Up", "UP"}), names_of({"a", "b"}), false};
        const auto numbered = std::make_shared<const Names>(2);
        return {numbered, numbered, true};
    }

    /// The table after the paste, with a dash for each cell that it leaves alone; or the refusal.
    static QString pasted(const QString& text, const ui::PasteTarget& target, bool is_turned = false) {
        try {
            QList<QStringList> rows(target.rows->size(), QStringList(target.columns->size(), "-"));
            for (const auto& [row, column, value] : ui::place_block(text, target, is_turned).cells)
                rows[row][column] = QString::fromStdString(exact_text(value));
            QStringList lines;
            for (const QStringList& row : rows) lines.push_back(row.join(' '));
            return lines.join(" / ");
        } catch (const ui::PasteError& error) {
            return QString("Refused: ") + error.what();
        }
    }

private slots:
    void reads_blocks_data() {
        QTest::addColumn<QString>("table");
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("expected");
        const auto add = [](const char* name, const char* table, const char* text, const char* expected) {
            QTest::newRow(name) << table << text << expected;
        };
        const char* sensor = "0.9 0.1 / 0.6 0.4 / 0.07 0.93";
        add("tabs", "O", "0.9\t0.1\r\n0.6\t0.4\r\n0.07\t0.93\r\n", sensor);
        add("csv", "O", "0.9, 0.1\n0.6, 0.4\n0.07, 0.93", sensor);
        add("spaces", "O", "0.9  0.1\n 0.6 0.4\n0.07 0.93", sensor);
        add("decimal commas", "O", "0,9;0,1\n0,6;0,4\n0,07;0,93", sensor);
        add("decimal commas between spaces", "O", "0,9 0,1\n0,6 0,4\n0,07 0,93", sensor);
        add("quoted decimal commas", "O", "\"0,9\",\"0,1\"\n\"0,6\",\"0,4\"\n\"0,07\",\"0,93\"", sensor);
        add("percentages", "O", "90%\t10 %\n60,0\u00A0%\t40%\n7%\t93%", sensor);
        add("empty rows", "O", "\n0.9\t0.1\n\t\n0.6\t0.4\n\n0.07\t0.93\n\n", sensor);
        add("names", "O", "\uFEFFState,NOISY,Quiet\nBroken,.93,.07\ngood,.1,.9\nWorn out,.4,.6", sensor);
        add("no corner", "O", "quiet noisy\ngood .9 .1\nworn-out .6 .4\nbroken .07 .93", sensor);
        add("sums", "O", "\tquiet\tnoisy\tSum\ngood\t.9\t.1\t1\nworn-out\t.6\t.4\t1\nbroken\t.07\t.93\t1",
            sensor);
        add("margins", "O",
            "\t\t\t\t\n\t\tquiet\tnoisy\t\n\tgood\t.9\t.1\t\n\tworn-out\t.6\t.4\t\n\tbroken\t.07\t.93\t",
            sensor);
        add("turned by names", "O", "\tgood\tworn-out\tbroken\nquiet\t.9\t.6\t.07\nnoisy\t.1\t.4\t.93",
            sensor);
        add("turned by shape", "O", ".9\t.6\t.07\n.1\t.4\t.93", sensor);
        add("top names only", "R", "repair\trun\n-5\t3", "3 -5 / - - / - -");
        add("side names only", "R", "broken\t\u22122\t1e3", "- - / - - / -2 1000");
        add("one named column", "R", "repair\n-1\n-2\n-3", "- -1 / - -2 / - -3");
        add("empty cells", "T", "1\t\t\n\t1\t\n\t\t1", "1 0 0 / 0 1 0 / 0 0 1");
        add("start as a column", "start", "0.5\n0.25\n0.25\n", "0.5 0.25 0.25");
        add("start by name", "start", "broken\t0,2\ngood\t0,8", "0.8 - 0.2");
        add("numbers as names", "numbered", "\t1\t0\n0\t0.3\t0.7\n1\t1\t0", "0.7 0.3 / 0 1");
        add("identity in csv", "numbered", "1,0\n0,1", "1 0 / 0 1");
        add("commas that cannot part cells", "O", "0,5\n0,25", "0.5 - / 0.25 - / - -");
        add("a comma that others explain", "R", "1,500\t2,5", "1.5 2.5 / - - / - -");
        add("exact letter case wins", "cases", "UP\t1\t2", "- - / 1 2");
    }

    void reads_blocks() {
        QFETCH(QString, table);
        QFETCH(QString, text);
        QTEST(pasted(text, table_named(table)), "expected");
    }

    void refuses_with_the_cause_data() {
        QTest::addColumn<QString>("table");
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("cause");
        const auto add = [](const char* table, const char* text, const char* cause) {
            QTest::newRow(text) << table << text << cause;
        };
        add("R", "1,5\n2,5", "commas could part cells");
        add("R", "1,500\t20", "decimals or thousands");
        add("R", "1,500", "thousands");
        add("R", "1.500\t2,5", "decimals or thousands");
        add("R", "1,234.5\t1", "thousands separators");
        add("R", "1,234.5", "thousands");
        add("R", "1\t2\n\n3\t4", "a gap, or a row of zeros");
        add("R", "1\t2\n3", "differ in length");
        add("R", "1\t2\n3\t4\n5\t6\n7\t8", "4 rows");
        add("R", "1\tO.5\n2\t3", "'O.5' is not a number");
        add("R", "inf\t1\n2\t3", "'inf' is not a number");
        add("R", "1e999\t1", "out of the range");
        add("R", "\trun\trepiar\ngood\t1\t2", "no column 'repiar'");
        add("R", "\trun\tRUN\ngood\t1\t2", "'RUN' twice");
        add("R", "run\trepair", "no numbers");
        add("R", "\n \n", "no numbers");
        add("cases", "up\t1\t2", "could be 'Up' or 'UP'");
        add("O", "90\t10", "needs its % sign");
        add("O", "-0.1\t1", "not a probability");
        add("T", ".9\t0\t0\n.1\t.8\t0\n0\t.2\t1", "looks transposed");
    }

    void refuses_with_the_cause() {
        QFETCH(QString, table);
        QFETCH(QString, text);
        QFETCH(QString, cause);
        const QString result = pasted(text, table_named(table));
        QVERIFY2(result.startsWith("Refused") && result.contains(cause), qPrintable(result));
    }

    void the_selection_places_fills_and_decides() {
        ui::PasteTarget rewards = table_named("R");
        rewards.selection = {1, 1, 2, 1};
        QCOMPARE(pasted("7", rewards), "- - / - 7 / - 7");
        QCOMPARE(pasted("1,5\n2,5", rewards), "- - / - 1.5 / - 2.5");
        rewards.selection = {1, 0, 2, 2};
        QCOMPARE(pasted("1,5\n2,5", rewards), "- - / 1 5 / 2 5");
        QCOMPARE(pasted("1\t2\n3\t4", rewards, true), "- - / 1 3 / 2 4");
    }

    void any_writing_of_a_table_gives_that_table() {
        std::mt19937 random(3);
        const ui::PasteTarget target = table_named("R");
        for (int trial = 0; trial < 500; ++trial) {
            const QChar separator = QString("\t;,")[static_cast<qsizetype>(random() % 3)];
            const bool has_commas = random() % 2 == 0;
            const bool is_turned = random() % 2 == 0;
            std::array<Index, 3> rows{0, 1, 2};
            std::array<Index, 2> columns{0, 1};
            std::ranges::shuffle(rows, random);
            std::ranges::shuffle(columns, random);
            QList<QStringList> grid(is_turned ? 3 : 4, QStringList(is_turned ? 4 : 3));
            const auto put = [&](qsizetype row, qsizetype column, const std::string& text) {
                QString cell = QString::fromStdString(text);
                if (has_commas) cell.replace('.', ',');
                if (random() % 2 == 0) cell = cell.toUpper();
                (is_turned ? grid[column][row] : grid[row][column]) =
                    cell.contains(separator) ? '"' + cell + '"' : cell;
            };
            std::vector<ui::CellValue> expected;
            for (Index i = 0; i < 6; ++i) {
                const double value = std::ldexp(std::uniform_real_distribution(-1.0, 1.0)(random),
                                                static_cast<int>(random() % 2000) - 1000);
                put(i / 2 + 1, 0, (*target.rows)[rows.at(i / 2)]);
                put(0, i % 2 + 1, (*target.columns)[columns.at(i % 2)]);
                put(i / 2 + 1, i % 2 + 1, exact_text(value));
                expected.push_back({rows.at(i / 2), columns.at(i % 2), value});
            }
            QString text;
            for (const QStringList& cells : grid)
                text += cells.join(separator) + (random() % 3 == 0 ? "\n\n" : "\r\n");
            std::ranges::sort(expected);
            QVERIFY2(ui::place_block(text, target).cells == expected, qPrintable(text));
        }
    }

    void random_text_is_refused_or_stays_inside_the_table() {
        std::mt19937 random(5);
        const QStringList pieces{"\t", "\t", "\n", "\n", ",",    ";",   " ",   "\"",
                                 "0",  "1",  ".5", "%",  "good", "run", "sum", "-"};
        int accepted = 0;
        for (int trial = 0; trial < 20'000; ++trial) {
            QString text;
            for (auto count = random() % 14; count > 0; --count)
                text += pieces[static_cast<qsizetype>(random() % 16)];
            const ui::PasteTarget target = table_named(QStringList{"T", "R", "start", "numbered"}[trial % 4]);
            try {
                for (const ui::CellValue& cell : ui::place_block(text, target, trial % 5 == 0).cells) {
                    QVERIFY2(cell.row < target.rows->size() && cell.column < target.columns->size(),
                             qPrintable(text));
                    QVERIFY2(!target.holds_probabilities || (cell.value >= 0 && cell.value <= 1),
                             qPrintable(text));
                }
                ++accepted;
            } catch (const ui::PasteError& error) {
                QVERIFY(*error.what() != '\0');
            }
        }
        QVERIFY(accepted > 500);
    }

    void builds_four_states_by_pasting() {
        WindowDriver user;
        user.create_model("new\nused\nworn out\nbroken", "run, repair", "2");
        QCOMPARE(user.window.runs().model()->states()[2], "worn-out");
        user.click_cell(2, 2);
        user.paste("0\t1\t0\t0\n0\t0\t1\t0\n0\t0\t0\t1\n0\t0\t0\t1\n");
        user.choose("table_action", "repair");
        user.paste("New\tUsed\tWorn out\tBroken\n100%\t\t\t\n100%\t\t\t\n100%\t\t\t\n100%\t\t\t\n");
        user.choose("table_choice", "Start");
        user.click_cell(0, 0);
        user.paste("1\n0\n0\n0\n");
        user.choose("table_choice", "Rewards");
        user.click_cell(0, 0);
        const QString before = user.window.document().text();
        const QString rewards = ";new;used;worn out;broken\nrepair;-1;-1;-1;-1\nrun;4;2,5;0;0\n";
        user.paste(rewards);
        QVERIFY(user.label("table_note").contains("transposed"));
        WindowDriver::press_keys(QKeySequence::Undo);
        user.settle();
        QCOMPARE(user.window.document().text(), before);
        user.paste("1\t2\t3");
        QVERIFY(user.label("model_status").contains("Nothing was changed"));
        QCOMPARE(user.window.document().text(), before);
        WindowDriver::press_keys(Qt::Key_F2);  // an open cell must not swallow a block
        user.paste(rewards);

        user.run({BoundKind::Fib}, {});
        // The state is always known, and it is best to run twice and then repair.
        const double cycle = (4 + 0.95 * 2.5 - 0.95 * 0.95) / (1 - 0.95 * 0.95 * 0.95);
        VERIFY_NEAR(*user.entry("FIB").interval().upper, cycle, 0.01);
        QVERIFY(user.messages.empty());
    }

    void copies_normalises_and_fills() {
        WindowDriver user;
        user.open("tiger");
        user.show_page(Tab::Model, 0);
        user.choose("table_choice", "Observations");
        user.click_cell(0, 0);
        WindowDriver::press_keys(QKeySequence::SelectAll);
        WindowDriver::press_keys(QKeySequence::Copy);
        QCOMPARE(QApplication::clipboard()->text(), "0.85\t0.15\n0.15\t0.85\n");
        WindowDriver::press_keys(Qt::CTRL | Qt::SHIFT | Qt::Key_C);
        const QString named = QApplication::clipboard()->text();
        QVERIFY(named.startsWith("\thear-left\thear-right\ntiger-left\t0.85"));

        user.click_cell(0, 0);
        WindowDriver::type("0.05");
        user.press("Normalise row");
        user.click_cell(1, 0);
        WindowDriver::press_keys(Qt::CTRL | Qt::Key_R);
        user.settle();
        QCOMPARE(user.window.runs().model()->emission(0, 0).at(0), 0.25);
        QCOMPARE(user.table_row(1), "0.5 0.5");
        user.paste(named);
        QCOMPARE(user.table_row(0) + ' ' + user.table_row(1), "0.85 0.15 0.15 0.85");
    }
};

BOUNDSCOPE_TEST(PastingTest);

}  // namespace boundscope::test

#include "pasting_test.moc"
