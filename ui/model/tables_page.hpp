#pragma once

#include <QCheckBox>

#include "ui/common/table_view.hpp"
#include "ui/model/draft_page.hpp"
#include "ui/model/matrix_model.hpp"

namespace boundscope::ui {

/// T, O, R and the start, as tables to edit.
class TablesPage : public DraftPage {
public:
    /// `on_refusal` gets the reason why a typed value was not taken.
    TablesPage(ModelDocument& document, const std::function<void(const QString&)>& on_refusal);

private:
    void show_parts(const std::shared_ptr<const PomdpParts>& parts) override;
    void fit_headers();

    QComboBox* table_ = new QComboBox;
    QComboBox* action_ = new QComboBox;
    QCheckBox* keeps_sums_ = new QCheckBox("Rescale the rest of a row to keep its sum at 1");
    QLabel* meaning_ = faint_label();
    MatrixModel* matrix_;
    TableView* view_;
};

}  // namespace boundscope::ui
