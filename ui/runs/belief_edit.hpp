#pragma once

#include <QLineEdit>

#include "ui/runs/findings.hpp"

namespace boundscope::ui {

/// A field in which a belief is typed. Besides what parse_belief takes, it knows "start" and "selected".
class BeliefEdit : public QLineEdit {
public:
    BeliefEdit(const QString& name, Findings& findings);

    /// Nothing while the text is wrong; then `problem` says why.
    std::optional<Belief> belief(QString& problem) const;
    /// Its text, for a narrow place.
    QString label(std::size_t most_letters) const;
    /// Shows a state, unless the user has typed something for this model.
    void suggest(Index state);

private:
    Findings& findings_;
    std::uint64_t typed_for_ = 0;
};

}  // namespace boundscope::ui
