#include "ui/gallery/family_dialog.hpp"

#include <QDialogButtonBox>
#include <QLineEdit>
#include <QPlainTextEdit>

#include "core/formats/text/words.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {

FamilyDialog::FamilyDialog(const Benchmark* first, QWidget* parent) : QDialog(parent) {
    setWindowTitle("New from family");
    family_->setObjectName("family");
    size_->setObjectName("family_size");
    for (const Family& one : all_families()) family_->addItem(qs(one.name));
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    create_ = buttons->addButton("Create", QDialogButtonBox::AcceptRole);
    auto* fields = new QWidget;
    fields->setLayout(form_);
    form_->setContentsMargins(0, 6, 0, 6);
    column_in(this, {family_, description_, fields, size_, buttons}, fields, 12);
    resize(520, 340);

    const bool has_family = first != nullptr && first->family != nullptr;
    if (has_family) family_->setCurrentIndex(static_cast<int>(first->family - all_families().data()));
    build_form(has_family ? first->parameters : ParameterTexts());
    connect(family_, &QComboBox::currentIndexChanged, this, [this] { build_form({}); });
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
}

void FamilyDialog::build_form(const ParameterTexts& given) {
    fields_.clear();
    while (form_->rowCount() > 0) form_->removeRow(0);
    description_->setText(qs(family().description) + " (" + qs(family().source) + ')');
    for (const ParameterInfo& info : family().parameters) {
        const auto found = given.find(info.key);
        QString text = qs(found != given.end() ? found->second : info.default_value);
        if (info.kind == ParameterInfo::Kind::Map) {
            auto* map = new QPlainTextEdit(text.replace('/', '\n'));
            map->setObjectName(qs(info.key));
            map->setFont(QFont("monospace", 12));
            map->setLineWrapMode(QPlainTextEdit::NoWrap);
            map->setTabChangesFocus(true);
            form_->addRow(plain_label(qs(info.label)));
            form_->addRow(map);
            fields_.emplace_back([map] { return map->toPlainText().replace('\n', '/'); });
            connect(map, &QPlainTextEdit::textChanged, this, &FamilyDialog::show_size);
            continue;
        }
        auto* line = new QLineEdit(text);
        line->setObjectName(qs(info.key));
        form_->addRow(qs(info.label) + (info.key == "discount" ? "" : " (" + qs(info.key) + ')'), line);
        fields_.emplace_back([line] { return line->text().trimmed(); });
        connect(line, &QLineEdit::textChanged, this, &FamilyDialog::show_size);
    }
    show_size();
}

ParameterTexts FamilyDialog::parameters() const {
    ParameterTexts given;
    for (std::size_t i = 0; i < fields_.size(); ++i) {
        const ParameterInfo& info = family().parameters[i];
        if (const std::string text = fields_[i]().toStdString(); text != info.default_value)
            given.emplace(info.key, text);
    }
    return given;
}

void FamilyDialog::show_size() {
    try {
        const ModelSize size = generated_size(family(), parameters());
        size_->setText(qs(counted(size.states, "state") + ", " + counted(size.actions, "action") + ", " +
                          counted(size.observations, "observation")));
        create_->setEnabled(true);
    } catch (const ParameterError& error) {
        size_->setText(capitalised(qs(error.what())) + '.');
        create_->setEnabled(false);
    }
    set_alarmed(size_, !create_->isEnabled());
}

}  // namespace boundscope::ui
