#include "core/formats/cassandra/reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/formats/cassandra/annotations.hpp"
#include "core/formats/cassandra/table_reader.hpp"
#include "core/formats/text/words.hpp"
#include "core/formats/validation.hpp"

namespace boundscope::cassandra {
namespace {

class ModelReader {
public:
    explicit ModelReader(ReadContext& context)
        : context_(context), preamble_(context), tables_(context, preamble_) {}

    ModelPtr read() {
        read_statements();
        start_ = preamble_.start();
        context_.end_if_errors();

        PomdpParts parts = declared_parts();
        const std::size_t transition_count =
            tables_.transitions.measure(context_, shape(parts, true), "transitions");
        const std::size_t emission_count =
            tables_.emissions.measure(context_, shape(parts, false), "observations");
        if (context_.control().keep_draft)
            context_.keep_draft(std::make_shared<const PomdpParts>(draft_from(parts)));

        RowChecker checker(context_);
        const bool has_start = checker.normalise(start_, preamble_.start_offset(),
                                                 [] { return std::string("the start probabilities"); });
        checker.finish();
        if (!has_start) start_ = SparseVector::unit(0);  // or every `reset` would repeat the error
        parts.transitions = checked_rows(parts, true, transition_count);
        parts.emissions = checked_rows(parts, false, emission_count);
        context_.end_if_errors();

        parts.rewards = rewards_of(parts);
        if (!std::ranges::all_of(parts.rewards, [](double reward) { return std::isfinite(reward); })) {
            context_.fatal(preamble_.states_offset(), "the rewards are too large to add up",
                           "Scale them down.");
        }
        read_annotations(context_, parts);
        parts.start = split_start(start_, parts.states.size(), parts.visible_count);
        auto model = std::make_shared<const Pomdp>(std::move(parts));
        if (!preamble_.values()) {
            context_.warning(preamble_.states_offset(),
                             "there is no 'values' line, so the R values are maximised",
                             "Add 'values: reward' or 'values: cost'.");
        }
        review_model(context_, *model, preamble_.states_offset(), preamble_.discount_offset());
        return model;
    }

private:
    void read_statements() {
        StatementReader reader(context_.text());
        Statement statement;
        bool is_empty = true;
        bool has_tables = false;
        while (reader.read(statement)) {
            const std::size_t offset = context_.offset_of(statement.keyword_text);
            context_.poll(0.5 * static_cast<double>(offset) / static_cast<double>(context_.text().size()));
            is_empty = false;
            if (statement.is_declaration()) {
                declare(statement, reader);
                continue;
            }
            if (!statement.is_table()) {
                preamble_.read(statement);
                continue;
            }
            if (!std::exchange(has_tables, true)) preamble_.require_declarations(offset);
            preamble_.separate_values(statement);
            tables_.read(statement);
        }
        if (is_empty) context_.fatal(0, "the file is empty, or has only comments");
        if (!has_tables) preamble_.require_declarations(context_.offset_of(statement.keyword_text));
    }

    /// In "states: pump:sound", the list ends early, and "pump:" seems to begin a statement.
    void declare(const Statement& list, StatementReader rest) {
        // Where that has left the list empty, the colon is the error to report.
        if (list.body_words > 0) preamble_.read(list);
        if (Statement next; rest.read(next) && is_rest_of_list(next, list)) {
            context_.fatal(context_.offset_of(next.keyword_text),
                           fmt::format("{} cannot be a name, since a name cannot hold a colon",
                                       in_quotes(first_word_of(next))),
                           "Write '_' or '-' in its place.");
        }
        if (list.body_words == 0) preamble_.read(list);
    }

    static std::string_view first_word_of(const Statement& statement) {
        std::string_view text = statement.whole();
        return take_word(text);
    }

    bool is_rest_of_list(const Statement& next, const Statement& list) const {
        if (next.fields.empty()) return false;
        const std::string_view word = first_word_of(next);
        const bool has_inner_colon = word.substr(0, word.size() - 1).find(':') != std::string_view::npos;
        const std::string_view gap(list.body.data() + list.body.size(), next.keyword_text.data());
        const bool goes_on = list.body_words == 0 || gap.find('\n') == std::string_view::npos;
        if (next.is_table()) {  // as in "o:left"
            return goes_on && has_inner_colon && !next.fields[0].starts_with('*') &&
                   !preamble_.names(Dimension::Action).find(next.fields[0]);
        }
        return resembles_keyword(next.keyword_text) ? goes_on && has_inner_colon : goes_on || has_inner_colon;
    }

