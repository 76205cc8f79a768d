#include "core/experiment/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>

#include "core/run/paper_figures.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

/// The rows of one model and objective.
using RowGroup = std::vector<const ExperimentRow*>;

struct Figure {
    std::string text;
    /// Of those in the same contest, the least is marked.
    std::optional<double> score = {};
};

struct SummaryColumn {
    std::string header;
    std::function<Figure(const RowGroup&)> figure;
    int contest = 0;
};

template <class Value, class Projection>
std::vector<Value> distinct(const std::vector<ExperimentRow>& rows, Projection projection) {
    std::vector<Value> values;
    for (const ExperimentRow& row : rows) {
        if (std::ranges::count(values, std::invoke(projection, row)) == 0)
            values.push_back(std::invoke(projection, row));
    }
    return values;
}

/// The benchmark that the group ran on, if its discount is the paper's too.
std::string paper_key(const RowGroup& group) {
    const ExperimentRow& row = *group.front();
    const std::string key = benchmark_key_of(row.model);
    return row.discount == paper_discount && !row.horizon &&
                   has_benchmark_size(key, row.states.value_or(0), row.actions.value_or(0))
               ? key
               : "";
}

Figure time_figure(const ExperimentRow& row) {
    if (row.stop != StopReason::Converged) return {"> " + duration_text(row.seconds)};
    return {duration_text(row.seconds), row.seconds};
}

Figure value_figure(const ExperimentRow& row) {
    const bool shows_lower = row.method.solver.has_value() == (row.values == ValueKind::Reward);
    const std::string text =
        shows_lower ? lower_text(row.interval.lower, 4) : upper_text(row.interval.upper, 4);
    const std::optional<double> shown = parse_number(text);
    if (!shown || row.method.solver) return {text};
    return {text, shows_lower ? -*shown : *shown};
}

Figure gap_figure(const Interval& interval, ValueKind values) {
    const std::optional<double> gap = interval.relative_gap(values);
    return {gap ? gap_text(gap) : "none", gap};
}

class Summariser {
public:
    Summariser(const std::vector<ExperimentRow>& rows, bool with_paper)
        : rows_(rows), with_paper_(with_paper) {
        columns_.push_back({"Model", [](const RowGroup& group) {
                                return Figure{std::filesystem::path(group[0]->model).filename()};
                            }});
        columns_.push_back({"Constants", [](const RowGroup& group) { return Figure{group[0]->constants}; }});
        columns_.push_back({"Goal", [](const RowGroup& group) { return Figure{group[0]->property}; }});
        columns_.push_back({"Discount", [](const RowGroup& group) {
                                return Figure{group[0]->discount && group[0]->property.empty()
                                                  ? exact_text(*group[0]->discount)
                                                  : ""};
                            }});
        if (std::ranges::none_of(rows_, [](const ExperimentRow& row) { return row.horizon.has_value(); }))
            return;
        columns_.push_back({"Horizon", [](const RowGroup& group) {
                                return Figure{group[0]->horizon ? std::to_string(*group[0]->horizon) : "inf"};
                            }});
    }

    void add_bounds() {
        add_size("|S|", &ExperimentRow::states);
        add_size("|A|", &ExperimentRow::actions);
        add_size("|O|", &ExperimentRow::observations);
        add_size("One-step", &ExperimentRow::one_step_beliefs);
        add_size("Two-step", &ExperimentRow::two_step_beliefs);
        for (const Method& method : methods_of(rows_)) {
            add(method.solver ? "Policy of " + method.name() : method.name(), method, 1, value_figure);
            if (!method.solver) add(method.name() + " time", method, 0, time_figure);
            add_paper(method.solver ? "Policy" : method.name(), [method](const std::string& key) {
                const std::string value =
                    paper_figure(key, method.bound, method.solver, method.solver ? "lower" : "value");
                return method.solver || value.empty()
                           ? value
                           : value + " (" + paper_figure(key, method.bound, std::nullopt, "time") + ')';
            });
        }
        add_paper("One-step", [](const std::string& key) { return paper_belief_count(key, "one-step"); });
        add_paper("Two-step", [](const std::string& key) { return paper_belief_count(key, "two-step"); });
    }

    void add_times() {
        for (const Method& method : methods_of(rows_)) {
            add(method.name(), method, method.solver ? 2 : 1, time_figure);
            add_paper(method.name(), [method](const std::string& key) {
                return paper_figure(key, method.bound, method.solver, "time");
            });
        }
    }

    void add_gaps() {
        constexpr std::array<std::string_view, 3> paper_budgets{"600", "1200", "3600"};
        const std::vector<TimedInterval> budgets =
            rows_.empty() ? std::vector<TimedInterval>() : rows_[0].at_budgets;
        for (std::size_t i = 0; i < std::max<std::size_t>(budgets.size(), 1); ++i) {
            for (const Method& method : methods_of(rows_)) {
                if (!method.solver) continue;
                const std::string when = budgets.empty() ? "" : fmt::format(", {} s", budgets[i].seconds);
                add(method.name() + when, method, static_cast<int>(i) + 1, [i](const ExperimentRow& row) {
                    return gap_figure(i < row.at_budgets.size() ? row.at_budgets[i].interval : row.interval,
                                      row.values);
                });
                if (budgets.size() != paper_budgets.size() && i + 1 < budgets.size()) continue;
                const std::string_view seconds =
                    paper_budgets.at(budgets.size() == paper_budgets.size() ? i : 2);
                add_paper(fmt::format("{} s", seconds), [method, seconds](const std::string& key) {
                    const std::string gap =
                        paper_figure(key, method.bound, method.solver, fmt::format("gap-{}", seconds));
                    return parse_number(gap) ? fmt::format("{:.0f}%", 100.0 * *parse_number(gap)) : gap;
                });
            }
        }
    }

