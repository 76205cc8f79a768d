#include "ui/runs/recomputer.hpp"

namespace boundscope::ui {

Recomputer::Recomputer(RunList& runs) : runs_(runs) {
    connect(&job_, &Job::running_changed, this, &Recomputer::running_changed);
    connect(&job_, &Job::failed, this, [this] {
        left_alone_.insert(working_on_);
        job_.cancel();
        emit given_up();
    });
    connect(&runs, &RunList::changed, this, [this] {
        const RunEntry* entry = runs_.find(working_on_);
        if (entry == nullptr || !runs_.is_current(*entry) || runs_.is_busy()) job_.cancel();
        left_alone_.removeIf(
            [this](int id) { return !runs_.find(id) || !runs_.is_current(*runs_.find(id)); });
    });
    connect(&runs, &RunList::selection_changed, this, [this] { left_alone_.remove(runs_.selected()); });
}

const RunEntry* Recomputer::next_wanted() const {
    const RunEntry* solver = nullptr;
    const auto rank = [this](const RunEntry& entry) {
        return std::pair(entry.id != runs_.selected(), entry.width());
    };
    for (const RunEntry* entry : runs_.current()) {
        if (!entry->is_shown || entry->state != RunState::Ended || !entry->record.spec) continue;
        if (!entry->is_solver() && !entry->result && !left_alone_.contains(entry->id)) return entry;
        if (entry->is_solver() && (solver == nullptr || rank(*entry) < rank(*solver))) solver = entry;
    }
    return solver != nullptr && !solver->result && !left_alone_.contains(solver->id) ? solver : nullptr;
}

void Recomputer::start_next() {
    const RunEntry* entry = job_.is_running() || runs_.is_busy() ? nullptr : next_wanted();
    if (entry == nullptr) return;
    working_on_ = entry->id;
    RunSpec spec = *entry->record.spec;
    spec.proves = false;
    // One that met its goal is given the time to meet it again. Any other gets the time that it had.
    const bool has_converged = entry->record.stop == StopReason::Converged;
    spec.limits.timeout_seconds = has_converged ? 5 * entry->seconds() + 10 : entry->seconds() + 0.05;
    job_.start(
        [model = entry->version->model(), spec](const JobContext& context) {
            return std::make_shared<const RunResult>(Run(model, spec).execute(context.stop()));
        },
        [this](RunResultPtr result) {
            job_.cancel();
            runs_.restore_result(working_on_, std::move(result));
        });
}

QString Recomputer::subject() const {
    const RunEntry* entry = job_.is_running() ? runs_.find(working_on_) : nullptr;
    return entry != nullptr ? entry->name() : QString();
}

void Recomputer::stop() {
    if (!job_.is_running()) return;
    for (const RunEntry* entry : runs_.current()) left_alone_.insert(entry->id);
    job_.cancel();
    emit given_up();
}

}  // namespace boundscope::ui
