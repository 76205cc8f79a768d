#include "ui/common/dialogs.hpp"

#include <QApplication>
#include <QEventLoop>
#include <QFileDialog>
#include <QMessageBox>
#include <QPushButton>
#include <QRegularExpression>
#include <QSettings>
#include <thread>

#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

constexpr const char* last_folder_key = "files/last_folder";

QStringList chosen_in(QFileDialog& dialog) {
    if (dialog.exec() != QDialog::Accepted || dialog.selectedFiles().isEmpty()) return {};
    QSettings().setValue(last_folder_key, QFileInfo(dialog.selectedFiles().front()).absolutePath());
    return dialog.selectedFiles();
}

}  // namespace

int ask(QWidget* parent, const QString& headline, const QString& details, const QStringList& answers) {
    QMessageBox box(answers.size() > 1 ? QMessageBox::Question : QMessageBox::Warning, "Boundscope", {},
                    QMessageBox::NoButton, parent);
    box.setTextFormat(Qt::RichText);
    box.setText(QString("<p><b>%1</b></p><p>%2</p>")
                    .arg(headline.toHtmlEscaped(), details.toHtmlEscaped().replace('\n', "<br>")));
    box.setTextInteractionFlags(Qt::TextSelectableByMouse);
    QList<QAbstractButton*> buttons;
    for (const QString& answer : answers) buttons.push_back(box.addButton(answer, QMessageBox::ActionRole));
    box.setDefaultButton(qobject_cast<QPushButton*>(buttons.front()));
    box.setEscapeButton(buttons.back());
    box.exec();
    const qsizetype chosen = buttons.indexOf(box.clickedButton());
    return static_cast<int>(chosen < 0 ? buttons.size() - 1 : chosen);
}

void show_error(QWidget* parent, const QString& headline, const QString& details) {
    ask(parent, headline, details, {"Close"});
}

QStringList choose_files_to_open(QWidget* parent, const QString& title, const QString& filters,
                                 bool allows_many) {
    QFileDialog dialog(parent, title, QSettings().value(last_folder_key).toString(),
                       filters + ";;All files (*)");
    dialog.setFileMode(allows_many ? QFileDialog::ExistingFiles : QFileDialog::ExistingFile);
    return chosen_in(dialog);
}

QString choose_file_to_open(QWidget* parent, const QString& title, const QString& filters) {
    return choose_files_to_open(parent, title, filters).value(0);
}

QString choose_file_to_save(QWidget* parent, const QString& title, const QString& suggested_name,
                            const QString& filters) {
    QFileDialog dialog(parent, title, QSettings().value(last_folder_key).toString(), filters);
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    const auto follow_filter = [&dialog](const QString& filter) {
        dialog.setDefaultSuffix(QRegularExpression(R"(\*\.(\w+))").match(filter).captured(1));
    };
    QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog, follow_filter);
    follow_filter(filters);
    dialog.selectFile(suggested_name);
    return chosen_in(dialog).value(0);
}

void handle_events_while(const std::function<bool()>& is_busy) {
    while (is_busy())
        QApplication::processEvents(QEventLoop::ExcludeUserInputEvents | QEventLoop::WaitForMoreEvents);
}

bool wait_for(QWidget* parent, const QString& failure, const std::function<void()>& work) {
    QEventLoop loop;
    std::optional<QString> cause;
    std::thread worker([&] {
        try {
            work();
        } catch (const std::exception& error) {
            cause = capitalised(qs(error.what()));
        }
        QMetaObject::invokeMethod(&loop, &QEventLoop::quit, Qt::QueuedConnection);
    });
    QApplication::setOverrideCursor(Qt::BusyCursor);
    loop.exec(QEventLoop::ExcludeUserInputEvents);
    worker.join();
    QApplication::restoreOverrideCursor();
    if (cause) show_error(parent, failure, *cause);
    return !cause;
}

}  // namespace boundscope::ui
