#pragma once

#include <QCheckBox>

#include "ui/common/table_view.hpp"
#include "ui/model/draft_page.hpp"
#include "ui/model/matrix_commands.hpp"
#include "ui/model/state_lists.hpp"

namespace boundscope::ui {

/// T, O, R and the start, as tables to edit.
class TablesPage : public DraftPage {
public:
    explicit TablesPage(ModelDocument& document);

private:
    void show_parts(const std::shared_ptr<const PomdpParts>& parts) override;
    void fit_headers();

    QComboBox* table_ = new QComboBox;
    QComboBox* action_ = new QComboBox;
    QCheckBox* keeps_sums_ = new QCheckBox("Rescale the rest of a row");
    QLabel* meaning_ = faint_label();
    MatrixModel* matrix_;
    TableView* view_;
    StateListView* list_ = new StateListView("entries");
    MatrixCommands* commands_;
    QLabel* note_ = plain_label();
    QPushButton* normalise_;
    QWidget* tools_;
};

}  // namespace boundscope::ui