    /// For each action.
    std::vector<bool> transposed_matrices(const ProbabilityRules& rules,
                                          const ProbabilityRules::Shape& shape) const {
        std::vector<bool> verdicts;
        std::optional<TransposeCheck> check;
        rules.resolve(context_, shape, 0.75,
                      [&](Index, Index row, SparseVector& entries, std::optional<std::size_t>) {
                          if (row == 0) check.emplace(shape.rows, shape.columns);
                          check->add_row(row, entries);
                          if (row + 1 == shape.rows) verdicts.push_back(check->holds());
                      });
        return verdicts;
    }

    PomdpParts declared_parts() const {
        PomdpParts parts;
        parts.states = preamble_.names(Dimension::State).names();
        parts.actions = preamble_.names(Dimension::Action).names();
        parts.observations = preamble_.names(Dimension::Observation).names();
        parts.discount = preamble_.discount();
        parts.horizon = preamble_.horizon();
        parts.values = preamble_.values().value_or(ValueKind::Reward);
        return parts;
    }

    ProbabilityRules::Shape shape(const PomdpParts& parts, bool is_transition) const {
        return {parts.actions.size(), parts.states.size(),
                (is_transition ? parts.states : parts.observations).size(), start_};
    }

    PomdpParts draft_from(PomdpParts parts) const {
        const auto keep_in = [](SparseRows& rows) {
            return [&rows](Index, Index, SparseVector& entries, std::optional<std::size_t>) {
                rows.append_row(entries);
            };
        };
        tables_.transitions.resolve(context_, shape(parts, true), 0.5, keep_in(parts.transitions));
        tables_.emissions.resolve(context_, shape(parts, false), 0.5, keep_in(parts.emissions));
        parts.rewards = rewards_of(parts);
        parts.start = {{1.0, start_}};
        return parts;
    }

    SparseRows checked_rows(const PomdpParts& parts, bool is_transition, std::size_t entry_count) const {
        const ProbabilityRules& rules = is_transition ? tables_.transitions : tables_.emissions;
        const std::string_view table = is_transition ? "transition" : "observation";
        SparseRows rows;
        if (!rules.last_offset()) {
            context_.error(preamble_.states_offset(),
                           fmt::format("there are no {} probabilities, so every row sums to 0", table),
                           is_transition ? "Add 'T:' lines." : "Add 'O:' lines.");
            return rows;
        }
        rows.reserve(std::size_t{parts.actions.size()} * parts.states.size(), entry_count);
        std::vector<bool> transposed;
        RowChecker checker(context_, [&]() -> bool {
            if (transposed.empty()) transposed = transposed_matrices(rules, shape(parts, is_transition));
            return transposed[rows.row_count() / parts.states.size()];
        });
        // A row that no line defines is reported where the row before it was.
        std::size_t place = *rules.last_offset();
        rules.resolve(
            context_, shape(parts, is_transition), is_transition ? 0.5 : 0.75,
            [&](Index action, Index state, SparseVector& entries, std::optional<std::size_t> offset) {
                place = offset.value_or(place);
                checker.normalise(entries, place, [&] {
                    return fmt::format("the {} probabilities of action {} {} state {}", table,
                                       in_quotes(parts.actions[action]),
                                       is_transition ? "from" : "on reaching",
                                       in_quotes(parts.states[state]));
                });
                rows.append_row(entries);
            });
        checker.finish();
        return rows;
    }

    std::vector<double> rewards_of(const PomdpParts& parts) const {
        std::vector<double> rewards = tables_.rewards.expectations(context_, parts);
        if (parts.values == ValueKind::Cost)
            std::ranges::for_each(rewards, [](double& value) { value = 0.0 - value; });
        return rewards;
    }

    ReadContext& context_;
    Preamble preamble_;
    TableReader tables_;
    SparseVector start_;
};

}  // namespace

ModelPtr read(ReadContext& context) {
    return ModelReader(context).read();
}

}  // namespace boundscope::cassandra
