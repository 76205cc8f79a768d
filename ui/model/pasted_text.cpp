#include "ui/model/pasted_text.hpp"

#include <QRegularExpression>
#include <cmath>

#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

/// A space as the separator stands for any run of them.
QStringList cells_in(const QString& line, QChar separator) {
    QStringList cells{QString()};
    bool is_quoted = false;
    for (qsizetype at = 0; at < line.size(); ++at) {
        if (line[at] == '"' && is_quoted && QStringView(line).mid(at).startsWith(u"\"\"")) {
            cells.back() += line[++at];
        } else if (line[at] == '"') {
            is_quoted = !is_quoted;
        } else if (line[at] == separator && !is_quoted) {
            cells.emplace_back();
        } else {
            cells.back() += line[at];
        }
    }
    for (QString& cell : cells) cell = cell.trimmed();
    if (separator == ' ' || std::ranges::all_of(cells, &QString::isEmpty)) cells.removeAll(QString());
    return cells;
}

QString plain_number(QString cell) {
    static const QRegularExpression before_percent("\\s+(?=%)",
                                                   QRegularExpression::UseUnicodePropertiesOption);
    return cell.replace(QChar(0x2212), '-').remove(before_percent).trimmed();
}

bool may_have_thousands(const QString& number) {
    static const QRegularExpression pattern("^[-+]?[1-9]\\d{0,2}[,.]\\d{3}%?$");
    return pattern.match(number).hasMatch();
}

}  // namespace

QList<TextGrid> grids_in(QString text) {
    static const QRegularExpression line_end("\r\n|\r|\n");
    static const QRegularExpression spaced_percent("[ \u00A0\u202F]+%");
    static const QRegularExpression quotation("\"[^\"\n]*\"");
    text.remove(QChar(QChar::ByteOrderMark)).replace(spaced_percent, "%");
    QStringList lines = text.split(line_end);
    if (lines.back().isEmpty()) lines.pop_back();
    const auto cut_at = [&lines](QChar separator) {
        TextGrid grid;
        for (const QString& line : lines) grid.push_back(cells_in(line, separator));
        return grid;
    };
    const QString unquoted = QString(text).remove(quotation);
    if (unquoted.contains('\t')) return {cut_at('\t')};
    if (unquoted.contains(';')) return {cut_at(';')};
    if (!unquoted.contains(',')) return {cut_at(' ')};
    const TextGrid by_spaces = cut_at(' ');
    const bool reads_as_decimal_commas = std::ranges::all_of(
        by_spaces, [](const QStringList& cells) { return std::ranges::all_of(cells, looks_numeric); });
    return reads_as_decimal_commas ? QList<TextGrid>{by_spaces, cut_at(',')}
                                   : QList<TextGrid>{cut_at(','), by_spaces};
}

bool looks_numeric(const QString& cell) {
    static const QRegularExpression pattern(R"(^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?%?$)");
    return pattern.match(plain_number(cell)).hasMatch();
}

QString quoted(const QString& cell) {
    return qs(in_quotes(cell.toStdString()));
}

NumberStyle NumberStyle::of(const TextGrid& grid, bool is_probability) {
    NumberStyle style{is_probability};
    for (const QStringList& cells : grid) {
        for (const QString& cell : cells) {
            if (!looks_numeric(cell) || may_have_thousands(plain_number(cell))) continue;
            style.has_decimal_point = style.has_decimal_point || cell.contains('.');
            style.has_decimal_comma = style.has_decimal_comma || cell.contains(',');
        }
    }
    return style;
}

double NumberStyle::read(const QString& cell) const {
    QString text = plain_number(cell);
    static const QRegularExpression grouped(R"(^[-+]?\d{1,3}([.,\s']\d{3})+([.,]\d+)?$)",
                                            QRegularExpression::UseUnicodePropertiesOption);
    if (!looks_numeric(text) || text.endsWith(',')) {
        if (grouped.match(text).hasMatch())
            throw ThousandsError(quoted(cell) + " seems to have thousands separators. Leave them out.");
        throw PasteError(quoted(cell) + " is not a number.");
    }
    const bool is_mark_in_doubt =
        text.contains(',') ? !has_decimal_comma || has_decimal_point : has_decimal_comma;
    if (!is_probability && may_have_thousands(text) && is_mark_in_doubt) {
        throw ThousandsError(
            quoted(cell) +
            " could have decimals or thousands. Use a decimal point, and no thousands separator.");
    }
    const bool is_percentage = text.endsWith('%');
    // Moving the exponent gives the double nearest to 0.07, and dividing 7 by 100 need not.
    const QStringList parts = text.remove('%').replace(',', '.').toLower().split('e');
    const qint64 exponent = parts.value(1).toLongLong() - (is_percentage ? 2 : 0);
    const bool has_exponent_in_range = parts.value(1).size() < 10;
    const std::optional<double> number =
        parse_number((parts[0] + 'e' + QString::number(exponent)).toStdString());
    if (!number || !std::isfinite(*number) || !has_exponent_in_range)
        throw PasteError(quoted(cell) + " is out of the range of numbers.");
    if (is_probability && (*number < 0.0 || *number > 1.0)) {
        throw PasteError(
            quoted(cell) + " is not a probability from 0 to 1." +
            (!is_percentage && *number > 1.0 && *number <= 100.0 ? " A percentage needs its % sign." : ""));
    }
    return *number + 0.0;
}

}  // namespace boundscope::ui
