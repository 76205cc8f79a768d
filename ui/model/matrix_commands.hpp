#pragma once

#include <QAction>
#include <QTableView>

#include "ui/model/matrix_model.hpp"

namespace boundscope::ui {

/// What a spreadsheet's user expects of a table. Each command is one step to undo, or changes nothing.
class MatrixCommands : public QObject {
    Q_OBJECT

public:
    /// They go into the view's context menu.
    MatrixCommands(ModelDocument& document, MatrixModel& matrix, QTableView* view);

    /// Enables those that the shown table allows.
    void update();

    QAction* paste = nullptr;
    QAction* normalise = nullptr;
    QAction* fill = nullptr;

signals:
    /// What a command did.
    void noted(const QString& note);

private:
    QAction* add(const QString& name, const QString& text, const QKeySequence& keys, const QString& tip,
                 const std::function<void()>& act);
    /// Without one, the first cell.
    CellRange selection() const;
    CellRange selected_rows() const;
    static void require_room(const CellRange& range);
    void copy(const CellRange& range, bool has_names);
    void paste_block(bool is_turned);
    void normalise_rows();
    void fill_rows();

    ModelDocument& document_;
    MatrixModel& matrix_;
    QTableView* view_;
    QList<QAction*> editing_;
};

}  // namespace boundscope::ui
