#pragma once

#include <QTableView>

#include "ui/common/table_model.hpp"

namespace boundscope::ui {

/// Called on the GUI thread. What it returns may run on any.
using TableExporter = std::function<std::function<TextTable()>()>;

/// Adds "Copy" and "Export" to a widget's context menu, and returns the second.
QAction* add_table_actions(QWidget* widget, const QString& file_name, const TableExporter& exporter);

/// A compact table that copies and exports.
class TableView : public QTableView {
public:
    /// With a TableModel of its own.
    explicit TableView(const QString& file_name);
    TableView(const QString& file_name, QAbstractItemModel* model, const TableExporter& exporter);

    TableModel& table_model() { return *own_model_; }
    void set_content(TableContent content);
    /// Makes the columns fill the width exactly: optional ones give way, and those of words share the rest.
    void fill_width() { fills_width_ = true; }
    QAction* export_action() const { return export_action_; }

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void measure_columns();
    void fit_columns();

    bool fills_width_ = false;
    bool is_fitting_ = false;
    std::vector<int> natural_widths_;
    TableModel* own_model_ = nullptr;
    QAction* export_action_;
};

}  // namespace boundscope::ui
