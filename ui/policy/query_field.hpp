#pragma once

#include <QLineEdit>

#include "core/decisions/advice.hpp"

namespace boundscope::ui {

/// A field for a belief, a history of actions and observations, or "BELIEF then HISTORY".
class QueryField : public QLineEdit {
public:
    QueryField();

    /// `selected` is what that word stands for. Throws std::invalid_argument with the problem.
    Question question(const Pomdp& model, const Belief& selected) const;
    /// What was typed for the belief; empty for the start.
    QString origin_text(const Pomdp& model) const;
    /// Replaces the text in a way that can be undone.
    void show_question(const QString& origin, std::span<const Move> history, const Pomdp& model);
    /// With the model's own names.
    void show_example(const Pomdp& model);
};

}  // namespace boundscope::ui
