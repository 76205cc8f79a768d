#include "core/formats/cassandra/preamble.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/formats/limits.hpp"
#include "core/formats/text/words.hpp"
#include "core/formats/validation.hpp"
#include "core/model/objective.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::cassandra {
namespace {

std::size_t limit_of(Dimension dimension) {
    constexpr std::array<std::size_t, 3> most{limits::states, limits::actions, limits::observations};
    return most.at(static_cast<std::size_t>(dimension));
}

/// Empty for a word that is like no keyword, of this dialect or of another.
std::string advice_on_keyword(std::string_view word) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 4> dialects{{
        {"goals", "Make the goal states absorbing with 'T:' lines."},
        {"costs", "Fold the actions' costs into the 'R:' lines."},
        {"init_state", "Write 'start:' instead."},
        {"OO", "Observations here depend on the action and the next state: use 'O:'."},
    }};
    for (const auto& [keyword, advice] : dialects) {
        if (!equal_ignoring_case(word, keyword)) continue;
        return fmt::format("It belongs to another dialect, and ignoring it would change the model. {}",
                           advice);
    }
    constexpr std::array<std::string_view, 10> keywords{
        "discount", "horizon", "values", "states", "actions", "observations", "start", "T", "O", "R"};
    return suggest_nearest(word, keywords);
}

}  // namespace

bool resembles_keyword(std::string_view word) {
    return !advice_on_keyword(word).empty();
}

std::string_view noun_of(Dimension dimension) {
    constexpr std::array<std::string_view, 3> nouns{"state", "action", "observation"};
    return nouns.at(static_cast<std::size_t>(dimension));
}

std::span<const Dimension> dimensions_of(Keyword table) {
    using enum Dimension;
    static constexpr std::array emission{Action, State, Observation};
    static constexpr std::array reward{Action, State, State, Observation};
    if (table == Keyword::Emission) return emission;
    return std::span(reward).first(table == Keyword::Reward ? 4 : 3);
}

void Preamble::read(const Statement& statement) {
    if (statement.is_declaration()) {
        declare(
            static_cast<Dimension>(static_cast<int>(statement.keyword) - static_cast<int>(Keyword::States)),
            statement);
    } else if (statement.keyword == Keyword::Discount) {
        const auto word = only_word(statement, discount_.has_value());
        if (word) discount_ = read_discount(context_, *word, discount_offset_ = context_.offset_of(*word));
    } else if (statement.keyword == Keyword::Values) {
        if (const auto word = only_word(statement, values_.has_value())) read_values(*word);
    } else if (statement.keyword == Keyword::Horizon) {
        if (const auto word = only_word(statement, horizon_.has_value())) read_horizon(*word);
    } else if (statement.is_start()) {
        if (start_)
            context_.warning(context_.offset_of(statement.keyword_text), "this replaces an earlier start");
        start_ = statement;
    } else {
        refuse(statement);
    }
}

void Preamble::refuse(const Statement& statement) const {
    const std::size_t offset = context_.offset_of(statement.keyword_text);
    if (statement.keyword == Keyword::Unknown) {
        context_.error(offset, fmt::format("unknown keyword {}", in_quotes(statement.keyword_text)),
                       resembles_keyword(statement.keyword_text)
                           ? advice_on_keyword(statement.keyword_text)
                           : "The keywords are discount, horizon, values, states, actions, observations, "
                             "start, T, O and R.");
        return;
    }
    const std::string_view word = Words(statement.body).next();
    context_.error(
        offset,
        fmt::format("expected a keyword and a colon, such as 'states:', but found {}", in_quotes(word)),
        keyword_of(word) == Keyword::Unknown ? "A comment begins with '#'." : "Put a colon after it.");
}

std::optional<std::string_view> Preamble::only_word(const Statement& statement, bool is_repeated) const {
    const std::size_t offset = context_.offset_of(statement.keyword_text);
    const std::string keyword = in_quotes(statement.keyword_text);
    if (is_repeated) context_.warning(offset, fmt::format("this replaces an earlier {}", keyword));
    if (statement.body_words == 1) return statement.body;
    if (statement.body_words == 0) {
        context_.error(offset, fmt::format("{} has no value", keyword));
        return std::nullopt;
    }
    Words words(statement.body);
    words.next();
    const std::string_view extra = words.next();
    context_.error(context_.offset_of(extra),
                   fmt::format("{} takes one value, but {} follows it", keyword, in_quotes(extra)),
                   keyword_of(extra) == Keyword::Unknown ? "A comment begins with '#'."
                                                         : "Put a colon after that keyword.");
    return std::nullopt;
}