    void add_intervals() {
        for (const Method& method : methods_of(rows_)) {
            add(method.name() + " lower", method, 1, [](const ExperimentRow& row) {
                return Figure{lower_text(row.interval.lower),
                              row.interval.lower ? std::optional(-*row.interval.lower) : std::nullopt};
            });
            add(method.name() + " upper", method, 2, [](const ExperimentRow& row) {
                return Figure{upper_text(row.interval.upper), row.interval.upper};
            });
        }
    }

    TextTable table() {
        const std::vector<RowGroup> all = groups();
        std::erase_if(columns_, [&](const SummaryColumn& column) {
            return std::ranges::all_of(
                all, [&](const RowGroup& group) { return column.figure(group).text.empty(); });
        });
        TextTable table;
        for (const SummaryColumn& column : columns_) table.headers.push_back(column.header);
        for (const RowGroup& group : all) table.rows.push_back(cells_of(group));
        return table;
    }

private:
    void add(std::string header, Method method, int contest,
             const std::function<Figure(const ExperimentRow&)>& figure) {
        const auto of_group = [method, figure](const RowGroup& group) {
            const auto row = std::ranges::find(group, method, &ExperimentRow::method);
            if (row == group.end()) return Figure();
            return (*row)->stop ? figure(**row) : Figure{"failed"};
        };
        columns_.push_back({std::move(header), of_group, contest});
    }

    void add_paper(const std::string& header, const std::function<std::string(const std::string&)>& figure) {
        if (with_paper_)
            columns_.push_back({header + " (paper)", [figure](const RowGroup& group) {
                                    return Figure{figure(paper_key(group))};
                                }});
    }

    void add_size(std::string header, std::optional<std::uint64_t> ExperimentRow::*size) {
        columns_.push_back(
            {std::move(header), [size](const RowGroup& group) {
                 const auto row = std::ranges::find_if(
                     group, [size](const ExperimentRow* one) { return (one->*size).has_value(); });
                 return row == group.end() ? Figure() : Figure{std::to_string(*((*row)->*size))};
             }});
    }

    std::vector<RowGroup> groups() const {
        std::vector<RowGroup> all;
        for (const ExperimentRow& row : rows_) {
            const auto known = std::ranges::find_if(all, [&](const RowGroup& group) {
                return group[0]->is_same_case(row) && group[0]->discount == row.discount &&
                       group[0]->horizon == row.horizon;
            });
            (known == all.end() ? all.emplace_back() : *known).push_back(&row);
        }
        return all;
    }

    std::vector<TextCell> cells_of(const RowGroup& group) const {
        std::vector<Figure> figures;
        figures.reserve(columns_.size());
        for (const SummaryColumn& column : columns_) figures.push_back(column.figure(group));
        std::vector<TextCell> cells;
        for (std::size_t i = 0; i < figures.size(); ++i) {
            bool is_best = columns_[i].contest != 0 && figures[i].score;
            for (std::size_t rival = 0; rival < figures.size() && is_best; ++rival) {
                is_best = columns_[rival].contest != columns_[i].contest || !figures[rival].score ||
                          figures[rival].score >= figures[i].score || figures[rival].text == figures[i].text;
            }
            cells.push_back({figures[i].text, is_best});
        }
        return cells;
    }

    const std::vector<ExperimentRow>& rows_;
    bool with_paper_;
    std::vector<SummaryColumn> columns_;
};

}  // namespace

std::vector<Method> methods_of(const std::vector<ExperimentRow>& rows) {
    return distinct<Method>(rows, &ExperimentRow::method);
}

std::vector<std::string> models_of(const std::vector<ExperimentRow>& rows) {
    return distinct<std::string>(rows, &ExperimentRow::model);
}

SummaryView natural_view(const std::vector<ExperimentRow>& rows) {
    if (!std::ranges::all_of(rows, [](const ExperimentRow& row) { return row.method.solver.has_value(); }) ||
        rows.empty())
        return SummaryView::Bounds;
    const auto converged =
        static_cast<std::size_t>(std::ranges::count(rows, StopReason::Converged, &ExperimentRow::stop));
    return rows[0].at_budgets.empty() && 2 * converged >= rows.size() ? SummaryView::Times
                                                                      : SummaryView::Gaps;
}

TextTable summarise(const std::vector<ExperimentRow>& rows, SummaryView view, bool with_paper) {
    constexpr std::array adders{&Summariser::add_bounds, &Summariser::add_times, &Summariser::add_gaps,
                                &Summariser::add_intervals};
    Summariser summariser(rows, with_paper);
    (summariser.*adders.at(static_cast<std::size_t>(view)))();
    return summariser.table();
}

}  // namespace boundscope
