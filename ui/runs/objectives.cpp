#include "ui/runs/objectives.hpp"

#include <QStringList>

#include "core/formats/belief_text.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

QString named_values(const std::vector<double>& values, const Pomdp& model, qsizetype most) {
    QStringList pairs;
    for (Index state = 0; state < values.size() && pairs.size() <= most; ++state) {
        if (values[state] == 0.0) continue;
        pairs.push_back(pairs.size() == most ? "…"
                                             : qs(model.states()[state] + ": " + exact_text(values[state])));
    }
    return pairs.join(", ");
}

/// A name can look like a number, or like a separator.
bool reads_back(const QString& text, const std::vector<double>& values, const Pomdp& model) {
    try {
        return parse_terminal_values(text.toStdString(), model) == values;
    } catch (const std::invalid_argument&) {
        return false;
    }
}

QString first_names_of(const std::vector<Index>& states, const Pomdp& model) {
    constexpr std::size_t most_named = 2;
    const std::vector<StateLabel>& labels = model.parts().labels;
    if (const auto label = std::ranges::find(labels, states, &StateLabel::states); label != labels.end())
        return qs(label->name);
    QStringList names;
    for (const Index state : std::span(states).first(std::min(most_named, states.size())))
        names.push_back(qs(model.states()[state]));
    if (states.size() > most_named) names.push_back(qs(grouped_text(states.size() - most_named)) + " more");
    return names.join(" or ");
}

}  // namespace

RunSpec with_objective(RunSpec settings, const Objective& objective, const Pomdp& model) {
    settings.discount = objective.discount();
    settings.horizon = objective.horizon();
    if (!objective.is_finite() && model.horizon()) settings.horizon = no_horizon;
    settings.terminal_values.clear();
    settings.reach.clear();
    settings.avoid.clear();
    if (objective.has_goal()) {
        const bool is_own = model.goal() == objective.goal();
        if (!is_own && !objective.is_probability()) return settings;
        settings.discount.reset();
        settings.horizon.reset();
        if (!is_own)
            std::tie(settings.reach, settings.avoid) =
                std::tie(objective.goal().reach, objective.goal().avoid);
        return settings;
    }
    for (const double reward : objective.terminal_values())
        settings.terminal_values.push_back(model.in_file_terms(reward) + 0.0);
    return settings;
}

QString terminal_values_text(const std::vector<double>& values, const Pomdp* model) {
    if (model != nullptr && values.size() == model->state_count() && std::ranges::count(values, 0.0) > 0) {
        QString pairs = named_values(values, *model, std::ssize(values));
        if (reads_back(pairs, values, *model)) return pairs;
    }
    QStringList words;
    for (const double value : values) words.push_back(qs(exact_text(value)));
    return words.join(", ");
}

QString objective_in_words(const Objective& objective, const Pomdp& model) {
    constexpr qsizetype most_named = 3;
    if (objective.has_goal()) return goal_in_words(objective.goal(), model);
    if (objective.terminal_values().size() != model.state_count()) return qs(objective.text());
    return qs(objective.text()) + " (" +
           named_values(with_objective({}, objective, model).terminal_values, model, most_named) + ')';
}

QString goal_in_words(const Goal& goal, const Pomdp& model) {
    if (!goal.text.empty()) return qs(goal.text).simplified();
    if (goal.kind == GoalKind::Total) return "total until at rest";
    return "reach " + first_names_of(goal.reach, model) +
           (goal.avoid.empty() ? "" : ", avoid " + first_names_of(goal.avoid, model));
}

QString optimum_in_words(const Objective& objective, ValueKind values) {
    const bool is_cost = values == ValueKind::Cost;
    if (objective.is_probability()) return is_cost ? "The lowest probability" : "The highest probability";
    const QString noun = qs(noun_of(values));
    if (objective.has_goal())
        return objective.goal().kind == GoalKind::Total ? "The optimal total " + noun
                                                        : "The optimal " + noun + " to the goal";
    return "The optimal " + noun +
           (objective.is_finite() ? " over " + qs(counted(*objective.horizon(), "step")) : "");
}

QString axis_title(ValueKind values, const std::optional<Objective>& objective) {
    if (objective && objective->is_probability()) return "Probability of reaching the goal";
    if (objective && objective->has_goal() && objective->goal().kind != GoalKind::Total)
        return "Expected " + qs(noun_of(values)) + " to the goal";
    return (objective && objective->discount() == 1.0 ? "Expected total " : "Expected discounted ") +
           qs(noun_of(values));
}

}  // namespace boundscope::ui
