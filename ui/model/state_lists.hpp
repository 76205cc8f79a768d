#pragma once

#include <QLineEdit>

#include "core/formats/cassandra/text_edits.hpp"
#include "ui/common/table_view.hpp"
#include "ui/jobs/job.hpp"

/// A row for each state, for models that are only read: a matrix of thousands of columns would be all zeros.
namespace boundscope::ui {

using PartsPtr = std::shared_ptr<const PomdpParts>;

/// Each state with what is seen there, its labels and its actions.
TableContent state_list(const PartsPtr& parts);
/// The entries of the transitions, the observations or the start that are not 0.
TableContent entry_list(const PartsPtr& parts, cassandra::Table table, Index action);

/// One of those, under a filter.
class StateListView : public QWidget {
public:
    explicit StateListView(const QString& name);

    void fill_width() { table_->fill_width(); }
    /// `make` runs on a worker. Until it is done, the last list stays.
    void show_list(std::function<TableContent()> make);
    void clear();

private:
    QLineEdit* filter_ = new QLineEdit;
    TableView* table_;
    Job job_;
};

}  // namespace boundscope::ui
