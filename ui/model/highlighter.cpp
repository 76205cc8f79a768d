#include "ui/model/highlighter.hpp"

#include <QRegularExpression>

#include "ui/common/theme.hpp"

namespace boundscope::ui {

void Highlighter::highlightBlock(const QString& line) {
    constexpr qsizetype longest_coloured_line = 600;
    static const QRegularExpression number(R"((?<![\w-])[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?(?![\w-]))");
    static const QRegularExpression shorthand(R"((?<![\w-])(uniform|identity|reset)(?![\w-])|\*)");
    static const QRegularExpression keyword(
        R"(^\s*(discount|horizon|values|states|actions|observations|start( include| exclude)?|T|O|R)\s*:)");
    static const QRegularExpression comment("#.*");
    static const QRegularExpression tag(R"(</?[\w?]+|/?>)");
    static const QRegularExpression xml_comment("<!--.*?(-->|$)");
    const Ink ink = current_ink();
    const QString head = line.left(longest_coloured_line);
    const auto colour = [&](const QRegularExpression& pattern, const QColor& foreground) {
        for (const QRegularExpressionMatch& match : pattern.globalMatch(head)) {
            const qsizetype end = &pattern == &comment ? line.size() : match.capturedEnd();
            setFormat(static_cast<int>(match.capturedStart()), static_cast<int>(end - match.capturedStart()),
                      foreground);
        }
    };
    colour(number, QColor(ink.is_dark ? 0x6FD3AE : 0x087A58));
    colour(shorthand, QColor(ink.is_dark ? 0xF0B04A : 0xA85B00));
    colour(is_xml_ ? tag : keyword, ink.accent);
    colour(is_xml_ ? xml_comment : comment, ink.faint);
}

}  // namespace boundscope::ui
