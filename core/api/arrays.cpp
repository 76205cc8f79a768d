#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_set>

#include "core/api/internals.hpp"
#include "core/formats/limits.hpp"
#include "core/formats/text/words.hpp"
#include "core/formats/validation.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::api {
namespace {

using Matrix = Arrays::Matrix;
using Question = Arrays::Goal::Question;

/// One fault in a formula spoils every row, and a few of them show it.
constexpr std::size_t most_errors_shown = 5;

void require_well_formed(const Matrix& matrix, std::string_view name) {
    const std::vector<std::size_t>& offsets = matrix.offsets;
    if (offsets.empty() || offsets.size() - 1 != matrix.rows || offsets.front() != 0 ||
        !std::ranges::is_sorted(offsets) || offsets.back() != matrix.values.size() ||
        matrix.indices.size() != matrix.values.size()) {
        throw Error(
            fmt::format("{} needs an index for each value, and an offset for each row and one more, "
                        "which ascend from 0 to the number of values",
                        name));
    }
    const auto outside =
        std::ranges::find_if(matrix.indices, [&](std::size_t i) { return i >= matrix.columns; });
    if (outside == matrix.indices.end()) return;
    const auto after =
        std::ranges::upper_bound(offsets, static_cast<std::size_t>(outside - matrix.indices.begin()));
    throw Error(fmt::format("{}[{}] has an entry in column {}, but there are {}", name,
                            after - offsets.begin() - 1, *outside, counted(matrix.columns, "column")));
}

void require_shape(const Matrix& matrix, std::string_view name, std::size_t rows, std::size_t columns,
                   std::string_view axes) {
    if (matrix.rows == rows && matrix.columns == columns) return require_well_formed(matrix, name);
    throw Error(fmt::format("{} has the shape ({}, {}), but ({}, {}) was expected: {}. {}", name, matrix.rows,
                            matrix.columns, rows, columns, axes,
                            matrix.rows == columns && matrix.columns == rows ? "Its transpose would fit."
                                                                             : "No transpose would fit."));
}

Names checked_names(const std::vector<std::string>& names, std::size_t count, std::size_t most,
                    std::string_view noun) {
    if (count == 0 || count > most)
        throw Error(fmt::format("a model needs from 1 to {} {}s, not {}", grouped_text(most), noun, count));
    if (names.empty()) return Names(static_cast<Index>(count));
    if (names.size() != count)
        throw Error(fmt::format("{} for {}", counted(names.size(), fmt::format("{} name", noun)),
                                counted(count, noun)));
    std::unordered_set<std::string_view> seen;
    for (const std::string& name : names) {
        if (name.empty()) throw Error(fmt::format("the name of {} {} is empty", noun, seen.size()));
        if (!seen.insert(name).second)
            throw Error(fmt::format("two {}s are named {}", noun, in_quotes(name)));
    }
    return Names(names);
}

/// In ascending order, with repeated entries added up, and without zeros.
void read_row(const Matrix& matrix, std::size_t row, SparseVector& out) {
    out.clear();
    const auto take = [&out](std::size_t column, double value) {
        if (value != 0.0) out.push_back(static_cast<Index>(column), value);
    };
    const std::size_t begin = matrix.offsets[row];
    const std::span columns = std::span(matrix.indices).subspan(begin, matrix.offsets[row + 1] - begin);
    if (std::ranges::adjacent_find(columns, std::greater_equal()) == columns.end()) {
        for (std::size_t i = 0; i < columns.size(); ++i) take(columns[i], matrix.values[begin + i]);
        return;
    }
    std::map<std::size_t, double> sums;
    for (std::size_t i = 0; i < columns.size(); ++i) sums[columns[i]] += matrix.values[begin + i];
    for (const auto& [column, sum] : sums) take(column, sum);
}

bool looks_transposed(const Matrix& matrix) {
    if (matrix.rows != matrix.columns) return false;
    TransposeCheck check(matrix.rows, matrix.columns);
    SparseVector entries;
    for (std::size_t row = 0; row < matrix.rows; ++row) {
        read_row(matrix, row, entries);
        check.add_row(row, entries);
    }
    return check.holds();
}

/// Holds arrays to the rules that the readers of files have.
class ArraysReader {
public:
    explicit ArraysReader(const Arrays& arrays) : arrays_(arrays), context_({}, {}) {}

