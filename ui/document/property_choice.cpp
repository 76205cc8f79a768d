#include "ui/document/property_choice.hpp"

#include <QAbstractItemView>
#include <QKeyEvent>
#include <QLineEdit>

#include "ui/common/text.hpp"

namespace boundscope::ui {

PropertyChoice::PropertyChoice(const QString& name, ModelDocument& document) : document_(document) {
    setObjectName(name);
    setAccessibleName("Property");
    setEditable(true);
    setCompleter(nullptr);
    setInsertPolicy(NoInsert);
    setSizeAdjustPolicy(AdjustToMinimumContentsLengthWithIcon);
    setMinimumContentsLength(24);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    setToolTip(as_tooltip(
        "The question, as in PRISM: Pmax=? [ F \"goal\" ], Pmin=? [ !\"bad\" U x=3 ], Rmin=? [ F \"done\" ]. "
        "The list begins with those of the properties file beside the model."));
    connect(this, &QComboBox::editTextChanged, this, [this](const QString& text) {
        ModelChoices choices = document_.choices();
        choices.property = text.toStdString();
        document_.set_choices(std::move(choices));
    });
    connect(this, &QComboBox::activated, this, [this] { lineEdit()->setCursorPosition(0); });
    connect(&document, &ModelDocument::choices_changed, this, &PropertyChoice::show_typed);
    connect(&document, &ModelDocument::version_changed, this, &PropertyChoice::show_offers);
    connect(&document, &ModelDocument::replaced, this, [this] {
        offers_.clear();
        asked_.clear();
    });
}

void PropertyChoice::show_typed() {
    const QString typed = qs(document_.choices().property);
    if (typed == currentText()) return;
    const QSignalBlocker quiet(this);
    setEditText(typed);
    lineEdit()->setCursorPosition(0);
}

/// Filling a list moves the cursor, so it waits until the list is opened.
void PropertyChoice::show_offers() {
    const ModelVersion& version = *document_.version();
    const bool has_goal = version.model() && version.model()->goal();
    lineEdit()->setPlaceholderText(has_goal ? qs(version.model()->goal()->text).simplified()
                                            : "Pick one, or type one such as  Pmax=? [ F \"goal\" ]");
    if (has_goal && !version.choices.property.empty()) asked_.push_back(qs(version.choices.property));
    if (!version.model() && version.loaded.offered.properties.empty()) return;
    offers_.clear();
    for (const std::string& property : version.loaded.offered.properties) offers_.push_back(qs(property));
}

void PropertyChoice::showPopup() {
    {
        const QSignalBlocker quiet(this);
        clear();
        QStringList all = offers_ + asked_;
        all.removeDuplicates();
        addItems(all);
        setCurrentIndex(findText(qs(document_.choices().property)));
    }
    show_typed();
    view()->setMinimumWidth(std::min(view()->sizeHintForColumn(0) + 24, 640));
    QComboBox::showPopup();
}

void PropertyChoice::keyPressEvent(QKeyEvent* event) {
    const std::array steps{Qt::Key_Down, Qt::Key_Up, Qt::Key_PageDown, Qt::Key_PageUp};
    std::ranges::count(steps, event->key()) > 0 ? showPopup() : QComboBox::keyPressEvent(event);
}

}  // namespace boundscope::ui
