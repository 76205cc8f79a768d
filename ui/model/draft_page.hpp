#pragma once

#include <QAbstractItemView>
#include <QComboBox>

#include "ui/common/typing_delegate.hpp"
#include "ui/common/widgets.hpp"
#include "ui/document/model_document.hpp"

namespace boundscope::ui {

/// A page that shows the model's tables as they are written, and says so while the text has none to show.
class DraftPage : public LazyView {
protected:
    explicit DraftPage(ModelDocument& document);

    void set_content(QWidget* content);
    /// Null while the text has syntax errors.
    virtual void show_parts(const std::shared_ptr<const PomdpParts>& parts) = 0;
    bool is_editable() const {
        return document_.version() && document_.version()->loaded.format->has_text_edits;
    }
    /// Lists the actions after the entries `first`, and keeps the choice.
    static void list_actions(QComboBox* box, const PomdpParts& parts, QStringList first = {});

    /// Makes what is typed in the view's cells safe from refreshes, and known to the document.
    TypingDelegate* watch_typing(QAbstractItemView* view);

    ModelDocument& document_;

private:
    void refresh() final;

    HintStack* stack_ = nullptr;
};

}  // namespace boundscope::ui