    /// Null after faults in the numbers, which `diagnostics` then has. Those of the shapes are thrown.
    ModelPtr read() {
        read_sizes();
        try {
            parts_.transitions = distributions(arrays_.transitions, "transitions", "from");
            parts_.emissions = distributions(arrays_.observations, "observations", "on entering");
            read_rewards();
            read_start();
            context_.end_if_errors();
        } catch (const ReadingEnded&) {
            return nullptr;
        }
        read_question();
        return std::make_shared<const Pomdp>(std::move(parts_));
    }

    std::vector<Diagnostic> diagnostics() const { return context_.diagnostics(); }

private:
    void read_sizes() {
        const std::size_t actions = arrays_.transitions.size();
        parts_.actions = checked_names(arrays_.action_names, actions, limits::actions, "action");
        if (arrays_.observations.size() != actions) {
            throw Error(fmt::format("there are transitions for {}, but observations for {}",
                                    counted(actions, "action"), arrays_.observations.size()));
        }
        const std::size_t states = arrays_.transitions[0].rows;
        const Matrix& first = arrays_.observations[0];
        const std::size_t observations =
            first.rows != states && first.columns == states ? first.rows : first.columns;
        for (std::size_t action = 0; action < actions; ++action) {
            require_shape(arrays_.transitions[action], fmt::format("transitions[{}]", action), states, states,
                          "states by next states");
            require_shape(arrays_.observations[action], fmt::format("observations[{}]", action), states,
                          observations, "next states by observations");
        }
        require_shape(arrays_.rewards, "rewards", states, actions, "states by actions");
        parts_.states = checked_names(arrays_.state_names, states, limits::states, "state");
        parts_.observations =
            checked_names(arrays_.observation_names, observations, limits::observations, "observation");
    }

    SparseRows distributions(const std::vector<Matrix>& matrices, std::string_view table,
                             std::string_view relation) {
        std::size_t entries = 0;
        for (const Matrix& matrix : matrices) entries += matrix.values.size();
        const std::size_t row_count = matrices.size() * parts_.states.size();
        context_.require_room(0, table, static_cast<double>(entries), static_cast<double>(row_count));
        SparseRows rows;
        rows.reserve(row_count, entries);
        Index action = 0;
        RowChecker checker(context_, [&] { return looks_transposed(matrices[action]); });
        SparseVector row;
        for (; action < matrices.size(); ++action) {
            for (Index state = 0; state < parts_.states.size(); ++state) {
                read_row(matrices[action], state, row);
                checker.normalise(row, 0, [&] {
                    return fmt::format("{0}[{1}][{2}]: the {0} of action {3} {4} state {5}", table, action,
                                       state, in_quotes(parts_.actions[action]), relation,
                                       in_quotes(parts_.states[state]));
                });
                rows.append_row(row);
            }
        }
        checker.finish();
        return rows;
    }

    void read_rewards() {
        parts_.values = arrays_.has_costs ? ValueKind::Cost : ValueKind::Reward;
        parts_.rewards.assign(std::size_t{parts_.states.size()} * parts_.actions.size(), 0.0);
        SparseVector row;
        for (Index state = 0; state < parts_.states.size(); ++state) {
            read_row(arrays_.rewards, state, row);
            for (std::size_t i = 0; i < row.size(); ++i) {
                if (const auto fault = fault_of_reward(row.values[i])) {
                    context_.error(0, fmt::format("rewards[{}][{}]: action {} in state {} has {}, {}", state,
                                                  row.indices[i], in_quotes(parts_.actions[row.indices[i]]),
                                                  in_quotes(parts_.states[state]), row.values[i], *fault));
                }
                parts_.rewards[std::size_t{state} * parts_.actions.size() + row.indices[i]] =
                    arrays_.has_costs ? -row.values[i] : row.values[i];
            }
        }
    }

    std::optional<std::string_view> fault_of_reward(double value) const {
        if (!std::isfinite(value))
            return "which is not a finite number. To forbid an action, give it a large finite penalty.";
        if (value < 0.0 && (asks(Question::LeastCost) || asks(Question::MostReward)))
            return "but this goal allows nothing below 0";
        return std::nullopt;
    }

