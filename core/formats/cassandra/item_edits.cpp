#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/formats/cassandra/outline.hpp"
#include "core/formats/cassandra/text_edits.hpp"
#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::cassandra {
namespace {

void require_usable_name(const NameTable& names, Dimension dimension, const std::string& name) {
    const bool has_syntax =
        name.find_first_of(":#*,;%/") != std::string::npos || std::ranges::any_of(name, is_blank);
    if (name.empty() || has_syntax || name.find_first_of("0123456789.+-") == 0 || parse_number(name) ||
        name == "uniform") {
        throw EditError(fmt::format(
            "{} cannot be a name. Begin with a letter, and use no spaces or : # * , ; % /", in_quotes(name)));
    }
    if (names.has_label(name))
        throw EditError(fmt::format("Another {} is named {}.", noun_of(dimension), in_quotes(name)));
    if (names.has_misleading_numbers()) {
        throw EditError(
            fmt::format("The {}s are named by numbers. Rename them in the text first.", noun_of(dimension)));
    }
}

/// Counted items keep their numbers as names, so every reference to them still holds.
std::string numbers_as_names(Index count, Index renamed, const std::string& name) {
    std::string list;
    for (Index i = 0; i < count; ++i) list += (i == 0 ? "" : " ") + (i == renamed ? name : std::to_string(i));
    return list;
}

/// Calls visit(statement, word, index) for each field of a table that refers to one item of the dimension.
template <class Visit>
void for_each_reference(const Outline& outline, Dimension dimension, Visit visit) {
    for (const Statement& statement : outline.statements()) {
        for (std::size_t i = 0; statement.is_table() && i < statement.fields.size(); ++i) {
            if (dimensions_of(statement.keyword)[i] != dimension) continue;
            const std::optional<Index> index = outline.preamble().names(dimension).find(statement.fields[i]);
            if (index) visit(statement, statement.fields[i], *index);
        }
    }
}

/// The numbers of a row or matrix statement, and whether its rows and its columns range over a dimension.
struct NumberGrid {
    std::vector<std::string_view> words;
    std::size_t columns = 0;
    bool has_it_in_rows = false;
    bool has_it_in_columns = false;

    NumberGrid(const Outline& outline, const Statement& statement, Dimension dimension) {
        if (!statement.is_table() || !parse_value(Words(statement.body).next_value())) return;
        const auto open = dimensions_of(statement.keyword).subspan(statement.fields.size());
        if (open.empty()) return;
        words = Words(statement.body).rest_as_values();
        columns = outline.preamble().size(open.back());
        has_it_in_columns = open.back() == dimension;
        has_it_in_rows = open.size() == 2 && open.front() == dimension;
    }
};

bool is_start_vector(const Outline& outline) {
    const Statement* start = outline.start();
    return start != nullptr && start->keyword == Keyword::Start && start->body_words > 1 &&
           start->body_words == outline.draft().states.size() && parse_number(Words(start->body).next());
}

void widen_grids(Outline& outline, Dimension dimension) {
    for (const Statement& statement : outline.statements()) {
        const NumberGrid grid(outline, statement, dimension);
        for (std::size_t end = grid.columns; grid.has_it_in_columns && end <= grid.words.size();
             end += grid.columns) {
            outline.insert_after(grid.words[end - 1], " 0");
        }
        if (!grid.has_it_in_rows) continue;
        const std::vector<int> zeros(grid.columns + (grid.has_it_in_columns ? 1 : 0), 0);
        outline.insert_after(statement.body, fmt::format("\n{}", fmt::join(zeros, " ")));
    }
}

/// Edits that make each row of `now` what it was `before`, and give new rows their defaults. Wildcards and
/// `uniform` would otherwise spread into a new item.
void restore_rows(const PomdpParts& before, const PomdpParts& now, Table table,
                  std::vector<CellEdit>& edits) {
    const auto rows_of = [table](const PomdpParts& parts) {
        return table == Table::Transitions ? &parts.transitions : &parts.emissions;
    };
    for (Index action = 0; action < now.actions.size(); ++action) {
        for (Index state = 0; state < now.states.size(); ++state) {
            const SparseView row = (*rows_of(now))[std::size_t{action} * now.states.size() + state];
            const bool is_new = action >= before.actions.size() || state >= before.states.size();
            const SparseVector fallback = SparseVector::unit(table == Table::Transitions ? state : 0);
            const SparseView wanted =
                is_new ? fallback : (*rows_of(before))[std::size_t{action} * before.states.size() + state];
            for (const Index column : mix(row, wanted, 0.5).indices) {
                if (row.at(column) != wanted.at(column))
                    edits.push_back({table, action, state, column, wanted.at(column)});
            }
        }
    }
}

void narrow_grids(Outline& outline, Dimension dimension, Index index) {
    for (const Statement& statement : outline.statements()) {
        const NumberGrid grid(outline, statement, dimension);
        for (std::size_t i = 0; i < grid.words.size(); ++i) {
            if ((grid.has_it_in_rows && i / grid.columns == index) ||
                (grid.has_it_in_columns && i % grid.columns == index)) {
                outline.remove_word(grid.words[i]);
            }
        }
    }
}

void remove_from_declaration(Outline& outline, Dimension dimension, Index index) {
    const NameTable& names = outline.preamble().names(dimension);
    const std::string_view declared = outline.declaration(dimension).body;
    const auto is_number = [](std::string_view label) { return parse_count(label).has_value(); };
    if (!names.has_misleading_numbers() && std::ranges::all_of(names.labels(), is_number)) {
        outline.replace(declared, std::to_string(names.size() - 1));
        return;
    }
    if (names.size() == 2 && is_number(names.labels()[1 - index])) {
        outline.replace(declared, "1");  // one number would be a count
        return;
    }
    outline.remove_word(names.labels()[index]);
    for (Index later = index + 1; later < names.size() && !names.has_misleading_numbers(); ++later) {
        if (is_number(names.labels()[later]))
            outline.replace(names.labels()[later], std::to_string(later - 1));
    }
}

void remove_from_start(Outline& outline, Index removed) {
    const Statement* start = outline.start();
    if (start == nullptr || outline.preamble().is_keyword(start->body, "uniform")) return;
    const SparseView old = outline.draft().start[0].belief;
    const Index state_count = outline.draft().states.size() - 1;
    const double rest = old.sum() - old.at(removed);
    SparseVector kept;
    for (std::size_t i = 0; i < old.size(); ++i) {
        const Index state = old.indices[i];
        if (state != removed) kept.push_back(state > removed ? state - 1 : state, old.values[i] / rest);
    }
    outline.write_start(rest > 0.0 ? kept : uniform_belief(state_count), state_count);
}

/// An edit is only handed on when its text still has tables to show.
std::string checked_result(const Outline& outline) {
    std::string text = outline.result();
    try {
        const Outline reread(text);
    } catch (const EditError&) {
        throw EditError("The text is written in a way that this change would break. Make it in the text.");
    }
    return text;
}

}  // namespace