void Preamble::read_horizon(std::string_view word) {
    // R's pomdp writes "Inf" for none.
    const std::optional<double> number = parse_number(word);
    const bool is_whole =
        number && *number >= 1.0 && *number <= Objective::most_steps && *number == std::floor(*number);
    horizon_ = is_whole ? std::optional(static_cast<Index>(*number)) : std::nullopt;
    if (is_whole || equal_ignoring_case(word, "inf")) return;
    context_.error(context_.offset_of(word),
                   fmt::format("the horizon is {}, but must be a whole number from 1 to {}", in_quotes(word),
                               grouped_text(Objective::most_steps)),
                   "Leave the line out for an infinite horizon.", DiagnosticKind::Number);
}

void Preamble::read_values(std::string_view word) {
    constexpr std::array<std::string_view, 4> spellings{"reward", "cost", "rewards", "costs"};
    for (std::size_t i = 0; i < spellings.size(); ++i) {
        if (!equal_ignoring_case(word, spellings.at(i))) continue;
        values_ = i % 2 == 0 ? ValueKind::Reward : ValueKind::Cost;
        return;
    }
    context_.error(context_.offset_of(word),
                   fmt::format("'values' must be 'reward' or 'cost', not {}", in_quotes(word)),
                   suggest_nearest(word, spellings));
}

void Preamble::declare(Dimension dimension, const Statement& statement) {
    const auto place = static_cast<std::size_t>(dimension);
    const std::size_t offset = context_.offset_of(statement.keyword_text);
    const std::string_view noun = noun_of(dimension);
    if (std::exchange(is_declared_.at(place), true)) {
        context_.error(offset, fmt::format("the {}s are declared a second time", noun));
        return;
    }
    if (dimension == Dimension::State) states_offset_ = offset;
    const bool is_count = statement.body_words == 1 && parse_number(statement.body) &&
                          statement.body.find_first_of("0123456789") != std::string_view::npos;
    const std::uint64_t count = is_count ? parse_count(statement.body).value_or(0) : statement.body_words;
    if (count == 0) {
        context_.error(offset, fmt::format("'{}s' needs a whole number above 0, or a list of names", noun));
    } else if (count > limit_of(dimension)) {
        context_.fatal(offset,
                       fmt::format("{} are too many; the limit is {}", counted(count, noun),
                                   grouped_text(limit_of(dimension))),
                       {}, DiagnosticKind::TooLarge);
    } else {
        names_.at(place) =
            is_count ? NameTable(static_cast<Index>(count)) : listed_names(dimension, statement);
    }
}

NameTable Preamble::listed_names(Dimension dimension, const Statement& statement) const {
    const std::string_view noun = noun_of(dimension);
    const std::vector<std::string_view> words = Words(statement.body).rest();
    NameTable names;
    bool has_number = false;
    bool has_name = false;
    for (const std::string_view word : words) {
        context_.poll(0.0);
        const std::size_t offset = context_.offset_of(word);
        (parse_count(word) ? has_number : has_name) = true;
        if (word == "*" || word == ":" || word.ends_with(',') || word.ends_with(';')) {
            context_.error(offset, fmt::format("{} cannot be a name", in_quotes(word)),
                           "Separate names with spaces only.");
        } else if (word == "//" || word == "%") {
            context_.error(offset, fmt::format("{} cannot be a name", in_quotes(word)),
                           "A comment begins with '#'.");
        } else if (!names.add(word)) {
            context_.error(offset, fmt::format("the {} {} is declared twice", noun, in_quotes(word)));
        } else {
            review_name(context_, word, words.size() == 1, offset);
        }
    }
    const std::size_t offset = context_.offset_of(statement.body);
    if (has_number && has_name && names.has_misleading_numbers()) {
        context_.error(offset, fmt::format("the {}s mix numbers and names", noun),
                       "Give either a count or a list of names. A comment begins with '#'.");
    } else if (names.has_misleading_numbers()) {
        context_.warning(
            offset, fmt::format("these numbers are read as the {}s' names, not as their positions", noun));
    }
    return names;
}

void Preamble::require_declarations(std::size_t offset) {
    bool is_complete = true;
    for (const Dimension dimension : {Dimension::State, Dimension::Action, Dimension::Observation}) {
        is_complete = is_complete && size(dimension) > 0;
        if (is_declared_.at(static_cast<std::size_t>(dimension))) continue;
        context_.error(offset, fmt::format("the {}s are not declared", noun_of(dimension)),
                       fmt::format("Add '{}s:' with a count or a list of names, ahead of the tables.",
                                   noun_of(dimension)));
    }
    if (!is_complete) throw ReadingEnded();
    const double rows = static_cast<double>(size(Dimension::State)) * size(Dimension::Action);
    context_.require_room(states_offset_, "tables", rows, 2 * rows);
}

