#pragma once

#include <QDialog>
#include <QPlainTextEdit>
#include <array>

#include "ui/common/widgets.hpp"

namespace boundscope::ui {

/// "File > New": the names of the states, actions and observations, typed or pasted.
class NewModelDialog : public QDialog {
public:
    explicit NewModelDialog(QWidget* parent);

    /// Makes a valid model in which nothing happens yet, on any thread.
    std::function<std::string()> text_maker() const;

private:
    /// Throws cassandra::EditError.
    std::array<QStringList, 3> names() const;
    void check();

    std::array<QPlainTextEdit*, 3> fields_{};
    QLabel* size_ = plain_label();
    QPushButton* create_;
};

}  // namespace boundscope::ui
