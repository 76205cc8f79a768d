#include "ui/common/theme.hpp"

#include <QApplication>
#include <QPainter>
#include <QProxyStyle>
#include <QStyleOption>
#include <QToolTip>
#include <array>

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
    const int gray = qGray(colour.rgb());
    return is_dark && gray < 105 ? colour.lighter(gray < 75 ? 165 : 135) : colour;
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
    constexpr std::array<std::array<QRgb, 6>, 2> families{{
        {0xA9A0C9, 0x9D6FE0, 0x33228F, 0x7F8FE0, 0xE0218A, 0x5E3A66},  // violets
        {0xC98B6B, 0xD55E00, 0xB22222, 0xE8846B, 0x8B4513, 0x7A2E2E},  // reds
    }};
    if (!solver) return colour_of(bound);
    const auto place = static_cast<std::size_t>(*solver);
    const auto& shades = families.at(place % families.size());
    const QColor shade(shades.at(static_cast<std::size_t>(bound) % shades.size()));
    // Further solvers take the same families, a quarter of the way round the colour wheel.
    const int turn = 90 * static_cast<int>(place / families.size());
    return turn == 0 ? shade : QColor::fromHsv((shade.hue() + turn) % 360, shade.saturation(), shade.value());
}

QColor with_alpha(QColor colour, double alpha) {
    colour.setAlphaF(static_cast<float>(alpha));
    return colour;
}

}  // namespace boundscope::ui
