#include "ui/runs/run_groups.hpp"

#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

/// `groups` are from the oldest to the newest.
void name_groups(std::vector<RunGroup>& groups, const RunList& runs) {
    QHash<QString, QList<std::uint64_t>> versions_by_title;
    for (RunGroup& group : groups) {
        const ModelVersion& version = *group.version;
        // Another property makes another model, but no new version.
        const std::optional<Goal>& goal = version.model()->goal();
        const QString title = version.full_title();
        QList<std::uint64_t>& versions = versions_by_title[title + '\n' + (goal ? qs(goal->text) : "")];
        if (!versions.contains(version.fingerprint)) versions.push_back(version.fingerprint);
        const qsizetype number = versions.indexOf(version.fingerprint) + 1;
        group.name = runs.version_name(version.fingerprint);
        if (group.name.isEmpty())
            group.name = number == 1 ? title : title + ", version " + QString::number(number);
    }
}

}  // namespace

std::vector<RunGroup> groups_of(const RunList& runs) {
    std::vector<RunGroup> groups;
    for (const RunEntry& entry : runs.entries()) {
        const bool is_current = runs.is_current(entry);
        const std::optional<Objective>& objective = is_current ? runs.objective() : entry.objective;
        auto group = std::ranges::find_if(groups, [&](const RunGroup& other) {
            return other.version->fingerprint == entry.version->fingerprint && other.objective == objective &&
                   other.is_current == is_current;
        });
        if (group == groups.end()) group = groups.insert(group, {entry.version, objective, is_current});
        group->runs.push_back(&entry);
    }
    name_groups(groups, runs);
    std::vector<RunGroup> ordered;
    std::ranges::copy_if(groups, std::back_inserter(ordered), &RunGroup::is_current);
    std::remove_copy_if(groups.rbegin(), groups.rend(), std::back_inserter(ordered),
                        std::mem_fn(&RunGroup::is_current));
    return ordered;
}

BestInterval BestInterval::of(const std::vector<const RunEntry*>& runs) {
    BestInterval best;
    // Of runs that tie, one that is proven already, and else one that gives both ends.
    const auto merit = [](const RunEntry* entry) {
        return std::pair(entry->proof == ProofState::Proven, -entry->interval().gap().value_or(1e300));
    };
    std::vector<const RunEntry*> in_order = runs;
    std::ranges::stable_sort(in_order, std::greater(), merit);
    for (const RunEntry* entry : in_order) {
        if ((!entry->record.spec && entry->proof != ProofState::Proven) ||
            entry->proof == ProofState::Refused)
            continue;
        const auto [lower, upper] = entry->interval();
        if (lower > best.interval.lower) {
            best.interval.lower = lower;
            best.lower_run = entry;
        }
        if (upper && (!best.interval.upper || upper < best.interval.upper)) {
            best.interval.upper = upper;
            best.upper_run = entry;
        }
    }
    return best;
}

bool BestInterval::is_proven() const {
    const auto holds = [](const RunEntry* entry) {
        return entry == nullptr || entry->proof == ProofState::Proven;
    };
    return (lower_run != nullptr || upper_run != nullptr) && holds(lower_run) && holds(upper_run);
}

QString gap_in_words(const Interval& interval, ValueKind values) {
    if (interval.is_infinite()) return {};
    return qs(interval.holds_zero() ? upper_text(interval.gap(), 3)
                                    : gap_text(interval.relative_gap(values)));
}

}  // namespace boundscope::ui
