#include "ui/common/table_view.hpp"

#include <QAction>
#include <QApplication>
#include <QClipboard>
#include <QHeaderView>
#include <QScopedValueRollback>
#include <QStyledItemDelegate>
#include <numeric>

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
    natural_widths_.clear();
    own_model_->set_content(std::move(content));
    measure_columns();
    fit_columns();
}

void TableView::resizeEvent(QResizeEvent* event) {
    QTableView::resizeEvent(event);
    if (fills_width_) fit_columns();
}

void TableView::measure_columns() {
    const int widest = (fills_width_ ? 60 : 42) * fontMetrics().averageCharWidth();
    std::vector<int> widths;
    for (int column = 0; column < model()->columnCount(); ++column) {
        showColumn(column);
        widths.push_back(std::min(
            std::max(sizeHintForColumn(column), horizontalHeader()->sectionSizeHint(column) + 2), widest));
    }
    natural_widths_ = std::move(widths);
}

void TableView::fit_columns() {
    if (is_fitting_) return;
    const QScopedValueRollback fitting(is_fitting_, true);
    std::vector<int> widths = natural_widths_;
    const auto spare = [&] { return viewport()->width() - std::reduce(widths.begin(), widths.end()); };
    const auto has_words = [this](std::size_t column) {
        const QVariant alignment =
            model()->headerData(static_cast<int>(column), Qt::Horizontal, Qt::TextAlignmentRole);
        return (alignment.toInt() & Qt::AlignLeft) != 0;
    };
    for (std::size_t column = widths.size(); fills_width_ && spare() < 0 && column-- > 0;) {
        if (own_model_->is_optional(static_cast<int>(column))) widths[column] = 0;
    }
    const int narrowest_words = 18 * fontMetrics().averageCharWidth();
    const int shown = static_cast<int>(widths.size()) - static_cast<int>(std::ranges::count(widths, 0));
    const int padding = fills_width_ ? std::clamp(spare() / std::max(shown, 1), 0, 40) : 0;
    for (int& width : widths) width += width > 0 ? padding : 0;
    for (std::size_t column = 0; fills_width_ && column < widths.size(); ++column) {
        if (widths[column] > 0 && has_words(column))
            widths[column] = std::max(widths[column] + spare(), std::min(widths[column], narrowest_words));
    }
    const bool stretches = horizontalHeader()->stretchLastSection();
    horizontalHeader()->setStretchLastSection(false);
    for (int column = 0; const int width : widths) {
        setColumnHidden(column, width == 0);
        if (width > 0) setColumnWidth(column, width);
        ++column;
    }
    horizontalHeader()->setStretchLastSection(stretches);
}

}  // namespace boundscope::ui
