#include "ui/common/table_view.hpp"

#include <QAction>
#include <QApplication>
#include <QClipboard>
#include <QHeaderView>
#include <QStyledItemDelegate>

#include "core/support/atomic_file.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

/// Keeps a figure that ends one cell apart from the word that begins the next.
class PaddedText : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;

protected:
    void initStyleOption(QStyleOptionViewItem* option, const QModelIndex& index) const override {
        QStyledItemDelegate::initStyleOption(option, index);
        option->state &= ~QStyle::State_HasFocus;
        if (option->icon.isNull()) option->text = QChar(QChar::Nbsp) + option->text + QChar(QChar::Nbsp);
    }
};

}  // namespace

QAction* add_table_actions(QWidget* widget, const QString& file_name, const TableExporter& exporter) {
    widget->setContextMenuPolicy(Qt::ActionsContextMenu);
    QAction* copy = widget->addAction("&Copy table", widget, [widget, exporter] {
        std::string text;
        if (wait_for(widget, "The table could not be copied.",
                     [&text, make = exporter()] { text = format_table(make(), TableFormat::Tsv); })) {
            QApplication::clipboard()->setText(qs(text));
        }
    });
    copy->setShortcut(QKeySequence::Copy);
    copy->setShortcutContext(Qt::WidgetShortcut);
    return widget->addAction("&Export table…", widget, [widget, file_name, exporter] {
        const std::filesystem::path path = to_path(choose_file_to_save(
            widget, "Export table", file_name, "CSV (*.csv);;Markdown (*.md);;LaTeX (*.tex)"));
        if (path.empty()) return;
        wait_for(widget, "The table could not be exported.", [&path, make = exporter()] {
            write_atomically(path, format_table(make(), table_format_of(path)));
        });
    });
}

TableView::TableView(const QString& file_name)
    : TableView(file_name, new TableModel, [this] { return own_model_->exporter(); }) {
    own_model_ = static_cast<TableModel*>(model());
}

TableView::TableView(const QString& file_name, QAbstractItemModel* model, const TableExporter& exporter)
    : export_action_(add_table_actions(this, file_name, exporter)) {
    setObjectName(file_name + "_table");
    model->setParent(this);
    QTableView::setModel(model);
    setItemDelegate(new PaddedText(this));
    setSelectionBehavior(SelectRows);
    setSelectionMode(SingleSelection);
    setAlternatingRowColors(true);
    setShowGrid(false);
    setWordWrap(false);
    setTabKeyNavigation(false);
    setHorizontalScrollMode(ScrollPerPixel);
    verticalHeader()->hide();
    verticalHeader()->setMinimumSectionSize(1);
    verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 5);
    horizontalHeader()->setHighlightSections(false);
    horizontalHeader()->setResizeContentsPrecision(30);
}

void TableView::set_content(TableContent content) {
    own_model_->set_content(std::move(content));
    fit_columns();
}

void TableView::fit_columns() {
    const int widest = 42 * fontMetrics().averageCharWidth();
    const bool stretches = horizontalHeader()->stretchLastSection();
    horizontalHeader()->setStretchLastSection(false);
    for (int column = 0; column < model()->columnCount(); ++column) {
        setColumnWidth(column, std::min(std::max(sizeHintForColumn(column),
                                                 horizontalHeader()->sectionSizeHint(column) + 2),
                                        widest));
    }
    horizontalHeader()->setStretchLastSection(stretches);
}

TextTable table_of(const QAbstractItemModel& model) {
    TextTable table;
    for (int column = 0; column < model.columnCount(); ++column) {
        table.headers.push_back(model.headerData(column, Qt::Horizontal).toString().toStdString());
    }
    for (int row = 0; row < model.rowCount(); ++row) {
        std::vector<TextCell>& cells = table.rows.emplace_back();
        for (int column = 0; column < model.columnCount(); ++column)
            cells.push_back({model.index(row, column).data().toString().toStdString()});
    }
    return table;
}

}  // namespace boundscope::ui
