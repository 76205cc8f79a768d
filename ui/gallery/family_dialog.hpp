#pragma once

#include <QComboBox>
#include <QDialog>
#include <QFormLayout>

#include "core/generators/catalogue.hpp"
#include "ui/common/widgets.hpp"

namespace boundscope::ui {

/// "New from family": a family's parameters, and the size that they would give.
class FamilyDialog : public QDialog {
public:
    /// Begins with the benchmark's family and parameters, if there is one.
    FamilyDialog(const Benchmark* first, QWidget* parent);

    const Family& family() const { return all_families()[static_cast<std::size_t>(family_->currentIndex())]; }
    /// Those that differ from their defaults.
    ParameterTexts parameters() const;

private:
    void build_form(const ParameterTexts& given);
    void show_size();

    QComboBox* family_ = new QComboBox;
    QLabel* description_ = faint_label();
    QFormLayout* form_ = new QFormLayout;
    std::vector<std::function<QString()>> fields_;
    QLabel* size_ = plain_label();
    QPushButton* create_;
};

}  // namespace boundscope::ui
