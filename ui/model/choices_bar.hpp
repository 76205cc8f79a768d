#pragma once

#include <QGridLayout>
#include <QLineEdit>

#include "ui/common/widgets.hpp"
#include "ui/document/model_document.hpp"

namespace boundscope::ui {

/// A field for each constant that the text leaves open, and the property. Hidden for formats that have
/// neither.
class ChoicesBar : public QWidget {
public:
    explicit ChoicesBar(ModelDocument& document);

    void focus_missing_constant();

private:
    void follow_version();
    void make_fields(const std::vector<OfferedChoices::Constant>& constants);
    void show_values();

    ModelDocument& document_;
    QWidget* constants_ = new QWidget;
    QGridLayout* grid_ = new QGridLayout(constants_);
    QWidget* property_;
    std::vector<std::pair<OfferedChoices::Constant, QLineEdit*>> fields_;
};

}  // namespace boundscope::ui
