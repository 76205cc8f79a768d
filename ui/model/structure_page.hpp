#pragma once

#include "ui/common/number_edit.hpp"
#include "ui/model/draft_page.hpp"
#include "ui/model/names_model.hpp"
#include "ui/model/state_lists.hpp"

namespace boundscope::ui {

/// The states, actions and observations, the discount, and whether the values are costs. A model in
/// PRISM's terms has a list of its states instead.
class StructurePage : public DraftPage {
public:
    explicit StructurePage(ModelDocument& document);

private:
    void show_parts(const std::shared_ptr<const PomdpParts>& parts) override;
    QWidget* list_of(cassandra::Dimension dimension);
    void take_discount();

    std::vector<NamesModel*> lists_;
    /// The list whose next new name opens for editing.
    const NamesModel* growing_ = nullptr;
    NumberEdit* discount_ = new NumberEdit("model_discount", discount_rule(), "none");
    QComboBox* values_ = new QComboBox;
    QWidget* editor_;
    StateListView* states_ = new StateListView("states");
};

}  // namespace boundscope::ui
