#pragma once

#include <QComboBox>

#include "ui/document/model_document.hpp"

namespace boundscope::ui {

/// The document's property, picked from those that it offers, or typed. Any number of these stay in step.
class PropertyChoice : public QComboBox {
public:
    PropertyChoice(const QString& name, ModelDocument& document);

    void showPopup() override;

protected:
    /// Both would step through the list, and so replace what was typed, without showing it.
    void keyPressEvent(QKeyEvent* event) override;
    void wheelEvent(QWheelEvent* /*event*/) override {}

private:
    void show_typed();
    void show_offers();

    ModelDocument& document_;
    QStringList offers_;
    /// Those that were asked of this model, so that picking another loses none.
    QStringList asked_;
};

}  // namespace boundscope::ui
