#include "ui/model/pasted_block.hpp"

#include <QMultiHash>
#include <QRegularExpression>
#include <QSet>
#include <cmath>
#include <numeric>

#include "core/formats/text/words.hpp"
#include "ui/common/text.hpp"
#include "ui/model/pasted_text.hpp"

namespace boundscope::ui {
namespace {

/// Spreadsheets copy what they show, which is often rounded to two or three decimals.
constexpr double sum_tolerance = 0.02;

/// The rows or the columns of a table, as headers may spell them.
class Axis {
public:
    Axis(const Names& names, QString noun) : names_(names), noun_(std::move(noun)) {
        for (Index index = 0; index < names.size() && names.has_labels(); ++index)
            places_.insert(folded(qs(names[index])), index);
    }

    Index size() const { return names_.size(); }
    bool knows(const QString& header) const { return !matches(header).isEmpty(); }
    bool knows_all(const QStringList& headers) const {
        return std::ranges::all_of(headers, [this](const QString& header) { return knows(header); });
    }

    /// Without headers, `count` places from `first` on.
    std::vector<Index> places(const QStringList& headers, qsizetype count, Index first) const {
        if (!headers.isEmpty()) return places_by_name(headers);
        if (count == size()) first = 0;
        if (count > size() - first) {
            throw PasteError(QString("The block has %1, and there is room for %2 from the selected cell on.")
                                 .arg(qs(counted(static_cast<std::size_t>(count), noun_.toStdString())))
                                 .arg(size() - first));
        }
        std::vector<Index> all(static_cast<std::size_t>(count));
        std::iota(all.begin(), all.end(), first);
        return all;
    }

private:
    static QString folded(const QString& name) {
        return name.toCaseFolded().replace(' ', '-').replace('_', '-');
    }

    QList<Index> matches(const QString& header) const {
        if (!names_.has_labels()) {
            const Index number = header.toUInt();
            return header == QString::number(number) && number < size() ? QList<Index>{number}
                                                                        : QList<Index>();
        }
        const QList<Index> alike = places_.values(folded(header));
        const auto exact =
            std::ranges::find(alike, header, [this](Index index) { return qs(names_[index]); });
        return exact == alike.end() ? alike : QList<Index>{*exact};
    }

    std::vector<Index> places_by_name(const QStringList& headers) const {
        std::vector<Index> all;
        QSet<Index> taken;
        for (const QString& header : headers) {
            const QList<Index> found = matches(header);
            if (header.isEmpty()) throw PasteError("A " + noun_ + " of the block has numbers, but no name.");
            if (found.isEmpty()) throw PasteError("This table has no " + noun_ + ' ' + quoted(header) + '.');
            if (found.size() > 1) {
                throw PasteError(quoted(header) + " could be " + quoted(qs(names_[found[1]])) + " or " +
                                 quoted(qs(names_[found[0]])) + '.');
            }
            if (taken.contains(found[0]))
                throw PasteError("The block has the " + noun_ + ' ' + quoted(header) + " twice.");
            taken.insert(found[0]);
            all.push_back(found[0]);
        }
        return all;
    }

    const Names& names_;
    QString noun_;
    QMultiHash<QString, Index> places_;
};

/// A rectangle of cells, with the headers that it came with.
struct Block {
    QStringList top;
    QStringList side;
    TextGrid body;

    qsizetype height() const { return body.size(); }
    qsizetype width() const { return body.isEmpty() ? 0 : body.front().size(); }
    QStringList column(qsizetype place) const {
        QStringList cells;
        for (const QStringList& row : body) cells.push_back(row[place]);
        return cells;
    }
    void remove_column(qsizetype place) {
        if (!top.isEmpty()) top.removeAt(place);
        for (QStringList& row : body) row.removeAt(place);
    }
    Block turned() const {
        Block other{side, top, {}};
        for (qsizetype place = 0; place < width(); ++place) other.body.push_back(column(place));
        return other;
    }
};

bool are_empty(const QStringList& cells) {
    return std::ranges::all_of(cells, &QString::isEmpty);
}

bool is_word(const QString& cell) {
    static const QRegularExpression only_figures(R"(^[-+\d.,'%\s]*$)");
    return !only_figures.match(cell).hasMatch() && !looks_numeric(cell);
}

class BlockReader {
public:
    BlockReader(const PasteTarget& target, bool is_turned)
        : target_(target),
          rows_(*target.rows, "row"),
          columns_(*target.columns, "column"),
          is_turned_(is_turned) {}

    struct Reading {
        PastedBlock block;
        /// Whether it has the shape of the selection, or is a whole table of distributions.
        bool is_evident = false;
    };

