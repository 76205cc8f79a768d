#pragma once

#include <QStringList>
#include <QWidget>
#include <functional>

namespace boundscope::ui {

/// Both keep their text as text.
void show_error(QWidget* parent, const QString& headline, const QString& details);
/// Returns the place of the chosen answer. Escape chooses the last.
int ask(QWidget* parent, const QString& headline, const QString& details, const QStringList& answers);

/// They begin in the folder that was used last, and return nothing when cancelled.
QStringList choose_files_to_open(QWidget* parent, const QString& title, const QString& filters,
                                 bool allows_many = false);
QString choose_file_to_open(QWidget* parent, const QString& title, const QString& filters);
/// A name without an ending gets that of the chosen filter.
QString choose_file_to_save(QWidget* parent, const QString& title, const QString& suggested_name,
                            const QString& filters);

/// The window stays painted meanwhile, and what the user does waits its turn. Only an event may end the wait.
void handle_events_while(const std::function<bool()>& is_busy);

/// Does `work` on another thread, and keeps the window painted until it is done.
/// If it throws, the user is shown `failure` and the cause, and the result is false.
bool wait_for(QWidget* parent, const QString& failure, const std::function<void()>& work);

}  // namespace boundscope::ui