std::optional<Index> Preamble::resolve(Dimension dimension, std::string_view word) const {
    if (word == "*") return any_index;
    const std::optional<Index> index = names(dimension).find(word);
    if (!index) {
        context_.error(context_.offset_of(word),
                       fmt::format("unknown {} {}", noun_of(dimension), in_quotes(word)),
                       advice_on_name(dimension, word), DiagnosticKind::UnknownName);
    }
    return index;
}

std::string Preamble::advice_on_name(Dimension dimension, std::string_view word) const {
    for (const Dimension other : {Dimension::State, Dimension::Action, Dimension::Observation}) {
        if (names(other).has_label(word) && !parse_count(word))
            return fmt::format("It is one of the {}s. Are the fields transposed?", noun_of(other));
    }
    return names(dimension).advice_on(word);
}

void Preamble::separate_values(Statement& table) const {
    const std::span<const Dimension> dimensions = dimensions_of(table.keyword);
    if (table.fields.empty() || table.fields.size() > dimensions.size()) return;
    std::string_view& field = table.fields.back();
    // A '-' may be part of a name, but not of an index.
    const bool is_index = field[0] >= '0' && field[0] <= '9';
    const auto is_sign_there = [is_index](char c) { return c == '+' || (c == '-' && is_index); };
    const auto cut =
        field[0] == '*'
            ? 1
            : static_cast<std::size_t>(std::ranges::find_if(field, is_sign_there) - field.begin());
    const NameTable& known = names(dimensions[table.fields.size() - 1]);
    if (cut < field.size() && !known.find(field) && (field[0] == '*' || known.find(field.substr(0, cut)))) {
        table.take_into_body(field.substr(cut));
        field = field.substr(0, cut);
    }
    if (table.keyword != Keyword::Reward) return;
    table.body_words = 0;
    for (Words words(table.body); !words.next_value().empty();) ++table.body_words;
}

bool Preamble::is_keyword(std::string_view word, std::string_view keyword) const {
    return word == keyword ||
           (equal_ignoring_case(word, keyword) &&
            std::ranges::none_of(names_, [&](const NameTable& table) { return table.has_label(word); }));
}

std::size_t Preamble::start_offset() const {
    return start_ ? context_.offset_of(start_->keyword_text) : states_offset_;
}

bool Preamble::is_start_vector(const std::vector<std::string_view>& words) const {
    const NameTable& states = names(Dimension::State);
    const auto is_name = [&](std::string_view word) { return states.has_label(word) && !parse_number(word); };
    if (words.size() == 1 && (words[0] == "*" || states.find(words[0]))) return false;
    if (words.size() == 1 && states.size() > 1 && parse_count(words[0])) return false;
    if (std::ranges::any_of(words, is_name)) return false;
    return words.empty() || words[0].find_first_of("0123456789.+-") == 0;
}

SparseVector Preamble::start() const {
    const Index state_count = size(Dimension::State);
    if (!start_) return uniform_belief(state_count);
    const std::vector<std::string_view> words = Words(start_->body).rest();
    if (start_->keyword != Keyword::Start) return start_over(words, start_->keyword == Keyword::StartExclude);
    if (words.size() == 1 && is_keyword(words[0], "uniform")) {
        if (names(Dimension::State).has_label(words[0])) {
            context_.error(start_offset(), "'uniform' is also a state, so this start is unclear",
                           "Use 'start include:'.");
        }
        return uniform_belief(state_count);
    }
    if (!is_start_vector(words)) return start_over(words, false);

    std::vector<double> dense;
    for (const std::string_view word : words) {
        const std::optional<double> probability = context_.finite_number(word, context_.offset_of(word));
        if (!probability) return {};
        dense.push_back(*probability);
    }
    if (dense.size() != state_count) {
        context_.error(start_offset(),
                       fmt::format("the start has {}, but the model has {}", counted(dense.size(), "number"),
                                   counted(state_count, "state")),
                       "Give one probability per state, or list states after 'start include:'.");
    }
    return SparseVector::from_dense(dense);
}

SparseVector Preamble::start_over(const std::vector<std::string_view>& words, bool is_excluded) const {
    std::vector<double> dense(size(Dimension::State), is_excluded ? 1.0 : 0.0);
    bool has_wildcard = false;
    for (const std::string_view word : words) {
        const std::optional<Index> state = resolve(Dimension::State, word);
        has_wildcard = has_wildcard || state == any_index;
        if (state && state != any_index) dense[*state] = is_excluded ? 0.0 : 1.0;
    }
    if (has_wildcard) std::ranges::fill(dense, is_excluded ? 0.0 : 1.0);
    SparseVector start = SparseVector::from_dense(dense);
    for (double& probability : start.values) probability /= static_cast<double>(start.size());
    return start;
}

}  // namespace boundscope::cassandra
