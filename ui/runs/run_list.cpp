#include "ui/runs/run_list.hpp"

#include <algorithm>
#include <cmath>

#include "core/model/posing.hpp"
#include "core/run/default_start.hpp"

namespace boundscope::ui {
namespace {

bool is_same_subject(const RunEntry& first, const RunEntry& second) {
    return first.version->fingerprint == second.version->fingerprint &&
           (first.is_under(second.objective) || second.is_under(first.objective));
}

}  // namespace

void RunList::set_subject(VersionPtr version, std::optional<Objective> objective) {
    const VersionPtr version_before = std::exchange(version_, std::move(version));
    const std::optional<Objective> objective_before =
        std::exchange(objective_, model() ? std::move(objective) : std::nullopt);
    for (RunEntry& one : entries_) {
        // Once edits are saved, the command lines can name their file.
        if (!model() || version_->source.isEmpty() || !one.version->source.isEmpty() ||
            one.version->text != version_->text)
            continue;
        auto saved = std::make_shared<ModelVersion>(*one.version);
        saved->title = version_->title;
        saved->source = version_->source;
        one.version = std::move(saved);
    }
    const bool is_posed = objective_ && objective_->has_goal() && objective_ == objective_before &&
                          version_->fingerprint == version_before->fingerprint;
    if (!is_posed) pose();
    announce();
}

void RunList::pose() {
    // Copying this much takes about a millisecond, which is better than views that blink.
    constexpr std::size_t most_bytes_at_once = 200'000;
    poser_.cancel();
    dispose_elsewhere(std::exchange(posed_, model()));
    if (!objective_ || !objective_->has_goal()) return;
    const bool is_small = model()->byte_count() <= most_bytes_at_once;
    posed_ = is_small ? posed(model(), *objective_) : nullptr;
    if (is_small) return;
    poser_.start(
        [model = model(), objective = *objective_](const JobContext&) { return posed(model, objective); },
        [this](ModelPtr made) {
            posed_ = std::move(made);
            announce();
        });
}

ValueKind RunList::values() const {
    if (!model()) return ValueKind::Reward;
    return objective_ ? values_under(*model(), *objective_) : model()->values();
}

QString RunList::subject() const {
    if (!version_) return {};
    return version_->full_title() + (objective_ ? ", " + objective_in_words(*objective_, *model()) : "");
}

const RunEntry* RunList::find(int id) const {
    const auto found = std::ranges::find(entries_, id, &RunEntry::id);
    return found == entries_.end() ? nullptr : &*found;
}

RunEntry* RunList::entry(int id) {
    return const_cast<RunEntry*>(find(id));
}

bool RunList::is_current(const RunEntry& entry) const {
    return model() && entry.version->fingerprint == version_->fingerprint && entry.is_under(objective_);
}

std::vector<const RunEntry*> RunList::current() const {
    std::vector<const RunEntry*> found;
    for (const RunEntry& one : entries_) {
        if (is_current(one)) found.push_back(&one);
    }
    return found;
}

bool RunList::is_busy() const {
    return std::ranges::any_of(entries_, [this](const RunEntry& one) {
        return one.is_active() || one.proof == ProofState::Checking ||
               (one.proof == ProofState::Wanted && is_current(one));
    });
}

std::string RunList::free_name(const RunEntry& entry, const std::string& wanted) const {
    std::string name = wanted;
    const auto has_name = [&](const RunEntry& other) {
        return other.id != entry.id && other.record.name == name && is_same_subject(other, entry);
    };
    for (int copy = 2; std::ranges::any_of(entries_, has_name); ++copy)
        name = wanted + " #" + std::to_string(copy);
    return name;
}

void RunList::add(RunEntry added) {
    added.id = ++last_id_;
    if (added.is_bare_certificate()) added.objective = added.certificate->objective;
    if (added.record.spec && !added.objective)
        added.objective = objective_of(*added.record.spec, *added.version->model());
    added.record.name = free_name(added, added.record.name);
    const auto has_colour = [&](const RunEntry& other) {
        return other.shade == added.shade && other.is_same_method(added) && is_same_subject(other, added);
    };
    while (std::ranges::any_of(entries_, has_colour)) ++added.shade;
    entries_.push_back(std::move(added));
}

void RunList::enqueue(const std::vector<RunSpec>& specs, bool is_automatic) {
    if (!objective_) return;
    interrupted_ = 0;
    for (const RunSpec& asked : specs) {
        RunSpec spec = with_objective(asked, *objective_, *model());
        if (spec.bound == BoundKind::Fib) spec.bound = default_start(spec, *model());
        RunEntry added{.version = version_,
                       .record = {name_of(spec), spec, std::nullopt, {}, {}},
                       .is_automatic = is_automatic};
        const auto is_replaced = [&](const RunEntry& old) {
            const bool is_stand_in = old.is_automatic || old.state == RunState::Paused;
            if (!is_current(old) || !old.record.spec) return false;
            RunSpec settings = with_objective(*old.record.spec, *objective_, *model());
            settings.proves = spec.proves;
            return settings == spec || (is_stand_in && old.is_same_method(added));
        };
        if (const auto old = std::ranges::find_if(entries_, is_replaced); old != entries_.end())
            added.record.name = old->record.name;
        remove_if(is_replaced);
        add(std::move(added));
    }
    start_next();
}

void RunList::add_saved(std::vector<RunEntry> saved) {
    for (RunEntry& one : saved) add(std::move(one));
    announce();
}

/// A solver goes on from where it was. A bound that was stopped begins again.
bool RunList::can_continue(const RunEntry& entry) const {
    if (!is_current(entry) || entry.state != RunState::Ended || !entry.record.spec) return false;
    if (entry.proof == ProofState::Wanted || entry.proof == ProofState::Checking) return false;
    if (entry.record.stop == StopReason::PrecisionLimit || entry.is_infinite()) return false;
    return entry.is_solver() ? entry.engine != nullptr : entry.record.stop == StopReason::Cancelled;
}

std::vector<int> RunList::continuable() const {
    std::vector<int> ids;
    const RunEntry* chosen = nullptr;
    const auto rank = [this](const RunEntry& one) {
        return std::tuple(one.id != interrupted_, one.id != selected_,
                          one.record.stop != StopReason::Cancelled, !one.is_solver(), one.width());
    };
    for (const RunEntry* one : current()) {
        if (one->state == RunState::Paused) ids.push_back(one->id);
        if (can_continue(*one) && (chosen == nullptr || rank(*one) < rank(*chosen))) chosen = one;
    }
    const bool is_asked_for =
        chosen != nullptr && (chosen->id == selected_ || chosen->record.stop == StopReason::Cancelled);
    if (is_asked_for || (chosen != nullptr && ids.empty() && !is_busy())) ids.insert(ids.begin(), chosen->id);
    return ids;
}

void RunList::continue_runs(const RunLimits& limits, double precision) {
    for (const int id : continuable()) {
        RunEntry& one = *entry(id);
        if (one.engine) {
            // One that has reached its goal is given one ten times finer than what it reached.
            const RunSpec& spec = *one.record.spec;
            const double gap =
                (spec.absolute ? one.interval().gap() : one.interval().relative_gap(one.values()))
                    .value_or(0.0);
            const double reached = gap > 0.0 ? std::min(gap, *spec.precision) : *spec.precision;
            const bool has_converged = one.record.stop == StopReason::Converged;
            one.engine->set_goal(limits, has_converged ? std::min(precision, reached / 10) : precision);
        } else {
            one.record.spec->limits = limits;
        }
        one.state = RunState::Queued;
    }
    interrupted_ = 0;
    start_next();
}

void RunList::stop() {
    for (RunEntry& one : entries_) {
        if (one.state == RunState::Queued) one.state = one.record.stop ? RunState::Ended : RunState::Paused;
    }
    if (running_id_ != 0) interrupted_ = running_id_;
    job_.request_stop();
    announce();
}

bool RunList::can_prove(int id) const {
    const RunEntry* one = find(id);
    const auto is_repeating = [id](const RunEntry& other) {
        return other.repeats == id && other.is_active();
    };
    return one != nullptr && is_current(*one) && one->state == RunState::Ended &&
           one->proof == ProofState::None && (one->record.spec || one->certificate) && !one->is_infinite() &&
           one->interval() != Interval() && std::ranges::none_of(entries_, is_repeating);
}

void RunList::prove(int id) {
    if (!can_prove(id)) return;
    const RunEntry& one = *find(id);
    if (one.engine || one.certificate) return set_proof(id, ProofState::Wanted);
    const bool has_converged = one.record.stop == StopReason::Converged;
    RunEntry repeat{.version = one.version,
                    .record = {one.record.name + ", repeated", one.record.spec, std::nullopt, {}, {}},
                    .repeats = has_converged ? id : 0};
    repeat.record.spec->proves = true;
    // Any other will end elsewhere, so both stay listed. Proving takes a part of its time.
    repeat.record.spec->limits.timeout_seconds =
        has_converged ? std::nullopt : std::optional(std::ceil(1.5 * one.seconds()));
    remove_if([id](const RunEntry& stopped) { return stopped.repeats == id; });
    add(std::move(repeat));
    start_next();
}

void RunList::replace_original_of(int id) {
    RunEntry* repeat = entry(id);
    const RunEntry* original = repeat != nullptr ? find(repeat->repeats) : nullptr;
    if (original == nullptr || repeat->record.stop != StopReason::Converged) return;
    repeat->record.name = original->record.name;
    repeat->shade = original->shade;
    if (selected_ == original->id) selected_ = id;
    remove_if([old = std::exchange(repeat->repeats, 0)](const RunEntry& one) { return one.id == old; });
}

void RunList::set_proof(int id, ProofState state, proof::CertificatePtr certificate) {
    if (RunEntry* one = entry(id)) {
        one->proof = state;
        if (certificate) one->certificate = std::move(certificate);
    }
    announce();
}

void RunList::restore_result(int id, RunResultPtr result) {
    if (RunEntry* one = entry(id); one != nullptr && !one->result) one->result = std::move(result);
    announce();
}

void RunList::rename(int id, const QString& name) {
    if (RunEntry* one = entry(id); one != nullptr && (one->record.spec || !name.isEmpty()))
        one->record.name = free_name(*one, name.isEmpty() ? name_of(*one->record.spec) : name.toStdString());
    announce();
}

void RunList::rename_version(std::uint64_t fingerprint, const QString& name) {
    version_names_[fingerprint] = name;
    announce();
}

void RunList::remove_if(const std::function<bool(const RunEntry&)>& is_removed) {
    const auto removed = std::ranges::stable_partition(entries_, std::not_fn(is_removed));
    auto leftovers = std::make_shared<std::vector<RunEntry>>(std::make_move_iterator(removed.begin()),
                                                             std::make_move_iterator(removed.end()));
    entries_.erase(removed.begin(), removed.end());
    if (find(running_id_) == nullptr) job_.request_stop();
    announce();
    if (!leftovers->empty()) dispose_elsewhere(std::move(leftovers));
}

void RunList::set_shown(int id, bool is_shown) {
    if (RunEntry* one = entry(id)) one->is_shown = is_shown;
    announce();
}

void RunList::select(int id) {
    if (std::exchange(selected_, id) == id) return;
    if (id != 0) interrupted_ = 0;
    emit selection_changed();
}

void RunList::announce() {
    decltype(announced_results_) results;
    for (const RunEntry* one : current()) {
        if (one->is_shown && (one->result || one->state == RunState::Ended))
            results.emplace_back(one->result, one->policy, one->record.name);
    }
    const bool have_results_changed = std::exchange(announced_results_, results) != results;
    emit changed();
    if (have_results_changed) emit results_changed();
    if (find(selected_) == nullptr) select(0);
}

}  // namespace boundscope::ui
