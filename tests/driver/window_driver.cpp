#include "tests/driver/window_driver.hpp"

#include <QClipboard>
#include <QComboBox>
#include <QDialog>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QMessageBox>
#include <QPushButton>
#include <QSettings>
#include <QTabWidget>
#include <QTableView>
#include <QTest>
#include <QTextDocumentFragment>
#include <QTreeView>
#include <fstream>

#include "ui/charts/chart_view.hpp"
#include "ui/runs/run_setup.hpp"

namespace boundscope::test {
namespace {

QWidget* focused_widget() {
    WAIT_UNTIL(QApplication::focusWidget() != nullptr);
    return QApplication::focusWidget();
}

}  // namespace

int run_application(int argc, char** argv, const std::function<int()>& body) noexcept {
    const QTemporaryDir home;
    for (const char* variable : {"XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"})
        qputenv(variable, home.path().toUtf8());
    const QApplication application(argc, argv);
    QApplication::setOrganizationName("Boundscope");
    QApplication::setApplicationName("Boundscope");
    const ui::JobsGuard jobs;
    try {
        return body();
    } catch (const std::exception& error) {
        qCritical("%s", error.what());
        return 1;
    }
}

void wait_until(const std::function<bool()>& condition, const char* what) {
    constexpr int patience_milliseconds = 180'000;
    if (!QTest::qWaitFor(condition, patience_milliseconds))
        throw std::runtime_error(std::string("it never came to ") + what);
}

QString cell(const QAbstractItemModel* model, int row, int column) {
    return model->index(row, column).data().toString();
}

int column_named(const QAbstractItemModel* model, const QString& header) {
    for (int column = 0; column < model->columnCount(); ++column) {
        if (model->headerData(column, Qt::Horizontal) == header) return column;
    }
    throw std::runtime_error("there is no column " + header.toStdString());
}

void forget_last_state() {
    QSettings().clear();
    QFile::remove(ui::Memory::file());
}

WindowDriver::WindowDriver() {
    QObject::connect(&message_watch_, &QTimer::timeout, [this] { answer_message(); });
    message_watch_.start(5);
    window.resize(1280, 720);
    window.show();
    window.activateWindow();
    if (!QTest::qWaitForWindowActive(&window)) throw std::runtime_error("the window never got the focus");
}

void WindowDriver::answer_message() {
    const auto* box = qobject_cast<QMessageBox*>(QApplication::activeModalWidget());
    if (box == nullptr || box->parentWidget()->window() != &window) return;
    messages.push_back(QTextDocumentFragment::fromHtml(box->text()).toPlainText());
    const QList<QAbstractButton*> buttons = box->buttons();
    const auto wanted =
        answers.empty() ? buttons.end() : std::ranges::find(buttons, answers.front(), &QAbstractButton::text);
    if (wanted != buttons.end()) answers.pop_front();
    (wanted == buttons.end() ? box->escapeButton() : *wanted)->click();
}

QAbstractItemModel* WindowDriver::table(const QString& name) const {
    return find<QTableView>(name + "_table")->model();
}

const ui::ChartData& WindowDriver::chart(const QString& name) const {
    return find<ui::ChartView>(name + "_figure")->data();
}

QList<QPointF> WindowDriver::points(const QString& chart_name, const QString& series) const {
    const QList<ui::Series>& all = chart(chart_name).series;
    const auto found = std::ranges::find(all, series, &ui::Series::name);
    return found == all.end() ? QList<QPointF>() : found->points;
}

QString WindowDriver::label(const QString& name) const {
    return find<QLabel>(name)->text();
}

void WindowDriver::open(const QString& name) {
    window.open(name);
    settle();
}

void WindowDriver::open_text(const QString& file_name, const std::string& text) {
    std::ofstream(path(file_name).toStdString()) << text;
    open(path(file_name));
}

void WindowDriver::settle() {
    WAIT_UNTIL(!window.files().is_loading() && window.document().is_settled());
    QTest::qWait(20);  // views refresh from the event loop
}

QAction* WindowDriver::action(const QString& name) const {
    for (const QWidget* widget : window.findChildren<QWidget*>()) {
        for (QAction* one : widget->actions()) {
            if (one->objectName() == name) return one;
        }
    }
    throw std::runtime_error("there is no action " + name.toStdString());
}

void WindowDriver::press(const QString& button_text) const {
    for (QPushButton* button : window.findChildren<QPushButton*>()) {
        if (button->isVisible() && button->text() == button_text) return button->click();
    }
    throw std::runtime_error("there is no button " + button_text.toStdString());
}

void WindowDriver::choose(const QString& box, const QString& text) const {
    auto* found = find<QComboBox>(box);
    const int index = found->findText(text, Qt::MatchStartsWith | Qt::MatchCaseSensitive);
    if (index < 0) throw std::runtime_error("there is no choice " + text.toStdString());
    found->setCurrentIndex(index);
    emit found->activated(index);
    QTest::qWait(20);
}

void WindowDriver::enter(const QString& field, const QString& text) const {
    auto* found = find<QLineEdit>(field);
    found->clear();
    QTest::keyClicks(found, text);
    QTest::keyClick(found, Qt::Key_Return);
}

void WindowDriver::show_page(Tab tab, int page) {
    window.show_tab(tab);
    if (auto* pages = find<QTabWidget>("tabs")->currentWidget()->findChild<QTabWidget*>())
        pages->setCurrentIndex(page);
    QTest::qWait(20);
}

void WindowDriver::type(const QString& text) {
    for (const QChar letter : text) {
        if (letter == '\t' || letter == '\n') {
            press_keys(letter == '\t' ? Qt::Key_Tab : Qt::Key_Return);
        } else {
            QTest::keyClicks(focused_widget(), letter);
        }
    }
}

void WindowDriver::press_keys(const QKeySequence& keys) {
    QTest::keyClick(focused_widget(), keys[0].key(), keys[0].keyboardModifiers());
}

void WindowDriver::paste(const QString& text) {
    QApplication::clipboard()->setText(text);
    press_keys(QKeySequence::Paste);
    settle();
}

void WindowDriver::click_cell(int row, int column) const {
    const auto* view = find<QTableView>("model_table");
    const int first = view->model()->headerData(0, Qt::Horizontal) == "Sum" ? 1 : 0;
    QTest::mouseClick(view->viewport(), Qt::LeftButton, {},
                      view->visualRect(view->model()->index(row, first + column)).center());
}

QString WindowDriver::table_row(int row) const {
    const QAbstractItemModel* model = table("model");
    QStringList cells;
    for (int column = 0; column < model->columnCount(); ++column) {
        if (model->headerData(column, Qt::Horizontal) != "Sum") cells.push_back(cell(model, row, column));
    }
    return cells.join(' ');
}

void WindowDriver::create_model(const QString& states, const QString& actions, const QString& observations) {
    QTimer typist;
    QObject::connect(&typist, &QTimer::timeout, [&] {
        const auto* dialog = window.findChild<QDialog*>("new_model_dialog");
        if (dialog == nullptr || !dialog->isActiveWindow()) return;
        typist.stop();
        type(states + '\t' + actions + '\t' + observations);
        press_keys(Qt::CTRL | Qt::Key_Return);
    });
    typist.start(5);
    press_keys(QKeySequence::New);
    window.activateWindow();  // there may be no window manager to do so
    settle();
}

void WindowDriver::set_up_experiment(const QString& model) {
    show_page(Tab::Experiments, 0);
    choose("preset", "My own");
    const auto* models = find<QListWidget>("experiment_models");
    for (int row = 0; row < models->count(); ++row)
        models->item(row)->setCheckState(models->item(row)->text() == model ? Qt::Checked : Qt::Unchecked);
}

QModelIndex WindowDriver::run_cell(int group, int row, int column) const {
    const QAbstractItemModel* model = find<QTreeView>("runs_tree")->model();
    return row < 0 ? model->index(group, column) : model->index(row, column, model->index(group, 0));
}

void WindowDriver::start(std::vector<BoundKind> bounds, std::vector<SolverKind> solvers, RunLimits limits) {
    RunPlan plan = window.setup().plan();
    plan.bounds = std::move(bounds);
    plan.solvers = std::move(solvers);
    plan.settings.limits = limits;
    window.setup().set_plan(plan);
    trigger("run");
}

void WindowDriver::finish() {
    WAIT_UNTIL(!window.runs().is_busy());
    settle();
}

void WindowDriver::run(std::vector<BoundKind> bounds, std::vector<SolverKind> solvers, RunLimits limits) {
    start(std::move(bounds), std::move(solvers), limits);
    finish();
}

const ui::RunEntry& WindowDriver::entry(const QString& name) {
    for (const ui::RunEntry* one : window.runs().current()) {
        if (one->name() == name) return *one;
    }
    throw std::runtime_error("there is no run " + name.toStdString());
}

}  // namespace boundscope::test
