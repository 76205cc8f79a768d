#include "ui/runs/objectives.hpp"

#include <QStringList>

#include "core/formats/belief_text.hpp"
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

}  // namespace

RunSpec with_objective(RunSpec settings, const Objective& objective, const Pomdp& model) {
    settings.discount = objective.discount();
    settings.horizon = objective.horizon();
    if (!objective.is_finite() && model.horizon()) settings.horizon = no_horizon;
    settings.terminal_values.clear();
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
    if (objective.terminal_values().size() != model.state_count()) return qs(objective.text());
    return qs(objective.text()) + " (" +
           named_values(with_objective({}, objective, model).terminal_values, model, most_named) + ')';
}

}  // namespace boundscope::ui
