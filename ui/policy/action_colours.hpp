#pragma once

#include <QColor>
#include <array>

#include "core/model/sparse.hpp"

namespace boundscope::ui {

/// The same in every view. Beyond the first ten they repeat, darker.
inline QColor colour_of_action(Index action) {
    constexpr std::array<QRgb, 10> colours{0x4C9BD6, 0xF0A030, 0x4DB380, 0xD9669F, 0x9A7FD1,
                                           0xC9BC3A, 0x3FC1C9, 0xE06C5A, 0x9C7A5B, 0x8FA3B0};
    return QColor(colours.at(action % colours.size()))
        .darker(100 + 35 * static_cast<int>(action / colours.size() % 3));
}

}  // namespace boundscope::ui