    void read_start() {
        const Index states = parts_.states.size();
        const auto require_one_each = [&](std::size_t count, std::string_view name) {
            if (count != 0 && count != states)
                throw Error(fmt::format("{} has {}, but there are {}", name, counted(count, "number"),
                                        counted(states, "state")));
        };
        require_one_each(arrays_.start.size(), "start");
        require_one_each(arrays_.start_observations.size(), "start_observations");
        Belief start = arrays_.start.empty() ? uniform_belief(states) : Belief();
        for (Index state = 0; state < arrays_.start.size(); ++state) {
            if (arrays_.start[state] != 0.0) start.push_back(state, arrays_.start[state]);
        }
        RowChecker checker(context_);
        checker.normalise(start, 0, [] { return std::string("start: the probabilities"); });
        checker.finish();

        std::map<std::size_t, Belief> by_observation;
        for (std::size_t i = 0; i < start.size(); ++i) {
            const std::size_t seen =
                arrays_.start_observations.empty() ? 0 : arrays_.start_observations[start.indices[i]];
            by_observation[seen].push_back(start.indices[i], start.values[i]);
        }
        for (auto& [seen, belief] : by_observation) {
            const double weight = by_observation.size() == 1 ? 1.0 : belief.view().sum();
            for (double& probability : belief.values) probability /= weight;
            parts_.start.push_back({weight, std::move(belief)});
        }
    }

    bool asks(Question question) const { return arrays_.goal && arrays_.goal->question == question; }

    void read_question() {
        if (arrays_.discount) parts_.discount = checked_discount(*arrays_.discount);
        if (arrays_.horizon) parts_.horizon = checked_horizon(*arrays_.horizon);
        if (!arrays_.goal) return;
        if (parts_.discount.value_or(1.0) != 1.0 || parts_.horizon)
            throw Error("a goal has no discount and no horizon; leave out one or the other");
        Goal goal{static_cast<GoalKind>(arrays_.goal->question),
                  checked_states(arrays_.goal->reach, parts_.states)};
        std::ranges::set_difference(checked_states(arrays_.goal->avoid, parts_.states), goal.reach,
                                    std::back_inserter(goal.avoid));
        if (!goal.is_probability() && !goal.avoid.empty())
            throw Error("only a probability has states to avoid");
        if (asks(Question::LeastCost) && !arrays_.has_costs)
            throw Error("the least cost needs a model of costs");
        if (asks(Question::MostReward) && arrays_.has_costs)
            throw Error("the most reward needs a model of rewards");
        parts_.goal = std::move(goal);
    }

    const Arrays& arrays_;
    ReadContext context_;
    PomdpParts parts_;
};

std::vector<Matrix> matrices_of(const SparseRows& rows, const Pomdp& model, std::size_t columns) {
    std::vector<Matrix> matrices(model.action_count(), {.rows = model.state_count(), .columns = columns});
    for (std::size_t row = 0; row < rows.row_count(); ++row) {
        Matrix& matrix = matrices[row / model.state_count()];
        const SparseView entries = rows[row];
        matrix.indices.insert(matrix.indices.end(), entries.indices.begin(), entries.indices.end());
        matrix.values.insert(matrix.values.end(), entries.values.begin(), entries.values.end());
        matrix.offsets.push_back(matrix.values.size());
    }
    return matrices;
}

std::vector<std::size_t> start_observations_of(const Pomdp& model) {
    if (model.start().size() == 1) return {};
    std::vector<std::size_t> seen(model.state_count(), 0);
    for (std::size_t i = 0; i < model.start().size(); ++i) {
        for (const Index state : model.start()[i].belief.indices) seen[state] = i;
    }
    return seen;
}

}  // namespace

Matrix Matrix::from_dense(std::size_t rows, std::size_t columns, std::span<const double> by_rows) {
    if (columns == 0 ? !by_rows.empty() : by_rows.size() % columns != 0 || by_rows.size() / columns != rows)
        throw Error(fmt::format("a matrix of {} by {} cannot be made of {}", rows, columns,
                                counted(by_rows.size(), "number")));
    Matrix matrix{.rows = rows, .columns = columns};
    for (std::size_t row = 0; row < rows; ++row) {
        for (std::size_t column = 0; column < columns; ++column) {
            if (by_rows[row * columns + column] == 0.0) continue;
            matrix.indices.push_back(column);
            matrix.values.push_back(by_rows[row * columns + column]);
        }
        matrix.offsets.push_back(matrix.values.size());
    }
    return matrix;
}

