#pragma once

#include <QLineEdit>
#include <optional>

namespace boundscope::ui {

/// A field for one number, or for a list of them. It reads a decimal point in every locale, as model files
/// do.
class NumberEdit : public QLineEdit {
public:
    struct Rule {
        /// Such as "The discount must be from 0 to 1."
        QString requirement;
        double least = 0.0;
        double most = 1e300;
        bool is_whole = false;
        bool is_list = false;
        /// Whether "inf" may be typed.
        bool takes_infinity = false;
    };

    /// It may be left empty if it has a placeholder, which says what that means.
    NumberEdit(const QString& name, Rule rule, const QString& placeholder = {});

    std::vector<double> numbers() const;
    std::optional<double> number() const;
    void set_numbers(const std::vector<double>& numbers);
    void set_number(std::optional<double> number) {
        set_numbers(number ? std::vector{*number} : std::vector<double>());
    }
    /// Empty when the text is fine.
    QString problem() const;

private:
    Rule rule_;
};

NumberEdit::Rule discount_rule();
NumberEdit::Rule horizon_rule();
NumberEdit::Rule positive_rule(const QString& subject);
NumberEdit::Rule count_rule(const QString& subject, double least, double most = 1e15);

}  // namespace boundscope::ui