    Reading read(const TextGrid& grid) const {
        Block block = without_margins(with_headers(rectangle_of(grid)));
        if (block.height() == 0 || block.width() == 0)
            throw PasteError("There are no numbers on the clipboard.");
        const bool must_turn = !is_turned_ && !fits(block) && fits_whole(block.turned());
        const bool has_named_rows = !block.side.isEmpty();
        if (is_turned_ || must_turn) block = block.turned();
        const std::vector<std::vector<double>> values = values_of(block);
        const CellRange& selection = target_.selection;
        if (block.height() * block.width() == 1 && block.top.isEmpty() && block.side.isEmpty()) {
            require_room(selection.size());
            return {{selection.filled_with(values[0][0]),
                     "Pasted into " + qs(counted(selection.size(), "cell")) + '.'},
                    selection.size() > 1};
        }
        const std::vector<Index> rows = rows_.places(block.side, block.height(), selection.top);
        const std::vector<Index> columns = columns_.places(block.top, block.width(), selection.left);
        const bool has_distributions = target_.holds_probabilities && block.width() == columns_.size() &&
                                       std::ranges::all_of(values, sums_to_1);
        if (!is_turned_ && !must_turn && !has_distributions) refuse_if_turned(block);
        if (!has_named_rows && !has_distributions && !is_turned_ && !must_turn) refuse_gaps(grid, block);

        Reading reading{{{}, note_on(block, must_turn)},
                        (block.height() == selection.height && block.width() == selection.width) ||
                            (has_distributions && block.height() == rows_.size())};
        for (std::size_t i = 0; i < rows.size(); ++i) {
            for (std::size_t k = 0; k < columns.size(); ++k)
                reading.block.cells.push_back({rows[i], columns[k], values[i][k]});
        }
        std::ranges::sort(reading.block.cells);
        return reading;
    }

private:
    static void require_room(std::size_t cells) {
        if (cells > most_block_cells)
            throw PasteError("That is too many cells for one step. Paste them in parts, or edit the text.");
    }

    static bool sums_to_1(const std::vector<double>& values) {
        return std::abs(std::reduce(values.begin(), values.end()) - 1.0) <= sum_tolerance;
    }

    bool is_name(const QString& cell) const { return rows_.knows(cell) || columns_.knows(cell); }

    static Block rectangle_of(TextGrid grid) {
        grid.removeAll(QStringList());
        if (grid.isEmpty()) return {};
        // R and pandas leave out the corner above the names of the rows.
        if (grid.size() > 1 && grid[0].size() + 1 == grid[1].size() && is_word(grid[1][0]))
            grid[0].prepend(QString());
        const qsizetype width = std::ranges::min(grid, {}, &QStringList::size).size();
        require_room(static_cast<std::size_t>((width - 1) * (grid.size() - 1)));
        for (QStringList& cells : grid) {
            if (!are_empty(cells.mid(width))) {
                throw PasteError(
                    QString("The rows of the block differ in length: one has %1, and another %2.")
                        .arg(qs(counted(static_cast<std::size_t>(width), "cell")))
                        .arg(cells.size()));
            }
            cells.resize(width);
        }
        return {{}, {}, grid};
    }

    /// One word among numbers is a slip, and not a header, unless it is a name.
    bool are_headers(const QStringList& cells) const {
        return std::ranges::any_of(cells,
                                   [this](const QString& cell) { return is_word(cell) && is_name(cell); }) ||
               (std::ranges::any_of(cells, is_word) && std::ranges::none_of(cells, looks_numeric));
    }

    Block with_headers(Block block) const {
        while (block.width() > std::max(columns_.size(), rows_.size()) && are_empty(block.column(0)))
            block.remove_column(0);
        if (block.width() == 0) return block;
        const QString corner = block.body[0][0];
        if (looks_numeric(corner) && !is_name(corner)) return block;
        const QStringList top = block.body[0].mid(1);
        const QStringList side = block.column(0).mid(1);
        bool has_top =
            top.isEmpty() ? is_word(corner) && !side.isEmpty() && !are_headers(side) : are_headers(top);
        bool has_side = side.isEmpty() ? is_word(corner) && !top.isEmpty() && !has_top : are_headers(side);
        // Names that are numbers give themselves away by the corner.
        const auto are_names = [this](const QStringList& cells) {
            return !cells.isEmpty() && (rows_.knows_all(cells) || columns_.knows_all(cells));
        };
        const bool is_too_large = block.height() > rows_.size() || block.width() > columns_.size();
        if (!looks_numeric(corner) && !is_name(corner) && (has_top || are_names(top)) &&
            (has_side || are_names(side)) && (has_top || has_side || is_word(corner) || is_too_large))
            has_top = has_side = true;
        if (has_top) block.top = block.body.takeFirst();
        if (has_side && block.height() > 0) {
            block.side = block.column(0);
            block.remove_column(0);
        }
        return block;
    }

