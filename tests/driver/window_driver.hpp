#pragma once

#include <QAction>
#include <QApplication>
#include <QTemporaryDir>
#include <QTimer>
#include <deque>
#include <stdexcept>

#include "ui/charts/chart_data.hpp"
#include "ui/window/main_window.hpp"

class QAbstractItemModel;

namespace boundscope::test {

using Tab = ui::MainWindow::Tab;

/// The body of a main function. Settings and saved data go to a scratch folder, away from the user's own.
int run_application(int argc, char** argv, const std::function<int()>& body) noexcept;

/// Handles events until it holds. Throws if it never does, so that a hang is a failure.
void wait_until(const std::function<bool()>& condition, const char* what);
#define WAIT_UNTIL(condition) ::boundscope::test::wait_until([&] { return (condition); }, #condition)

QString cell(const QAbstractItemModel* model, int row, int column);
/// Throws when there is no such header.
int column_named(const QAbstractItemModel* model, const QString& header);

/// Forgets what earlier windows have left for the next start.
void forget_last_state();

/// Works a real window, for tests, benchmarks and screenshots.
class WindowDriver {
public:
    WindowDriver();

    template <class Widget>
    Widget* find(const QString& name) const {
        auto* found = window.findChild<Widget*>(name);
        if (found == nullptr) throw std::runtime_error("there is no " + name.toStdString());
        return found;
    }
    QAbstractItemModel* table(const QString& name) const;
    const ui::ChartData& chart(const QString& name) const;
    /// Empty while it is not drawn.
    QList<QPointF> points(const QString& chart_name, const QString& series) const;
    QString label(const QString& name) const;
    QString path(const QString& name) const { return folder_.filePath(name); }

    /// Each of these returns when the model has been read.
    void open(const QString& name);
    void open_text(const QString& file_name, const std::string& text);
    void settle();

    QAction* action(const QString& name) const;
    void trigger(const QString& name) const { action(name)->trigger(); }
    void press(const QString& button_text) const;
    void choose(const QString& box, const QString& text) const;
    void enter(const QString& field, const QString& text) const;
    void show_page(Tab tab, int page);

    /// These send real key events to whatever has the focus. A tab character is the Tab key, and a line end
    /// Enter.
    static void type(const QString& text);
    static void press_keys(const QKeySequence& keys);
    /// Puts the text on the clipboard, and presses Ctrl+V.
    void paste(const QString& text);
    /// In Model > Tables. Columns count from the first that is not the sum.
    void click_cell(int row, int column) const;
    /// A row of that table, as it is shown: "0.85 0.15".
    QString table_row(int row) const;
    /// Goes through File > New.
    void create_model(const QString& states, const QString& actions, const QString& observations);
    /// Turns to an experiment of the user's own, on this model alone.
    void set_up_experiment(const QString& model);
    /// In the runs tree, which has the current group first. Row -1 is the group's own.
    QModelIndex run_cell(int group, int row, int column) const;

    void start(std::vector<BoundKind> bounds, std::vector<SolverKind> solvers, RunLimits limits = {});
    void finish();
    void run(std::vector<BoundKind> bounds, std::vector<SolverKind> solvers, RunLimits limits = {});
    /// The current one of that name.
    const ui::RunEntry& entry(const QString& name);

    /// The buttons to press in the next message boxes. Once they are used up, it presses the last button.
    std::deque<QString> answers;
    /// What the message boxes said.
    QStringList messages;

private:
    void answer_message();

    QTemporaryDir folder_;
    QTimer message_watch_;

public:
    ui::MainWindow window;
};

}  // namespace boundscope::test
