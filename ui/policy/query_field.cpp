#include "ui/policy/query_field.hpp"

#include <QRegularExpression>

#include "core/formats/belief_text.hpp"
#include "core/model/belief_update.hpp"
#include "core/policy/choice.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

struct QueryParts {
    QString origin;
    QString history;
};

bool is_origin_word(const QString& text) {
    return text.isEmpty() || text == "start" || text == "selected";
}

/// Without "then", a text is a belief if it can be read as one, and else a history if it begins like one.
QueryParts parts_of(const QString& whole, const Pomdp& model) {
    static const QRegularExpression then(R"((^|[\s,;])\s*then(\s|$))");
    static const QRegularExpression separator(R"([\s,;])");
    const QString text = whole.trimmed();
    if (is_origin_word(text) || parse_belief(text.toStdString(), model.states()).problem.empty())
        return {text, {}};
    if (const QRegularExpressionMatch match = then.match(text); match.hasMatch())
        return {text.left(match.capturedStart()).trimmed(), text.mid(match.capturedEnd())};
    const QString first = text.section(separator, 0, 0);
    for (Index action = 0; action < model.action_count(); ++action) {
        const QString name = qs(model.actions()[action]);
        const bool is_named = first == name || (name.contains(separator) && text.startsWith(name));
        // Numbered actions look like probabilities, but no history has a fraction.
        if (is_named && (model.actions().has_labels() || !text.contains('.'))) return {{}, text};
    }
    return {text, {}};
}

}  // namespace

QueryField::QueryField() {
    setObjectName("query");
    setAccessibleName("Belief or history");
    setMaxLength(1'000'000);
    setClearButtonEnabled(true);
    setToolTip(as_tooltip(
        "A belief: a state, pairs such as 'left: 0.7, right: 0.3', one probability per state, 'uniform' or "
        "'selected'.\nA history from the start: action, observation, action, observation.\nOr both, with "
        "'then' between them. Press Enter to ask."));
}

QString QueryField::origin_text(const Pomdp& model) const {
    return parts_of(text(), model).origin;
}

Question QueryField::question(const Pomdp& model, const Belief& selected) const {
    const auto [origin, history] = parts_of(text(), model);
    Question question;
    if (TypedBelief typed = parse_belief(origin.toStdString(), model.states()); typed.problem.empty()) {
        question.belief = std::move(typed.belief);
    } else if (origin == "selected") {
        question.belief = selected;
    } else if (!is_origin_word(origin)) {
        throw std::invalid_argument(typed.problem);
    }
    question.history = parse_history(history.toStdString(), model);
    return question;
}

void QueryField::show_question(const QString& origin, std::span<const Move> history, const Pomdp& model) {
    const QString moves = qs(history_text(history, model));
    const bool needs_then =
        !moves.isEmpty() && (!origin.isEmpty() || !parts_of(moves, model).origin.isEmpty());
    const QString wanted = (origin + (needs_then ? " then " : "") + moves).trimmed();
    if (wanted != text()) {
        selectAll();
        insert(wanted);
    }
    setModified(false);
}

void QueryField::show_example(const Pomdp& model) {
    constexpr qsizetype longest_name = 16;
    const Belief& start = model.start().front().belief;
    const Index action = action_taken_at(model, start, 0);
    const QString state = qs(model.states()[start.indices.front()]);
    const QString other = qs(model.states()[(start.indices.front() + 1) % model.state_count()]);
    const QString move = qs(history_text(
        std::array{Move{action, BeliefUpdater(model).outcomes(start, action).observation(0)}}, model));
    const bool has_short_states = state != other && std::max(state.size(), other.size()) <= longest_name;
    setPlaceholderText("A belief" + (has_short_states ? " (" + state + ": 0.7, " + other + ": 0.3)" : "") +
                       " or a history (" + (move.size() <= 2 * longest_name ? move : "action, observation") +
                       ", …)");
}

}  // namespace boundscope::ui
