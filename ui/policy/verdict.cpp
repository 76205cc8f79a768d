#include "ui/policy/verdict.hpp"

#include "core/decisions/promise_text.hpp"
#include "core/inspect/sections.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

QString action_name(const Pomdp& model, Index action) {
    return (model.actions().has_labels() ? "" : "action ") + qs(model.actions()[action]);
}

}  // namespace

Verdict Verdict::of(const PolicySubject& subject, const Question& question, const std::stop_token& stop) {
    const Pomdp& model = *subject.model;
    const Objective& objective = *subject.objective;
    Budget budget(stop);
    Verdict verdict{advise(model, objective, subject.policy, question, budget)};
    const Advice& advice = verdict.advice;
    if (advice.has_ended) return verdict;
    verdict.intervals =
        action_intervals(model, objective, subject.knowledge, advice.belief, advice.steps, budget);
    if (!subject.is_hearsay || !advice.value || subject.knowledge != Knowledge()) return verdict;
    for (const ActionInterval& row : verdict.intervals.rows)
        verdict.claims.push_back(
            policy_action_value(model, objective, *subject.policy, advice.belief, row.action, advice.steps));
    return verdict;
}

TextTable Verdict::table(const Pomdp& model) const {
    TextTable table = interval_table(intervals, model);
    if (!claims.empty()) table.headers = {"Action", "Value by the file's vectors", ""};
    for (std::size_t i = 0; i < table.rows.size(); ++i) {
        std::vector<TextCell>& row = table.rows[i];
        if (!claims.empty()) row = {row[0], {policy_text(model, claims[i])}, {}};
        if (intervals.rows[i].action != advice.action) continue;
        row.front().is_best = true;
        row.back().text = "the policy's choice" + (row.back().text.empty() ? "" : ", " + row.back().text);
    }
    return table;
}

QString Verdict::headline(const Pomdp& model) const {
    if (advice.has_ended) return "The end";
    const std::optional<Index> action = advice.action ? advice.action : intervals.proven_best();
    return action ? "Now: " + action_name(model, *action) : "No answer";
}

QString Verdict::explanation(const PolicySubject& subject) const {
    const Pomdp& model = *subject.model;
    if (advice.has_ended) return qs(advice.remark);
    const std::optional<Index> best = intervals.proven_best();
    if (!advice.action) {
        return best ? "Proven best. The policy itself has no vector for this belief." : qs(advice.remark);
    }
    QStringList sentences;
    if (best == advice.action) {
        sentences << (intervals.rows.size() == 1 ? "It is the only action here." : "Proven best.");
    } else if (best) {
        sentences << "But " + action_name(model, *best) + " is proven best.";
    } else if (claims.empty()) {
        sentences << "No action is proven best yet.";
    }
    if (advice.value) {
        const QString source =
            subject.is_hearsay ? "the file's vectors promise "
            : advice.node      ? "the controller, in node " + QString::number(*advice.node) + ", achieves "
                               : "the policy achieves ";
        sentences << "From here " + source + qs(promise_text(model, *advice.value, 6)) + '.';
    }
    if (!advice.remark.empty()) sentences << qs(advice.remark);
    return sentences.join(' ');
}

}  // namespace boundscope::ui
