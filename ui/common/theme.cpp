#include "ui/common/theme.hpp"

#include <QApplication>
#include <QPainter>
#include <QProxyStyle>
#include <QStyleOption>
#include <QToolTip>

namespace boundscope::ui {
namespace {

/// Fusion outlines a check box in a darker shade of the window, which vanishes in a dark theme.
class OutlinedFusion : public QProxyStyle {
public:
    OutlinedFusion() : QProxyStyle("Fusion") {}

    void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                       const QWidget* widget) const override {
        QProxyStyle::drawPrimitive(element, option, painter, widget);
        if (element != PE_IndicatorCheckBox || current_theme() != Theme::Dark) return;
        painter->save();
        painter->setPen(with_alpha(current_ink().faint, 0.7));
        painter->setBrush(Qt::NoBrush);
        painter->drawRect(option->rect.adjusted(0, 0, -1, -1));
        painter->restore();
    }

    int pixelMetric(PixelMetric metric, const QStyleOption* option, const QWidget* widget) const override {
        return metric == PM_HeaderMargin ? 4 : QProxyStyle::pixelMetric(metric, option, widget);
    }
};

}  // namespace

Ink Ink::of(Theme theme) {
    if (theme == Theme::Dark)
        return {QColor(0x191C20),
                QColor(0xE4E7EB),
                QColor(0x9AA3AE),
                QColor(0x33383F),
                QColor(0x4C9FE0),
                QColor(0xFF8A7A),
                true};
    return {QColor(0xFFFFFF),
            QColor(0x1F2429),
            QColor(0x646D78),
            QColor(0xE6E9ED),
            QColor(0x1769AA),
            QColor(0xC0362C),
            false};
}

QColor Ink::readable(const QColor& colour) const {
    if (!colour.isValid()) return text;
    return is_dark && qGray(colour.rgb()) < 105 ? colour.lighter(135) : colour;
}

void apply_theme(Theme theme) {
    const Ink ink = Ink::of(theme);
    const QColor window(ink.is_dark ? 0x25292F : 0xF3F4F6);
    QPalette palette(QColor(ink.is_dark ? 0x2B3037 : 0xF3F4F6), window);
    for (const auto role :
         {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, ink.text);
        palette.setColor(QPalette::Disabled, role, QColor(ink.is_dark ? 0x717983 : 0x9AA1AA));
    }
    palette.setColor(QPalette::Base, ink.paper);
    palette.setColor(QPalette::ToolTipBase, ink.paper);
    palette.setColor(QPalette::AlternateBase, QColor(ink.is_dark ? 0x1F2328 : 0xF7F8FA));
    palette.setColor(QPalette::PlaceholderText, ink.faint);
    palette.setColor(QPalette::Highlight, QColor(ink.is_dark ? 0x2C6AA0 : 0x2A7AB9));
    palette.setColor(QPalette::HighlightedText, Qt::white);
    palette.setColor(QPalette::Link, ink.accent);
    if (dynamic_cast<OutlinedFusion*>(QApplication::style()) == nullptr)
        QApplication::setStyle(new OutlinedFusion);
    QApplication::setPalette(palette);
    QToolTip::setPalette(palette);
}

Theme current_theme() {
    return QApplication::palette().color(QPalette::Base).lightness() < 128 ? Theme::Dark : Theme::Light;
}

Ink current_ink() {
    return Ink::of(current_theme());
}

QColor colour_of(BoundKind bound) {
    return QColor::fromRgb(info_of(bound).colour);
}

QColor colour_of(BoundKind bound, std::optional<SolverKind> solver) {
    return solver == SolverKind::Refine ? QColor(0xD55E00) : colour_of(bound);
}

QColor with_alpha(QColor colour, double alpha) {
    colour.setAlphaF(static_cast<float>(alpha));
    return colour;
}

}  // namespace boundscope::ui
