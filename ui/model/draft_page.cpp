#include "ui/model/draft_page.hpp"

#include "ui/common/text.hpp"

namespace boundscope::ui {

DraftPage::DraftPage(ModelDocument& document) : document_(document) {
    connect(&document, &ModelDocument::version_changed, this, &LazyView::invalidate);
    connect(&document, &ModelDocument::rewrite_refused, this, &LazyView::invalidate);
}

void DraftPage::set_content(QWidget* content) {
    stack_ = new HintStack(content);
    column_in(this, {stack_}, stack_, 0);
}

void DraftPage::refresh() {
    const std::shared_ptr<const PomdpParts> parts =
        document_.version() ? document_.version()->tables() : nullptr;
    stack_->set_hint(parts ? "" : "Mend the errors in the text to see this. They are listed below.");
    show_parts(parts);
}

void DraftPage::list_actions(QComboBox* box, const PomdpParts& parts, QStringList first) {
    const int chosen = box->currentIndex();
    for (Index action = 0; action < std::min(parts.actions.size(), 5000U); ++action)
        first.push_back(qs(parts.actions[action]));
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    box->setMinimumContentsLength(10);
    box->clear();
    box->addItems(first);
    box->setCurrentIndex(chosen >= 0 && chosen < first.size() ? chosen : 0);
}

}  // namespace boundscope::ui
