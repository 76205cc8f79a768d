#include "core/formats/cassandra/table_reader.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/formats/text/words.hpp"
#include "core/formats/validation.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::cassandra {
namespace {

using RuleKind = ProbabilityRules::Kind;

std::string entry_form(Keyword table) {
    if (table == Keyword::Transition) return "One entry is 'T: action : state : next-state probability'.";
    if (table == Keyword::Emission) return "One entry is 'O: action : next-state : observation probability'.";
    return "One entry is 'R: action : state : next-state : observation value', where '*' stands for all.";
}

}  // namespace

void TableReader::read(const Statement& statement) {
    if (!resolve_fields(statement)) return;
    ProbabilityRules& rules = statement.keyword == Keyword::Transition ? transitions : emissions;
    if (statement.keyword != Keyword::Reward && read_keyword_body(statement, rules)) return;
    if (!has_right_count(statement)) return;
    if (statement.keyword == Keyword::Reward) {
        read_rewards(statement);
    } else {
        read_probabilities(statement, rules);
    }
}

bool TableReader::resolve_fields(const Statement& statement) {
    const std::span<const Dimension> dimensions = dimensions_of(statement.keyword);
    const std::size_t count = statement.fields.size();
    if (count > dimensions.size() || count + 2 < dimensions.size()) {
        context_.error(offset_of(statement.keyword_text),
                       fmt::format("{} has too {} fields", in_quotes(statement.keyword_text),
                                   count > dimensions.size() ? "many" : "few"),
                       entry_form(statement.keyword));
        return false;
    }
    key_.fill(any_index);
    bool are_known = true;
    for (std::size_t i = 0; i < count; ++i) {
        const std::optional<Index> index = preamble_.resolve(dimensions[i], statement.fields[i]);
        are_known = are_known && index;
        key_.at(i) = index.value_or(0);
    }
    return are_known;
}

bool TableReader::read_keyword_body(const Statement& statement, ProbabilityRules& rules) {
    if (statement.body_words != 1 || statement.fields.size() == 3) return false;
    const Index columns = preamble_.size(dimensions_of(statement.keyword).back());
    ProbabilityRules::Rule rule{key_[0],       key_[1],       0, offset_of(statement.body),
                                1.0 / columns, RuleKind::Fill};
    if (preamble_.is_keyword(statement.body, "identity")) {
        rule.kind = RuleKind::Identity;
        if (columns != preamble_.size(Dimension::State)) {
            context_.error(rule.offset, "'identity' needs as many observations as there are states");
        }
    } else if (preamble_.is_keyword(statement.body, "reset")) {
        rule.kind = RuleKind::Reset;
        if (statement.keyword != Keyword::Transition)
            context_.error(rule.offset, "'reset' applies only to 'T'");
    } else if (!preamble_.is_keyword(statement.body, "uniform")) {
        constexpr std::array<std::string_view, 3> keywords{"uniform", "identity", "reset"};
        const std::string nearest = suggest_nearest(statement.body, keywords);
        if (nearest.empty()) return false;
        context_.error(rule.offset, fmt::format("expected numbers, but found {}", in_quotes(statement.body)),
                       nearest);
    }
    rules.add(rule);
    return true;
}

bool TableReader::has_right_count(const Statement& statement) const {
    std::size_t expected = 1;
    const std::span<const Dimension> open = dimensions_of(statement.keyword).subspan(statement.fields.size());
    for (const Dimension dimension : open) expected *= preamble_.size(dimension);
    if (statement.body_words == expected) return true;

    // A word that is no number says more than the count does.
    Words words(statement.body);
    const bool is_reward = statement.keyword == Keyword::Reward;
    const auto next = [&] { return is_reward ? words.next_value() : words.next(); };
    for (std::string_view word = next(); !word.empty(); word = next()) {
        if (parse_value(word)) continue;
        if (keyword_of(word) != Keyword::Unknown) {
            context_.error(offset_of(word), fmt::format("{} has no colon after it", in_quotes(word)));
        } else if (is_reward) {
            reward(word);
        } else {
            context_.finite_number(word, offset_of(word));
        }
        return false;
    }
    constexpr std::array<std::string_view, 3> shapes{"entry", "row", "matrix"};
    const std::string shape =
        open.size() < 2
            ? ""
            : fmt::format(" ({} of {})", counted(preamble_.size(open[0]), "row"), preamble_.size(open[1]));
    context_.error(
        offset_of(statement.keyword_text),
        fmt::format("this {} {} needs {}{}, but has {}", statement.keyword_text, shapes.at(open.size()),
                    counted(expected, "number"), shape, grouped_text(statement.body_words)),
        statement.body_words <= 1 ? entry_form(statement.keyword) : "");
    return false;
}

