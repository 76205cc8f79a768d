#include "ui/runs/belief_edit.hpp"

#include "core/formats/belief_text.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {

BeliefEdit::BeliefEdit(const QString& name, Findings& findings) : findings_(findings) {
    setObjectName(name);
    setMaxLength(1'000'000);
    setToolTip(
        as_tooltip("A state; 'start', 'uniform' or 'selected'; pairs such as 'left: 0.7, right: 0.3'; or one "
                   "probability per state. "
                   "Press Enter to apply it."));
    connect(this, &QLineEdit::textEdited, this,
            [this] { typed_for_ = findings_.runs().version()->fingerprint; });
}

std::optional<Belief> BeliefEdit::belief(QString& problem) const {
    const Pomdp& model = *findings_.model();
    TypedBelief typed = parse_belief(text().toStdString(), model.states());
    if (typed.problem.empty()) return std::move(typed.belief);
    if (text().trimmed() == "start") return model.start().front().belief;
    if (text().trimmed() == "selected") return findings_.selection().belief;
    problem = qs(typed.problem);
    return std::nullopt;
}

QString BeliefEdit::label(std::size_t most_letters) const {
    const auto most = static_cast<qsizetype>(most_letters);
    if (text().size() <= most) return text();
    const Names& states = findings_.model()->states();
    QString problem;
    const std::optional<Belief> typed = belief(problem);
    if (typed && typed->size() == 1 && text().trimmed() == qs(states[typed->indices[0]]))
        return qs(ShortNames(states).label(typed->indices[0], most_letters));
    return text().left(most / 2) + "…" + text().right(most / 2 - 1);
}

void BeliefEdit::suggest(Index state) {
    if (typed_for_ == findings_.runs().version()->fingerprint) return;
    setText(qs(findings_.model()->states()[state]));
    setCursorPosition(0);
}

}  // namespace boundscope::ui
