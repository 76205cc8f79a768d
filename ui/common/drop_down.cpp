#include "ui/common/drop_down.hpp"

#include <QAction>
#include <QFrame>
#include <QScreen>
#include <QStyleOptionComboBox>
#include <QStylePainter>

#include "ui/common/widgets.hpp"

namespace boundscope::ui {

DropDown::DropDown(const QString& name, QWidget* content, int letters)
    : content_(content), panel_(new QFrame(this, Qt::Popup)), letters_(letters) {
    setObjectName(name);
    setAttribute(Qt::WA_Hover);
    setSizePolicy(QSizePolicy::Maximum, QSizePolicy::Fixed);
    panel_->setFrameShape(QFrame::StyledPanel);
    panel_->setAttribute(Qt::WA_NoMouseReplay);  // or a click on the button would open it again
    column_in(panel_, {content}, content, 10);
    connect(this, &QAbstractButton::clicked, this, &DropDown::open_panel);
}

void DropDown::set_title(const QString& title) {
    setText(title);
    setShortcut({});
    updateGeometry();
}

void DropDown::open_panel() {
    const QRect room = screen()->availableGeometry();
    const QPoint corner = mapToGlobal(rect().bottomLeft()) + QPoint(0, 3);
    const QSize size = panel_->sizeHint().boundedTo(room.size());
    panel_->setGeometry({QPoint(std::min(corner.x(), room.right() + 1 - size.width()),
                                std::min(corner.y(), room.bottom() + 1 - size.height())),
                         size});
    panel_->show();
    content_->setFocus();
}

void DropDown::close_panel() {
    panel_->close();
}

void DropDown::pass_on(const QList<QAction*>& actions) {
    panel_->addActions(actions);
    for (const QAction* action : actions) connect(action, &QAction::triggered, this, &DropDown::close_panel);
}

QSize DropDown::size_for(int text_width) const {
    QStyleOptionComboBox option;
    option.initFrom(this);
    return style()->sizeFromContents(QStyle::CT_ComboBox, &option,
                                     {text_width + 10, fontMetrics().height() + 2}, this);
}

QSize DropDown::sizeHint() const {
    const int least = letters_ * fontMetrics().averageCharWidth();
    return size_for(std::clamp(fontMetrics().horizontalAdvance(text()), least, 2 * least));
}

QSize DropDown::minimumSizeHint() const {
    return size_for(letters_ * fontMetrics().averageCharWidth() / 2);
}

void DropDown::paintEvent(QPaintEvent* /*event*/) {
    QStylePainter painter(this);
    QStyleOptionComboBox option;
    option.initFrom(this);
    const QRect field =
        style()->subControlRect(QStyle::CC_ComboBox, &option, QStyle::SC_ComboBoxEditField, this);
    option.currentText = fontMetrics().elidedText(text(), Qt::ElideRight, field.width() - 2);
    painter.drawComplexControl(QStyle::CC_ComboBox, option);
    painter.drawControl(QStyle::CE_ComboBoxLabel, option);
}

}  // namespace boundscope::ui
