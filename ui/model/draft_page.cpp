#include "ui/model/draft_page.hpp"

#include "ui/common/text.hpp"

namespace boundscope::ui {

DraftPage::DraftPage(ModelDocument& document) : document_(document) {
    connect(&document, &ModelDocument::version_changed, this, &LazyView::invalidate);
    connect(&document, &ModelDocument::edit_refused, this, &LazyView::invalidate);
}

void DraftPage::set_content(QWidget* content) {
    stack_ = new HintStack(content);
    column_in(this, {stack_}, stack_, 0);
}

TypingDelegate* DraftPage::watch_typing(QAbstractItemView* view) {
    auto* delegate = new TypingDelegate(view);
    view->setItemDelegate(delegate);
    connect(delegate, &TypingDelegate::typing_changed, this, [this, delegate](bool is_typing) {
        if (!is_typing) return document_.release_typing(delegate);
        document_.hold_typing(delegate, [delegate] { delegate->finish_typing(); });
    });
    return delegate;
}

void DraftPage::refresh() {
    const std::shared_ptr<const PomdpParts> parts =
        document_.version() ? document_.version()->tables() : nullptr;
    const bool lacks_choices = document_.version() && document_.version()->lacks_only_choices();
    stack_->set_hint(parts           ? ""
                     : lacks_choices ? "Fill in the fields above to see this."
                                     : "Mend the errors in the text to see this. They are listed under it.");
    show_parts(parts);
}

void DraftPage::list_actions(QComboBox* box, const PomdpParts& parts, QStringList first) {
    const int chosen = box->currentIndex();
    for (Index action = 0; action < std::min(parts.actions.size(), 5000U); ++action)
        first.push_back(qs(parts.actions[action]));
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    box->setMinimumContentsLength(10);
    bool is_listed = box->count() == first.size();
    for (int i = 0; is_listed && i < box->count(); ++i) is_listed = box->itemText(i) == first[i];
    if (is_listed) return;  // refilling would move the highlight in an open list
    box->clear();
    box->addItems(first);
    box->setCurrentIndex(chosen >= 0 && chosen < first.size() ? chosen : 0);
}

}  // namespace boundscope::ui
