#include "ui/runs/run_groups.hpp"

namespace boundscope::ui {
namespace {

/// `groups` are from the oldest to the newest.
void name_groups(std::vector<RunGroup>& groups, const RunList& runs) {
    QHash<QString, QList<std::uint64_t>> versions_by_title;
    for (RunGroup& group : groups) {
        const ModelVersion& version = *group.version;
        QList<std::uint64_t>& versions = versions_by_title[version.title];
        if (!versions.contains(version.fingerprint)) versions.push_back(version.fingerprint);
        const qsizetype number = versions.indexOf(version.fingerprint) + 1;
        group.name = runs.version_name(version.fingerprint);
        if (group.name.isEmpty())
            group.name = number == 1 ? version.title : version.title + ", version " + QString::number(number);
    }
}

}  // namespace

std::vector<RunGroup> groups_of(const RunList& runs) {
    std::vector<RunGroup> groups;
    for (const RunEntry& entry : runs.entries()) {
        const bool is_current = runs.is_current(entry);
        const std::optional<double> discount =
            is_current ? runs.discount() : (entry.record.spec ? entry.record.spec->discount : std::nullopt);
        auto group = std::ranges::find_if(groups, [&](const RunGroup& other) {
            return other.version->fingerprint == entry.version->fingerprint && other.discount == discount &&
                   other.is_current == is_current;
        });
        if (group == groups.end()) group = groups.insert(group, {entry.version, discount, is_current});
        group->runs.push_back(&entry);
    }
    name_groups(groups, runs);
    std::ranges::reverse(groups);
    std::ranges::stable_partition(groups, &RunGroup::is_current);
    return groups;
}

BestInterval BestInterval::of(const std::vector<const RunEntry*>& runs) {
    BestInterval best;
    for (const RunEntry* entry : runs) {
        if (!entry->record.spec) continue;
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

}  // namespace boundscope::ui
