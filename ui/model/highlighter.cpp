#include "ui/model/highlighter.hpp"

#include <QRegularExpression>

#include "ui/common/theme.hpp"

namespace boundscope::ui {
namespace {

/// Each is coloured over those before it.
struct Syntax {
    QRegularExpression number;
    QRegularExpression keyword;
    /// Shorthands, labels and actions.
    QRegularExpression marked;
    QRegularExpression comment;
};

const Syntax& syntax_of(const ModelFormat& format) {
    using Pattern = QRegularExpression;
    static const Pattern free_number(R"((?<![\w-])[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?(?![\w-]))");
    static const Pattern shorthand(R"((?<![\w-])(uniform|identity|reset)(?![\w-])|\*)");
    static const Syntax cassandra{
        free_number,
        Pattern(
            R"(^\s*(discount|horizon|values|states|actions|observations|start( include| exclude)?|T|O|R)\s*:)"),
        shorthand, Pattern("#.*")};
    static const Syntax xml{free_number, Pattern(R"(</?[\w?]+|/?>)"), shorthand, Pattern("<!--.*?(-->|$)")};
    static const Syntax prism{
        Pattern(R"(\b(\d+(\.\d+)?([eE][-+]?\d+)?|true|false)\b)"),
        Pattern(
            R"(\b(pomdp|mdp|const|int|double|bool|formula|label|global|init|observable|)"
            R"((end)?(module|rewards|observables))\b|\b(min|max|floor|ceil|round|pow|log|mod)(?=\s*\()|->)"),
        Pattern(R"("[^"]*"|\[\s*([A-Za-z_]\w*)?\s*\])"), Pattern("//.*")};
    static const Syntax drn{free_number, Pattern(R"(^\s*(@\w+|state\b|action\b))"),
                            Pattern(R"("[^"]*"|\{\d+\}|\binit\b)"), Pattern("//.*")};
    if (format.key == "prism") return prism;
    if (format.key == "drn") return drn;
    return format.is_xml ? xml : cassandra;
}

}  // namespace

void Highlighter::highlightBlock(const QString& line) {
    constexpr qsizetype longest_coloured_line = 600;
    const Syntax& syntax = syntax_of(*format_);
    const Ink ink = current_ink();
    const QString head = line.left(longest_coloured_line);
    const auto colour = [&](const QRegularExpression& pattern, const QColor& foreground) {
        for (const QRegularExpressionMatch& match : pattern.globalMatch(head)) {
            const bool goes_on = &pattern == &syntax.comment && match.capturedEnd() == head.size();
            const qsizetype end = goes_on ? line.size() : match.capturedEnd();
            setFormat(static_cast<int>(match.capturedStart()), static_cast<int>(end - match.capturedStart()),
                      foreground);
        }
    };
    colour(syntax.number, QColor(ink.is_dark ? 0x6FD3AE : 0x087A58));
    colour(syntax.keyword, ink.accent);
    colour(syntax.marked, QColor(ink.is_dark ? 0xF0B04A : 0xA85B00));
    colour(syntax.comment, ink.faint);
}

}  // namespace boundscope::ui
