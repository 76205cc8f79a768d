#include "ui/common/number_edit.hpp"

#include <QRegularExpression>
#include <cmath>

#include "core/model/objective.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"
#include "ui/common/theme.hpp"

namespace boundscope::ui {

NumberEdit::NumberEdit(const QString& name, Rule rule, const QString& placeholder) : rule_(std::move(rule)) {
    setObjectName(name);
    setPlaceholderText(placeholder);
    setMinimumWidth(7 * fontMetrics().averageCharWidth());
    connect(this, &QLineEdit::textChanged, this, [this] {
        QPalette marked;
        if (!problem().isEmpty()) marked.setColor(QPalette::Text, QColor(alarm_colour));
        setPalette(marked);
    });
}

std::vector<double> NumberEdit::numbers() const {
    static const QRegularExpression separator("[,;]?\\s+|;");
    std::vector<double> all;
    for (const QString& word : text().split(separator, Qt::SkipEmptyParts)) {
        all.push_back(word.toLower() == "inf" ? std::numeric_limits<double>::infinity()
                                              : parse_number(word.toStdString()).value_or(std::nan("")));
    }
    return all;
}

std::optional<double> NumberEdit::number() const {
    return problem().isEmpty() && !numbers().empty() ? std::optional(numbers().front()) : std::nullopt;
}

void NumberEdit::set_numbers(const std::vector<double>& numbers) {
    QStringList words;
    for (const double number : numbers) words.push_back(qs(exact_text(number)));
    setText(words.join(", "));
    setCursorPosition(0);
}

QString NumberEdit::problem() const {
    const std::vector<double> all = numbers();
    const auto is_allowed = [this](double x) {
        if (std::isinf(x)) return x > 0.0 && rule_.takes_infinity;
        return x >= rule_.least && x <= rule_.most && (!rule_.is_whole || x == std::floor(x));
    };
    const bool has_right_count =
        all.empty() ? !placeholderText().isEmpty() : rule_.is_list || all.size() == 1;
    if (has_right_count && std::ranges::all_of(all, is_allowed)) return {};
    if (!text().contains(QRegularExpression(",\\d"))) return rule_.requirement;
    return rule_.requirement + (rule_.is_whole && !rule_.is_list
                                    ? " Write it without a comma."
                                    : " Use a decimal point, and a space between numbers.");
}

NumberEdit::Rule discount_rule() {
    return {"A discount must be from 0 to 1, such as 0.95.", 0.0, 1.0};
}

NumberEdit::Rule horizon_rule() {
    return count_rule("A horizon", 1, Objective::most_steps);
}

NumberEdit::Rule positive_rule(const QString& subject) {
    return {subject + " must be a number above 0.", 1e-300};
}

NumberEdit::Rule count_rule(const QString& subject, double least, double most) {
    const QString top = most < 1e15 ? " to " + qs(grouped_text(static_cast<std::uint64_t>(most))) : " up";
    return {subject + " must be a whole number from " + qs(exact_text(least)) + top + '.', least, most, true};
}

}  // namespace boundscope::ui