    /// Without empty columns at the side of the numbers, and without a column or a row of sums.
    Block without_margins(Block block) const {
        const auto is_margin = [this](const Block& of, qsizetype place) {
            const QString header = of.top.value(place);
            const bool is_total = QStringList{"sum", "total"}.contains(header, Qt::CaseInsensitive);
            if (!of.top.isEmpty())
                return header.isEmpty() ? are_empty(of.column(place)) : is_total && !is_name(header);
            return place + 1 == of.width() && of.width() > columns_.size() && are_empty(of.column(place));
        };
        for (qsizetype place = block.width() - 1; place >= 0; --place) {
            if (is_margin(block, place)) block.remove_column(place);
        }
        if (block.side.isEmpty() || block.width() == 0) return block;
        block = block.turned();
        if (is_margin(block, block.width() - 1)) block.remove_column(block.width() - 1);
        return block.turned();
    }

    bool fits(const Block& block) const {
        return rows_.knows_all(block.side) && columns_.knows_all(block.top) &&
               block.height() <= rows_.size() && block.width() <= columns_.size();
    }

    /// Each way, it is placed by name or spans the table.
    bool fits_whole(const Block& block) const {
        return fits(block) && (!block.side.isEmpty() || block.height() == rows_.size()) &&
               (!block.top.isEmpty() || block.width() == columns_.size());
    }

    std::vector<std::vector<double>> values_of(const Block& block) const {
        const NumberStyle style = NumberStyle::of(block.body, target_.holds_probabilities);
        std::vector<std::vector<double>> values;
        for (const QStringList& cells : block.body) {
            std::vector<double>& row = values.emplace_back();
            for (const QString& cell : cells) row.push_back(cell.isEmpty() ? 0.0 : style.read(cell));
        }
        return values;
    }

    void refuse_if_turned(const Block& block) const {
        if (!target_.holds_probabilities || block.width() < 2) return;
        const Block other = block.turned();
        if (!fits(other) || other.width() != columns_.size() ||
            !std::ranges::all_of(values_of(other), sums_to_1))
            return;
        throw PasteError(
            "The block looks transposed: its columns sum to 1, and its rows do not. "
            "Use Paste Transposed (Ctrl+Shift+V) to turn it.");
    }

    /// An empty row is passed over, unless it could as well stand for a row of zeros.
    void refuse_gaps(TextGrid grid, const Block& block) const {
        while (grid.back().isEmpty()) grid.pop_back();
        if (!block.top.isEmpty()) {
            while (grid.front().isEmpty()) grid.pop_front();
            grid.pop_front();
        }
        if (grid.size() == block.height() || block.height() == rows_.size()) return;
        if (grid.size() != rows_.size() && grid.size() > rows_.size() - target_.selection.top) return;
        throw PasteError(
            "An empty row of the block could be a gap, or a row of zeros. Remove it, fill it in, or "
            "copy the names of the rows as well.");
    }

    static QString note_on(const Block& block, bool was_turned) {
        QString note = "Pasted " + qs(counted(static_cast<std::size_t>(block.height()), "row")) + " of " +
                       QString::number(block.width());
        note += block.top.isEmpty() && block.side.isEmpty() ? "." : ", matched by name.";
        if (was_turned) note += " The block was transposed, so it has been turned.";
        if (std::ranges::any_of(block.body,
                                [](const QStringList& cells) { return cells.contains(QString()); }))
            note += " Empty cells count as 0.";
        return note;
    }

    const PasteTarget& target_;
    Axis rows_;
    Axis columns_;
    bool is_turned_;
};

}  // namespace

std::vector<CellValue> CellRange::filled_with(double value) const {
    std::vector<CellValue> cells;
    for (Index row = top; row < top + height; ++row) {
        for (Index column = left; column < left + width; ++column) cells.push_back({row, column, value});
    }
    return cells;
}

PastedBlock place_block(const QString& text, const PasteTarget& target, bool is_turned) {
    const BlockReader reader(target, is_turned);
    std::vector<BlockReader::Reading> readings;
    QStringList causes;
    // "1,500" that fails as one number must not get through as two.
    QString on_thousands;
    for (const TextGrid& grid : grids_in(text)) {
        try {
            readings.push_back(reader.read(grid));
        } catch (const PasteError& error) {
            if (dynamic_cast<const ThousandsError*>(&error) != nullptr) on_thousands = qs(error.what());
            causes.push_back(qs(error.what()));
        }
    }
    if (!on_thousands.isEmpty() && (readings.empty() || !readings.front().is_evident))
        throw PasteError(on_thousands);
    if (readings.empty()) throw PasteError(causes.front());
    const BlockReader::Reading& first = readings.front();
    const BlockReader::Reading& last = readings.back();
    if (first.block.cells == last.block.cells) return first.block;
    if (first.is_evident != last.is_evident) return first.is_evident ? first.block : last.block;
    throw PasteError(
        "Its commas could part cells, or belong to the numbers. Select as many cells as it should "
        "fill, or copy it with tabs or semicolons.");
}

}  // namespace boundscope::ui
