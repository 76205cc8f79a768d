#pragma once

#include <QFile>
#include <QString>
#include <filesystem>
#include <string_view>

namespace boundscope::ui {

inline QString qs(std::string_view text) {
    return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

inline std::filesystem::path to_path(const QString& path) {
    return QFile::encodeName(path).toStdString();
}

inline QString from_path(const std::filesystem::path& path) {
    return QFile::decodeName(path.c_str());
}

/// Qt guesses whether a tooltip is HTML. This makes it wrap, and keeps it text.
inline QString as_tooltip(const QString& text) {
    return text.isEmpty() ? text : "<qt>" + text.toHtmlEscaped().replace('\n', "<br>") + "</qt>";
}

/// A number's text for the screen. Exports keep "inf", which programs read.
inline QString figure(std::string_view number) {
    return number == "inf" ? "∞" : number == "-inf" ? "-∞" : qs(number);
}

inline QString capitalised(QString text) {
    if (!text.isEmpty()) text[0] = text[0].toUpper();
    return text;
}

}  // namespace boundscope::ui