/// A probability that is not finite is reported with its row, where the action, state and sum are known.
std::optional<double> TableReader::probability(std::string_view word) const {
    const std::optional<double> number = parse_number(word);
    return number ? number : context_.finite_number(word, offset_of(word));
}

std::optional<double> TableReader::reward(std::string_view value) const {
    // Windows' C library prints an infinity as 1.#INF, which must not pass for a 1 and a comment.
    std::string_view rest = context_.text().substr(offset_of(value));
    const std::string_view comment = rest.substr(value.size());
    if (value.ends_with("1.") && (comment.starts_with("#IN") || comment.starts_with("#QNAN")))
        return context_.reward(take_word(rest), offset_of(value));
    const std::optional<double> number = parse_value(value);
    return number && std::isfinite(*number) ? number : context_.reward(closed_up(value), offset_of(value));
}

void TableReader::read_probabilities(const Statement& statement, ProbabilityRules& rules) {
    if (statement.fields.size() == 3) {
        const RuleKind kind = key_[2] == any_index ? RuleKind::Fill : RuleKind::Entry;
        const double value = probability(statement.body).value_or(0.0);
        rules.add({key_[0], key_[1], key_[2], offset_of(statement.keyword_text), value, kind});
        return;
    }
    const Index columns = preamble_.size(dimensions_of(statement.keyword).back());
    const bool is_matrix = statement.fields.size() == 1;
    Words words(statement.body);
    for (Index row = 0; row < statement.body_words / columns; ++row) {
        std::uint32_t offset = 0;
        for (Index column = 0; column < columns; ++column) {
            const std::string_view word = words.next();
            if (column == 0) offset = offset_of(word);
            context_.poll(0.5 * offset / static_cast<double>(context_.text().size()));
            const std::optional<double> value = probability(word);
            if (!value) return;
            if (*value != 0.0) rules.listed().push_back(column, *value);
        }
        const auto listed_row = static_cast<Index>(rules.listed().row_count());
        rules.listed().end_row();
        rules.add({key_[0], is_matrix ? row : key_[1], listed_row, offset, 0.0, RuleKind::Listed});
    }
    if (is_matrix) review_layout(statement, rules.listed());
}

/// Line breaks carry no meaning, so a matrix that was written the other way round may pass every check. Where
/// it is not square, its lines give it away.
void TableReader::review_layout(const Statement& matrix, const SparseRows& listed) const {
    const Index rows = preamble_.size(Dimension::State);
    const std::size_t columns = matrix.body_words / rows;
    if (rows == columns || rows == 1 || columns == 1) return;
    std::string_view text = matrix.body;
    for (std::string_view line = take_line(text); !line.empty(); line = take_line(text)) {
        if (split_words(line).size() != rows) return;
    }
    TransposeCheck check(rows, columns);
    for (Index row = 0; row < rows; ++row) check.add_row(row, listed[listed.row_count() - rows + row]);
    if (!check.holds()) return;
    context_.warning(
        offset_of(matrix.keyword_text),
        fmt::format("this matrix looks transposed: it has {} lines of {}, but is read as {} rows of {}",
                    columns, rows, rows, columns),
        "Give each state a line, with a number for each observation.", DiagnosticKind::Probabilities);
}

void TableReader::read_rewards(const Statement& statement) {
    const Index observations = preamble_.size(Dimension::Observation);
    Words words(statement.body);
    for (std::size_t i = 0; i < statement.body_words; ++i) {
        if (statement.fields.size() < 4) key_[3] = static_cast<Index>(i % observations);
        if (statement.fields.size() < 3) key_[2] = static_cast<Index>(i / observations);
        const std::optional<double> value = reward(words.next_value());
        if (!value) return;
        rewards.add(key_, *value);
    }
}

}  // namespace boundscope::cassandra
