#pragma once

#include <QColor>

#include "core/run/run_spec.hpp"

namespace boundscope::ui {

enum class Theme { Light, Dark };

/// Both are legible in both themes.
inline constexpr QRgb alarm_colour = 0xE0483C;
inline constexpr QRgb proven_colour = 0x1F9D5B;

/// What figures are drawn with. Exports are always light.
struct Ink {
    QColor paper;
    QColor text;
    QColor faint;
    QColor grid;
    QColor accent;
    QColor alarm;
    bool is_dark = false;

    static Ink of(Theme theme);
    /// The text's colour for an invalid one, and a lighter one where it would vanish on dark paper.
    QColor readable(const QColor& colour) const;
};

void apply_theme(Theme theme);
Theme current_theme();
Ink current_ink();

QColor colour_of(BoundKind bound);
/// Each solver has a family of colours that no bound has, with a shade for each bound that it may start from.
QColor colour_of(BoundKind bound, std::optional<SolverKind> solver);
QColor with_alpha(QColor colour, double alpha);

}  // namespace boundscope::ui