Matrix Matrix::from_rows(const std::vector<std::vector<double>>& rows) {
    const std::size_t columns = rows.empty() ? 0 : rows[0].size();
    std::vector<double> all;
    for (std::size_t row = 0; row < rows.size(); ++row) {
        if (rows[row].size() != columns)
            throw Error(fmt::format("row {} has {}, but row 0 has {}", row,
                                    counted(rows[row].size(), "number"), columns));
        all.insert(all.end(), rows[row].begin(), rows[row].end());
    }
    return from_dense(rows.size(), columns, all);
}

Matrix Matrix::from_entries(std::size_t rows, std::size_t columns, std::vector<Entry> entries) {
    std::ranges::stable_sort(entries, {}, &Entry::row);
    if (!entries.empty() && entries.back().row >= rows)
        throw Error(
            fmt::format("an entry is in row {}, but there are {}", entries.back().row, counted(rows, "row")));
    Matrix matrix{.rows = rows, .columns = columns};
    auto entry = entries.begin();
    for (std::size_t row = 0; row < rows; ++row) {
        for (; entry != entries.end() && entry->row == row; ++entry) {
            matrix.indices.push_back(entry->column);
            matrix.values.push_back(entry->value);
        }
        matrix.offsets.push_back(matrix.values.size());
    }
    require_well_formed(matrix, "matrix");
    return matrix;
}

std::vector<double> Matrix::dense() const {
    require_well_formed(*this, "matrix");
    if (columns != 0 && rows > std::vector<double>().max_size() / columns) throw std::bad_alloc();
    std::vector<double> all(rows * columns, 0.0);
    for (std::size_t row = 0; row < rows; ++row) {
        for (std::size_t i = offsets[row]; i < offsets[row + 1]; ++i)
            all[row * columns + indices[i]] += values[i];
    }
    return all;
}

Model Model::from_arrays(const Arrays& arrays) {
    ArraysReader reader(arrays);
    Contents contents{.model = with_public_errors([&] { return reader.read(); }), .name = "arrays"};
    std::string errors;
    std::size_t error_count = 0;
    for (const Diagnostic& one : reader.diagnostics()) {
        if (one.severity == Severity::Warning) contents.warnings.push_back(explanation_of(one));
        if (one.severity != Severity::Error || ++error_count > most_errors_shown) continue;
        errors += (errors.empty() ? "" : "\n") + explanation_of(one);
    }
    if (!contents.model) throw Error(errors + (error_count > most_errors_shown ? "\nThere are more." : ""));
    return Internals::make<Model>(std::move(contents));
}

Arrays Model::arrays() const {
    const ModelPtr with_objective = contents_->as_asked();
    const Pomdp& model = *with_objective;
    const auto labels_of = [](const Names& names) {
        return names.has_labels() ? listed(names) : std::vector<std::string>();
    };
    std::vector<double> rewards = model.parts().rewards;
    for (double& reward : rewards) reward = model.in_file_terms(reward);
    Arrays arrays{.transitions = matrices_of(model.parts().transitions, model, model.state_count()),
                  .observations = matrices_of(model.parts().emissions, model, model.observation_count()),
                  .rewards = Matrix::from_dense(model.state_count(), model.action_count(), rewards),
                  .discount = model.discount(),
                  .horizon = model.horizon(),
                  .has_costs = model.values() == ValueKind::Cost,
                  .start = start(),
                  .start_observations = start_observations_of(model),
                  .state_names = labels_of(model.states()),
                  .action_names = labels_of(model.actions()),
                  .observation_names = labels_of(model.observations())};
    if (const std::optional<Goal>& goal = model.goal()) {
        arrays.goal = {static_cast<Question>(goal->kind),
                       {goal->reach.begin(), goal->reach.end()},
                       {goal->avoid.begin(), goal->avoid.end()}};
    }
    return arrays;
}

}  // namespace boundscope::api
