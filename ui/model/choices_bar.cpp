#include "ui/model/choices_bar.hpp"

#include "ui/common/text.hpp"
#include "ui/common/theme.hpp"
#include "ui/document/property_choice.hpp"

namespace boundscope::ui {

ChoicesBar::ChoicesBar(ModelDocument& document)
    : document_(document), property_(new PropertyChoice("model_property", document)) {
    setObjectName("choices");
    grid_->setContentsMargins(0, 0, 14, 0);
    grid_->setVerticalSpacing(3);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 0, 0, 0);
    row->addWidget(constants_);
    row->addWidget(heading("Property"));
    row->addWidget(property_, 1);
    hide();
    connect(&document, &ModelDocument::replaced, this, [this] { make_fields({}); });
    connect(&document, &ModelDocument::version_changed, this, &ChoicesBar::follow_version);
    connect(&document, &ModelDocument::choices_changed, this, &ChoicesBar::show_values);
}

void ChoicesBar::follow_version() {
    const ModelVersion& version = *document_.version();
    const std::vector<OfferedChoices::Constant>& open = version.loaded.offered.constants;
    setVisible(version.takes_choices());
    // A slip in the text hides its constants for a moment. Their fields stay.
    if (open.empty() && !version.model()) return;
    const auto is_same = [](const OfferedChoices::Constant& constant, const auto& field) {
        return constant.name == field.first.name && constant.type == field.first.type &&
               constant.usual == field.first.usual;
    };
    if (!std::ranges::equal(open, fields_, is_same)) make_fields(open);
}

void ChoicesBar::make_fields(const std::vector<OfferedChoices::Constant>& constants) {
    // More would squeeze the property at the window's least width.
    constexpr int most_in_a_row = 4;
    fields_.clear();
    qDeleteAll(constants_->findChildren<QWidget*>(Qt::FindDirectChildrenOnly));
    constants_->setVisible(!constants.empty());
    grid_->addWidget(heading("Constants"), 0, 0);
    for (const OfferedChoices::Constant& constant : constants) {
        auto* field = new QLineEdit;
        field->setObjectName("constant_" + qs(constant.name));
        field->setAccessibleName(qs(constant.name));
        field->setPlaceholderText(qs(constant.usual.empty() ? constant.type : constant.usual));
        field->setToolTip(as_tooltip(qs("const " + constant.type + ' ' + constant.name) +
                                     ", which the text leaves open." +
                                     (constant.usual.empty() ? "" : " Empty takes the text's default.")));
        field->setFixedWidth(9 * fontMetrics().averageCharWidth());
        QPalette wanting;
        wanting.setColor(QPalette::PlaceholderText, QColor(alarm_colour));
        if (constant.usual.empty()) field->setPalette(wanting);
        connect(field, &QLineEdit::textEdited, this, [this, name = constant.name](const QString& text) {
            ModelChoices choices = document_.choices();
            choices.constants[name] = text.trimmed().toStdString();
            if (text.trimmed().isEmpty()) choices.constants.erase(name);
            document_.set_choices(std::move(choices));
        });
        const auto place = static_cast<int>(fields_.size());
        grid_->addWidget(caption(' ' + qs(constant.name) + " ="), place / most_in_a_row,
                         1 + 2 * (place % most_in_a_row), Qt::AlignRight);
        grid_->addWidget(field, place / most_in_a_row, 2 + 2 * (place % most_in_a_row));
        fields_.emplace_back(constant, field);
    }
    // A new widget comes last in the window's tab order.
    QWidget* before = property_->previousInFocusChain();
    while (!fields_.empty() && (before->focusPolicy() & Qt::TabFocus) == 0)
        before = before->previousInFocusChain();
    for (const auto& [constant, field] : fields_) {
        setTabOrder(before, field);
        before = field;
    }
    show_values();
}

void ChoicesBar::show_values() {
    const std::map<std::string, std::string>& given = document_.choices().constants;
    for (const auto& [constant, field] : fields_) {
        const QString value = given.contains(constant.name) ? qs(given.at(constant.name)) : QString();
        if (value != field->text().trimmed()) field->setText(value);
    }
}

void ChoicesBar::focus_missing_constant() {
    const auto missing = std::ranges::find_if(fields_, [](const auto& field) {
        return field.second->text().isEmpty() && field.first.usual.empty();
    });
    if (missing != fields_.end()) missing->second->setFocus();
}

}  // namespace boundscope::ui
