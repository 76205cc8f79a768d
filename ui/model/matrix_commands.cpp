#include "ui/model/matrix_commands.hpp"

#include <QApplication>
#include <QClipboard>

#include "core/formats/text/csv.hpp"
#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/common/text.hpp"
#include "ui/model/pasted_text.hpp"

namespace boundscope::ui {

MatrixCommands::MatrixCommands(ModelDocument& document, MatrixModel& matrix, QTableView* view)
    : QObject(view), document_(document), matrix_(matrix), view_(view) {
    // The list of non-zero entries that other tables copy is of no use here, but exporting it is.
    QAction* export_table = view->actions().back();
    for (QAction* action : view->actions()) view->removeAction(action);
    add("copy_cells", "&Copy", QKeySequence::Copy, {}, [this] { copy(selection(), false); });
    add("copy_named", "Copy Table with &Names", Qt::CTRL | Qt::SHIFT | Qt::Key_C, {}, [this] {
        copy({0, 0, static_cast<Index>(matrix_.rowCount()), matrix_.columns().size()}, true);
    });
    paste = add("paste", "&Paste", QKeySequence::Paste,
                "Takes a block from a spreadsheet. Names in its first row or column say where it goes.",
                [this] { paste_block(false); });
    editing_ = {paste,
                add("paste_turned", "Paste &Transposed", Qt::CTRL | Qt::SHIFT | Qt::Key_V, {},
                    [this] { paste_block(true); }),
                add("zero", "Set to &Zero", QKeySequence::Delete, {}, [this] {
                    require_room(selection());
                    matrix_.set_cells(selection().filled_with(0.0), "set to zero");
                })};
    normalise = add("normalise", "Normalise &Row", Qt::CTRL | Qt::Key_Equal,
                    "Scales each selected row so that it sums to 1.", [this] { normalise_rows(); });
    fill = add("fill", "&Fill Row", Qt::CTRL | Qt::Key_R,
               "Makes the chances in each selected row equal. For rewards, it repeats the selected one.",
               [this] { fill_rows(); });
    editing_.push_back(fill);
    view->addAction(export_table);
}

QAction* MatrixCommands::add(const QString& name, const QString& text, const QKeySequence& keys,
                             const QString& tip, const std::function<void()>& act) {
    QAction* action = view_->addAction(text, keys, this, [this, act] {
        document_.take_typing();
        if (matrix_.rowCount() == 0) return;
        view_->setFocus();
        try {
            act();
        } catch (const PasteError& error) {
            document_.refuse(qs(error.what()) + " Nothing was changed.");
        }
    });
    action->setObjectName(name);
    action->setStatusTip(tip);
    action->setShortcutContext(Qt::WidgetWithChildrenShortcut);
    return action;
}

void MatrixCommands::update() {
    for (QAction* action : editing_) action->setEnabled(matrix_.is_editable());
    normalise->setEnabled(matrix_.is_editable() && matrix_.holds_probabilities());
}

CellRange MatrixCommands::selection() const {
    QRect cells;
    for (const QItemSelectionRange& range : view_->selectionModel()->selection())
        cells |= QRect(QPoint(range.left(), range.top()), QPoint(range.right(), range.bottom()));
    cells = cells.translated(-matrix_.first_column(), 0) &
            QRect(0, 0, static_cast<int>(matrix_.columns().size()), matrix_.rowCount());
    if (cells.isEmpty()) return {};
    return {static_cast<Index>(cells.top()), static_cast<Index>(cells.left()),
            static_cast<Index>(cells.height()), static_cast<Index>(cells.width())};
}

CellRange MatrixCommands::selected_rows() const {
    return {selection().top, 0, selection().height, matrix_.columns().size()};
}

void MatrixCommands::require_room(const CellRange& range) {
    if (range.size() > most_block_cells)
        throw PasteError("That is more than " + qs(grouped_text(most_block_cells)) + " cells. Select fewer.");
}

void MatrixCommands::copy(const CellRange& range, bool has_names) {
    require_room(range);
    std::string text;
    std::vector<std::string> fields{""};
    for (Index column = 0; has_names && column < range.width; ++column)
        fields.push_back(matrix_.columns()[range.left + column]);
    if (has_names) text = csv_line(fields, '\t');
    for (Index row = range.top; row < range.top + range.height; ++row) {
        fields.assign(has_names ? 1 : 0, matrix_.row_name(row));
        for (Index column = 0; column < range.width; ++column)
            fields.push_back(exact_text(matrix_.row(row).view().at(range.left + column)));
        text += csv_line(fields, '\t');
    }
    QApplication::clipboard()->setText(qs(text));
    emit noted("Copied " + qs(counted(range.size(), "cell")) + '.');
}

void MatrixCommands::paste_block(bool is_turned) {
    const PasteTarget target = matrix_.paste_target(selection());
    PastedBlock block;
    std::optional<QString> cause;
    const bool is_read =
        wait_for(view_, "The block could not be pasted.", [&, text = QApplication::clipboard()->text()] {
            try {
                block = place_block(text, target, is_turned);
            } catch (const PasteError& error) {
                cause = qs(error.what());
            }
        });
    if (matrix_.rowCount() != static_cast<int>(target.rows->size()) || matrix_.columns() != *target.columns)
        cause = "The model changed meanwhile.";
    if (cause) throw PasteError(*cause);
    if (!is_read) return;
    matrix_.set_cells(block.cells, "paste");
    emit noted(block.note);
}

void MatrixCommands::normalise_rows() {
    const CellRange rows = selected_rows();
    std::vector<CellValue> cells;
    for (Index row = rows.top; row < rows.top + rows.height && cells.size() <= most_block_cells; ++row) {
        const SparseView entries = matrix_.row(row);
        const double sum = entries.sum();
        if (!(sum > 0.0) || std::ranges::min(entries.values) < 0.0) {
            throw PasteError(
                "The row " + quoted(qs(matrix_.row_name(row))) +
                (entries.empty() ? " is all zeros. Fill it instead." : " has a negative entry."));
        }
        for (std::size_t i = 0; i < entries.size(); ++i)
            cells.push_back({row, entries.indices[i], entries.values[i] / sum});
    }
    require_room({.width = static_cast<Index>(cells.size())});
    matrix_.set_cells(cells, "normalise");
    emit noted("Normalised " + qs(counted(rows.height, "row")) + '.');
}

void MatrixCommands::fill_rows() {
    const CellRange rows = selected_rows();
    require_room(rows);
    std::vector<CellValue> cells = rows.filled_with(1.0 / rows.width);
    const Index repeated = selection().left;
    for (CellValue& cell : cells) {
        if (!matrix_.holds_probabilities()) cell.value = matrix_.row(cell.row).view().at(repeated);
    }
    matrix_.set_cells(cells, "fill");
    emit noted("Filled " + qs(counted(rows.height, "row")) + '.');
}

}  // namespace boundscope::ui