std::string with_name(std::string_view text, Dimension dimension, Index index, const std::string& name) {
    Outline outline(text);
    const NameTable& names = outline.preamble().names(dimension);
    if (index >= names.size()) throw EditError("The model no longer has that item.");
    if (names.name_of(index) == name) return std::string(text);
    require_usable_name(names, dimension, name);
    if (names.labels().empty()) {
        outline.replace(outline.declaration(dimension).body, numbers_as_names(names.size(), index, name));
        return checked_result(outline);
    }
    const std::string_view old = names.labels()[index];
    outline.replace(old, name);
    for_each_reference(outline, dimension, [&](const Statement&, std::string_view word, Index) {
        if (word == old) outline.replace(word, name);
    });
    for (const Statement& statement : outline.statements()) {
        if (!statement.is_start() || dimension != Dimension::State || parse_number(old)) continue;
        for (const std::string_view word : Words(statement.body).rest()) {
            if (word == old) outline.replace(word, name);
        }
    }
    return checked_result(outline);
}

std::string with_item_added(std::string_view text, Dimension dimension, const std::string& name) {
    Outline outline(text);
    const NameTable& names = outline.preamble().names(dimension);
    require_usable_name(names, dimension, name);
    const std::string_view declared = outline.declaration(dimension).body;
    if (names.labels().empty()) {
        outline.replace(declared, numbers_as_names(names.size() + 1, names.size(), name));
    } else {
        outline.insert_after(declared, ' ' + name);
    }
    widen_grids(outline, dimension);
    if (dimension == Dimension::State && is_start_vector(outline)) {
        outline.insert_after(outline.start()->body, " 0");
    } else if (dimension == Dimension::State) {
        outline.write_start(outline.draft().start[0].belief, names.size() + 1);
    }

    const std::string widened = checked_result(outline);
    const Outline after(widened);
    std::vector<CellEdit> edits;
    restore_rows(outline.draft(), after.draft(), Table::Transitions, edits);
    restore_rows(outline.draft(), after.draft(), Table::Emissions, edits);
    return with_cells(widened, edits);
}

std::string with_item_removed(std::string_view text, Dimension dimension, Index index) {
    Outline outline(text);
    const NameTable& names = outline.preamble().names(dimension);
    if (index >= names.size()) throw EditError("The model no longer has that item.");
    if (names.size() == 1) throw EditError(fmt::format("A model needs at least one {}.", noun_of(dimension)));
    remove_from_declaration(outline, dimension, index);
    std::vector<const Statement*> removed;
    for_each_reference(outline, dimension, [&](const Statement& statement, std::string_view, Index given) {
        if (given == index && (removed.empty() || removed.back() != &statement))
            removed.push_back(&statement);
    });
    for (const Statement* statement : removed) outline.remove(*statement);
    for_each_reference(outline, dimension,
                       [&](const Statement& statement, std::string_view word, Index given) {
                           if (given <= index || !parse_count(word) || names.has_misleading_numbers()) return;
                           if (!std::ranges::binary_search(removed, &statement))
                               outline.replace(word, std::to_string(given - 1));
                       });
    narrow_grids(outline, dimension, index);
    if (dimension == Dimension::State) remove_from_start(outline, index);
    return checked_result(outline);
}

}  // namespace boundscope::cassandra
