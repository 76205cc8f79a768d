#include "ui/runs/run_entry.hpp"

#include "core/formats/state_sets.hpp"
#include "core/formats/text/escape.hpp"
#include "core/model/posing.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"
#include "ui/common/theme.hpp"
#include "ui/runs/objectives.hpp"

namespace boundscope::ui {

ValueKind RunEntry::values() const {
    return objective ? values_under(*version->model(), *objective) : version->model()->values();
}

QColor RunEntry::colour() const {
    constexpr QRgb imported = 0x7A8B2E;
    const QColor colour = record.spec ? colour_of(record.spec->bound, record.spec->solver) : QColor(imported);
    const int step = 100 + 30 * ((shade + 1) / 2 % 3);
    return shade % 2 == 1 ? colour.darker(step) : colour.lighter(step);
}

bool RunEntry::is_under(const std::optional<Objective>& other) const {
    return objective ? objective == other : !other || other->is_discounted();
}

bool RunEntry::is_same_method(const RunEntry& other) const {
    if (!record.spec || !other.record.spec) return !record.spec && !other.record.spec;
    return record.spec->bound == other.record.spec->bound && record.spec->solver == other.record.spec->solver;
}

QString RunEntry::status() const {
    if (state == RunState::Queued) return "Queued";
    if (state == RunState::Paused) return "Waiting for Continue";
    if (state == RunState::Failed)
        return has_internal_error ? capitalised(qs(record.remark)) : "Failed: " + qs(record.remark);
    if (is_bare_certificate()) return "A certificate from a file";
    if (state == RunState::Ended) {
        QString ending = record.stop ? qs(stop_text(*record.stop)) : "Imported";
        if (record.stop == StopReason::Cancelled && is_solver() && !engine)
            ending += "; it can be repeated, but no longer continued";
        if (ignores_rounding) ending += ", in release 1.0.0, which did not count rounding";
        return record.remark.empty() ? ending : ending + ". " + qs(record.remark);
    }
    if (record.curve.empty()) return "Starting";
    const Progress& latest = record.curve.back();
    return "Running " + qs(latest.phase) +
           (latest.phase_done ? QString(", %1%").arg(qRound(100 * *latest.phase_done)) : QString());
}

QString RunEntry::proof_status() const {
    constexpr std::array texts{"", "waiting", "checking…", "✔ proven", "✘ refused"};
    return texts.at(static_cast<std::size_t>(proof));
}

QString RunEntry::command_line() const {
    if (!record.spec) return {};
    QString line = "boundscope-cli";
    const Pomdp& model = *version->model();
    RunSpec spec = *record.spec;
    if (objective && objective->has_goal()) spec = with_objective(spec, *objective, model);
    const std::vector<Index> reach = std::exchange(spec.reach, {});
    const std::vector<Index> avoid = std::exchange(spec.avoid, {});
    std::vector<std::string> words = command_arguments(
        spec, version->source.isEmpty() ? "SAVED-MODEL" + std::string(version->loaded.format->endings.front())
                                        : version->source.toStdString());
    const auto add = [&words](const char* flag, const std::string& text) {
        if (!text.empty()) words.insert(words.end(), {flag, text});
    };
    add("--const", version->constants_text().toStdString());
    // In full, since the properties file may not be at hand.
    add("--property",
        model.goal() && reach.empty() && version->takes_choices() ? model.goal()->text : std::string());
    add("--reach", reach.empty() ? std::string() : states_text(reach, model));
    add("--avoid", avoid.empty() ? std::string() : states_text(avoid, model));
    for (const std::string& word : words) line += ' ' + qs(shell_quoted(word));
    return line;
}

}  // namespace boundscope::ui
