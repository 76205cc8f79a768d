#pragma once

#include <QStringList>
#include <stdexcept>

/// Cells and numbers as spreadsheets write them.
namespace boundscope::ui {

/// Its text gives the cause, for the user.
class PasteError : public std::runtime_error {
public:
    explicit PasteError(const QString& cause) : std::runtime_error(cause.toStdString()) {}
};

/// For a number such as "1,500", which is one and a half in Berlin, and fifteen hundred in Boston.
class ThousandsError : public PasteError {
public:
    using PasteError::PasteError;
};

using TextGrid = QList<QStringList>;

/// The ways in which the text can be cut into cells, the likeliest first. Tabs and semicolons leave one way.
/// A comma may part two cells, or be a decimal comma. An empty row is an empty list.
QList<TextGrid> grids_in(QString text);

/// Whether it is meant as a number, in any style.
bool looks_numeric(const QString& cell);
QString quoted(const QString& cell);

/// What the numbers of one block say about how to read each of them.
struct NumberStyle {
    bool is_probability = false;
    bool has_decimal_point = false;
    bool has_decimal_comma = false;

    static NumberStyle of(const TextGrid& grid, bool is_probability);
    /// Takes 0.85, 0,85, 85% and 8.5e-1. Throws PasteError for what is no such number, or could be two.
    double read(const QString& cell) const;
};

}  // namespace boundscope::ui
