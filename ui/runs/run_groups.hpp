#pragma once

#include "ui/runs/run_list.hpp"

namespace boundscope::ui {

/// The runs of one version of a model, under one objective.
struct RunGroup {
    VersionPtr version;
    std::optional<Objective> objective;
    bool is_current = false;
    /// The user's, or else the model's title, with a number where versions share that.
    QString name = {};
    std::vector<const RunEntry*> runs = {};
};

/// The current group, and then the others from the newest to the oldest.
std::vector<RunGroup> groups_of(const RunList& runs);

/// Each run holds the optimum, so their intersection does too.
struct BestInterval {
    Interval interval;
    /// The runs that give its ends.
    const RunEntry* lower_run = nullptr;
    const RunEntry* upper_run = nullptr;

    /// Imported curves are left out, since nothing says that they are of this model, and so are runs whose
    /// proof was refused.
    static BestInterval of(const std::vector<const RunEntry*>& runs);
    bool is_proven() const;
    /// Then one of the two runs is wrong.
    bool is_crossed() const { return interval.lower && interval.upper && *interval.lower > *interval.upper; }
};

/// A percentage, or a plain difference where the value may be 0.
QString gap_in_words(const Interval& interval, ValueKind values);

}  // namespace boundscope::ui
