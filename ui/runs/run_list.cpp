#include "ui/runs/run_list.hpp"

#include <algorithm>
#include <ranges>

namespace boundscope::ui {
namespace {

/// A solver's state can take gigabytes, and a result hundreds of megabytes.
constexpr std::size_t most_engines = 4;
constexpr std::size_t most_earlier_results = 14;

}  // namespace

RunList::RunList() {
    progress_delay_.setSingleShot(true);
    progress_delay_.setInterval(90);
    connect(&progress_delay_, &QTimer::timeout, this, &RunList::progressed);
    connect(&job_, &Job::failed, this, [this](const QString& cause) {
        if (RunEntry* failed = entry(std::exchange(running_id_, 0))) {
            failed->state = RunState::Failed;
            failed->record.remark = cause.toStdString();
            dispose_elsewhere(std::move(failed->engine));
        }
        start_next();
    });
}

void RunList::set_subject(VersionPtr version, std::optional<double> discount) {
    version_ = std::move(version);
    discount_ = discount;
    for (RunEntry& one : entries_) {
        // Once edits are saved, the command lines can name their file.
        if (model() && one.version->source.isEmpty() && one.version->text == version_->text)
            one.version = version_;
    }
    announce();
}

const RunEntry* RunList::find(int id) const {
    const auto found = std::ranges::find(entries_, id, &RunEntry::id);
    return found == entries_.end() ? nullptr : &*found;
}

RunEntry* RunList::entry(int id) {
    return const_cast<RunEntry*>(find(id));
}

bool RunList::is_current(const RunEntry& entry) const {
    return model() && entry.version->fingerprint == version_->fingerprint &&
           (!entry.record.spec || entry.record.spec->discount == discount_);
}

std::vector<const RunEntry*> RunList::current() const {
    std::vector<const RunEntry*> found;
    for (const RunEntry& one : entries_) {
        if (is_current(one)) found.push_back(&one);
    }
    return found;
}

bool RunList::is_busy() const {
    return std::ranges::any_of(entries_, &RunEntry::is_active);
}

void RunList::enqueue(const std::vector<RunSpec>& specs, bool is_automatic) {
    for (RunSpec spec : specs) {
        spec.discount = discount_;
        remove_if([&](const RunEntry& old) {
            return is_current(old) &&
                   (old.record.spec == spec || (old.is_automatic && old.record.name == name_of(spec)));
        });
        RunEntry added{++last_id_,
                       version_,
                       {name_of(spec), spec, std::nullopt, {}, {}},
                       RunState::Queued,
                       nullptr,
                       nullptr,
                       true,
                       is_automatic};
        for (int copy = 2; std::ranges::any_of(
                 current(), [&](const RunEntry* other) { return other->record.name == added.record.name; });
             ++copy) {
            added.record.name = name_of(spec) + " #" + std::to_string(copy);
        }
        added.engine = std::make_shared<Run>(model(), spec);
        entries_.push_back(std::move(added));
    }
    start_next();
}

void RunList::add_ended(VersionPtr version, RunRecord record, bool is_shown) {
    entries_.push_back({++last_id_, std::move(version), std::move(record), RunState::Ended, nullptr, nullptr,
                        is_shown, false});
    announce();
}

bool RunList::can_continue(int id) const {
    const RunEntry* one = find(id);
    return one != nullptr && one->state == RunState::Ended && one->engine && is_current(*one);
}

void RunList::continue_run(int id, const RunLimits& limits, double precision) {
    if (!can_continue(id)) return;
    RunEntry& one = *entry(id);
    // One that has reached its goal is given a ten times finer one.
    if (one.record.stop == StopReason::Converged)
        precision = std::min(precision, *one.record.spec->precision / 10);
    one.engine->set_goal(limits, precision);
    one.state = RunState::Queued;
    start_next();
}

void RunList::stop() {
    for (RunEntry& one : entries_) {
        if (one.state == RunState::Queued && one.result) one.state = RunState::Ended;
    }
    remove_if([](const RunEntry& one) { return one.state == RunState::Queued; });
    job_.request_stop();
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
    if (std::exchange(selected_, id) != id) emit selection_changed();
}

void RunList::start_next() {
    const auto next = std::ranges::find(entries_, RunState::Queued, &RunEntry::state);
    if (running_id_ != 0 || next == entries_.end()) return announce();
    next->state = RunState::Running;
    running_id_ = next->id;
    job_.start(
        [this, id = next->id, engine = next->engine](const JobContext& context) {
            return std::make_shared<const RunResult>(
                engine->execute(context.stop(), [&](const Progress& progress) {
                    context.post([this, id, progress] {
                        if (RunEntry* running = entry(id)) running->record.curve.push_back(progress);
                        if (!progress_delay_.isActive()) progress_delay_.start();
                    });
                }));
        },
        [this, id = next->id](RunResultPtr result) { finish(id, std::move(result)); });
    announce();
}

void RunList::finish(int id, RunResultPtr result) {
    running_id_ = 0;
    if (RunEntry* one = entry(id)) {
        one->record = {one->record.name, result->spec, result->stop, result->remark, result->curve};
        one->state = RunState::Ended;
        std::swap(one->result, result);
    }
    release_old_engines();
    start_next();
    dispose_elsewhere(std::move(result));
}

void RunList::release_old_engines() {
    std::size_t engines = 0;
    std::size_t earlier_results = 0;
    for (RunEntry& one : std::views::reverse(entries_)) {
        if (one.is_active()) continue;
        if (one.engine && (!one.is_solver() || !is_current(one) || ++engines > most_engines))
            dispose_elsewhere(std::move(one.engine));
        if (one.result && !is_current(one) && ++earlier_results > most_earlier_results)
            dispose_elsewhere(std::move(one.result));
    }
}

void RunList::announce() {
    std::vector<RunResultPtr> results;
    for (const RunEntry* one : current()) {
        if (one->result && one->is_shown) results.push_back(one->result);
    }
    const bool have_results_changed = std::exchange(announced_results_, results) != results;
    emit changed();
    if (have_results_changed) emit results_changed();
    if (find(selected_) == nullptr) select(0);
}

}  // namespace boundscope::ui
