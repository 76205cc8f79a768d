#include "ui/beliefs/belief_tables.hpp"

#include "core/formats/belief_text.hpp"
#include "core/inspect/reasons.hpp"
#include "core/policy/choice.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

using RowNumber = std::function<double(std::size_t)>;

TableColumn number_column(const QString& header, const QString& tooltip, const RowNumber& number, int digits,
                          Rounding rounding = Rounding::Nearest) {
    return {header, [=](std::size_t row) { return rounded_text(number(row), digits, rounding); }, number,
            tooltip};
}

/// `is_policy` tells a policy's value from an informed bound.
TableColumn value_column(const QString& header, const QString& tooltip, const ModelPtr& model,
                         const RowNumber& reward, bool is_policy = false) {
    const bool is_lower = is_policy == (model->values() == ValueKind::Reward);
    return number_column(
        header, tooltip, [=](std::size_t row) { return model->in_file_terms(reward(row)); }, 6,
        is_lower ? Rounding::Down : Rounding::Up);
}

void add_shape_columns(TableContent& content, const std::function<BeliefView(std::size_t)>& belief,
                       const RowNumber& entropy) {
    content.columns.push_back(number_column(
        "Support", "How many states the belief holds possible.",
        [belief](std::size_t row) { return static_cast<double>(belief(row).size()); }, 9));
    content.columns.push_back(number_column("Entropy", "How uncertain the belief is, in nats.", entropy, 3));
    for (TableColumn& column : std::span(content.columns).last(2)) column.is_optional = true;
}

}  // namespace

TableContent one_step_table(const ModelPtr& model, const std::shared_ptr<const Survey>& survey,
                            const std::vector<Finding>& bounds, std::size_t baseline) {
    TableContent content{survey->members->size(), {}, nullptr};
    content.columns.push_back(
        {"Belief",
         [=](std::size_t row) {
             return describe_origin(survey->members->origin(static_cast<Index>(row)), *model);
         },
         {},
         "A known state, the start, or what is believed after a state, an action and an observation."});
    content.columns.back().brief = [=, states = ShortNames(model->states())](std::size_t row) {
        return describe_origin(survey->members->origin(static_cast<Index>(row)), *model, states);
    };
    add_shape_columns(
        content, [survey](std::size_t row) { return (*survey->members)[static_cast<Index>(row)]; },
        [survey](std::size_t row) { return survey->entropies[row]; });
    for (std::size_t i = 0; i < bounds.size(); ++i) {
        content.columns.push_back(
            value_column(bounds[i].name, qs(info_of(bounds[i].result->spec.bound).explanation), model,
                         [survey, i](std::size_t row) { return survey->values[i][row]; }));
        content.columns.back().colour = bounds[i].colour;
    }
    if (bounds.size() > 1) {
        content.columns.push_back(number_column(
            "Gain", "How much tighter than " + bounds[baseline].name + " the tightest bound is here.",
            [survey, baseline](std::size_t row) { return survey->gain(baseline, static_cast<Index>(row)); },
            4));
    }
    for (std::size_t i = bounds.size(); i-- > 0;) {
        content.columns.push_back({bounds[i].name + "'s action",
                                   [=](std::size_t row) {
                                       return has_ended(*model, (*survey->members)[static_cast<Index>(row)])
                                                  ? std::string()
                                                  : model->actions()[survey->best_actions[i][row]];
                                   },
                                   {},
                                   "The action that this bound rates best."});
        content.columns.back().is_optional = true;
    }
    content.index_words();
    return content;
}

TableContent solver_point_table(const RunResultPtr& result) {
    const ModelPtr& model = result->model;
    const auto point = [result](std::size_t row) -> const SolverPoint& { return result->points[row]; };
    std::vector<double> entropies;
    for (const SolverPoint& one : result->points) entropies.push_back(entropy(one.belief));
    TableContent content{result->points.size(), {}, nullptr};
    content.columns.push_back(number_column(
        "Point", {}, [](std::size_t row) { return static_cast<double>(row + 1); }, 9));
    content.columns.push_back({"Likeliest state", [=](std::size_t row) {
                                   return summarise_belief(point(row).belief, model->states(), 1);
                               }});
    content.columns.back().brief = [=, states = ShortNames(model->states())](std::size_t row) {
        const Belief& belief = point(row).belief;
        const auto likeliest = std::ranges::max_element(belief.values);
        return states.label(belief.indices[static_cast<std::size_t>(likeliest - belief.values.begin())], 26) +
               ": " + rounded_text(*likeliest, 3);
    };
    content.columns.push_back(result->objective().is_finite()
                                  ? number_column(
                                        "Steps to go", "Its values and its action are for this many.",
                                        [=](std::size_t row) { return point(row).steps; }, 9)
                                  : number_column(
                                        "Depth", "Steps from the start, on the way by which it was found.",
                                        [=](std::size_t row) { return point(row).depth; }, 9));
    add_shape_columns(
        content, [=](std::size_t row) { return point(row).belief.view(); },
        [all = std::make_shared<const std::vector<double>>(std::move(entropies))](std::size_t row) {
            return (*all)[row];
        });
    const bool is_cost = model->values() == ValueKind::Cost;
    for (const bool is_policy : {!is_cost, is_cost}) {
        content.columns.push_back(value_column(
            is_policy == is_cost ? "Upper" : "Lower", "A bound on the optimal value at this belief.", model,
            [=](std::size_t row) { return is_policy ? point(row).lower : point(row).upper; }, is_policy));
    }
    if (std::ranges::any_of(result->points,
                            [](const SolverPoint& one) { return one.gap_share.has_value(); })) {
        content.columns.push_back(number_column(
            "Share of gap (%)", "This point's gap, weighted by how much the bound at the start rests on it.",
            [=](std::size_t row) { return 100.0 * point(row).gap_share.value_or(0.0); }, 3));
    }
    content.columns.push_back(
        {"Action",
         [=](std::size_t row) {
             return model->actions()[action_taken_at(*model, point(row).belief, point(row).action)];
         },
         {},
         "The action that the solver's bound rates best."});
    content.index_words();
    return content;
}

}  // namespace boundscope::ui
