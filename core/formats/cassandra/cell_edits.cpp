#include <fmt/format.h>

#include <map>

#include "core/formats/cassandra/outline.hpp"
#include "core/formats/cassandra/text_edits.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::cassandra {
namespace {

Keyword keyword_for(Table table) {
    if (table == Table::Rewards) return Keyword::Reward;
    return table == Table::Transitions ? Keyword::Transition : Keyword::Emission;
}

/// The cell's fields as a statement would give them.
std::vector<Index> fields_of(const CellEdit& edit) {
    if (edit.table == Table::Rewards) return {edit.action, edit.row, any_index, any_index};
    return {edit.action, edit.row, edit.column};
}

std::string_view nth_word(std::string_view body, std::size_t number) {
    Words words(body);
    for (std::size_t i = 0; i < number; ++i) words.next_value();
    return words.next_value();
}

/// The number that defines this cell and no other, unless a later statement overrides it.
std::optional<std::string_view> own_number(const Outline& outline, const CellEdit& edit) {
    const std::vector<Index> wanted = fields_of(edit);
    const std::span<const Dimension> dimensions = dimensions_of(keyword_for(edit.table));
    for (auto statement = outline.statements().rbegin(); statement != outline.statements().rend();
         ++statement) {
        if (statement->keyword != keyword_for(edit.table)) continue;
        bool touches = true;
        bool is_exact = true;
        for (std::size_t i = 0; i < statement->fields.size() && touches; ++i) {
            const Index given =
                outline.preamble().resolve(dimensions[i], statement->fields[i]).value_or(any_index);
            touches = given == wanted[i] || given == any_index || wanted[i] == any_index;
            is_exact = is_exact && given == wanted[i];
        }
        if (!touches) continue;
        std::size_t place = 0;
        for (std::size_t i = statement->fields.size(); i < wanted.size(); ++i) {
            is_exact = is_exact && wanted[i] != any_index;
            place = place * outline.preamble().size(dimensions[i]) + wanted[i];
        }
        const std::string_view word = is_exact ? nth_word(statement->body, place) : std::string_view();
        return parse_value(word) ? std::optional(word) : std::nullopt;
    }
    return std::nullopt;
}

std::string entry_line(const Preamble& preamble, const CellEdit& edit) {
    const std::vector<Index> fields = fields_of(edit);
    const Keyword keyword = keyword_for(edit.table);
    std::string line(1, std::string_view("TOR")[static_cast<std::size_t>(keyword)]);
    for (std::size_t i = 0; i < fields.size(); ++i) {
        line += i == 0 ? ": " : " : ";
        line += fields[i] == any_index ? "*" : preamble.names(dimensions_of(keyword)[i]).name_of(fields[i]);
    }
    return line + ' ' + typed_number(edit.value);
}

void set_start(Outline& outline, const std::map<Index, double>& changes) {
    const Index state_count = outline.draft().states.size();
    const Statement* start = outline.start();
    if (start != nullptr && start->keyword == Keyword::Start && start->body_words == state_count &&
        state_count > 1 && parse_number(Words(start->body).next())) {
        for (const auto& [state, value] : changes)
            outline.replace(nth_word(start->body, state), typed_number(value));
        return;
    }
    std::vector<double> dense(state_count);
    for (Index state = 0; state < state_count; ++state)
        dense[state] = outline.draft().start[0].belief.view().at(state);
    for (const auto& [state, value] : changes) dense.at(state) = value;
    outline.write_start(SparseVector::from_dense(dense), state_count);
}

std::string with_setting(std::string_view text, Keyword keyword, std::string_view name,
                         const std::string& value) {
    Outline outline(text);
    if (const Statement* old = outline.last(keyword)) {
        outline.replace(old->body, value);
    } else {
        outline.replace(outline.statements().front().keyword_text.substr(0, 0),
                        fmt::format("{}: {}\n", name, value));
    }
    return outline.result();
}

}  // namespace

std::string with_cells(std::string_view text, const std::vector<CellEdit>& edits) {
    Outline outline(text);
    std::map<Index, double> start_changes;
    for (const CellEdit& edit : edits) {
        const PomdpParts& draft = outline.draft();
        const Index columns = (edit.table == Table::Emissions ? draft.observations : draft.states).size();
        if (edit.action >= draft.actions.size() || edit.row >= draft.states.size() ||
            edit.column >= columns) {
            throw EditError("The model no longer has that entry.");
        }
        if (edit.table == Table::Start) {
            start_changes[edit.column] = edit.value;
        } else if (const auto word = own_number(outline, edit)) {
            outline.replace_number(*word, edit.value);
        } else {
            outline.append_line(entry_line(outline.preamble(), edit));
        }
    }
    if (!start_changes.empty()) set_start(outline, start_changes);
    return outline.result();
}

std::string with_discount(std::string_view text, double discount) {
    return with_setting(text, Keyword::Discount, "discount", typed_number(discount));
}

std::string with_values(std::string_view text, ValueKind values) {
    return with_setting(text, Keyword::Values, "values", values == ValueKind::Cost ? "cost" : "reward");
}

std::string blank_model_text() {
    return "# A new model. Build it in the tables, or type here.\n\n"
           "discount: 0.95\nvalues: reward\nstates: state-1\nactions: action-1\nobservations: "
           "observation-1\n\n"
           "start: 1.0\n\nT: action-1 : state-1 : state-1 1\nO: action-1 : state-1 : observation-1 1\n";
}

}  // namespace boundscope::cassandra
