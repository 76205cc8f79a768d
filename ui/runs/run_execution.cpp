#include <mutex>
#include <ranges>

#include "core/run/internal_error.hpp"
#include "ui/common/text.hpp"
#include "ui/runs/run_list.hpp"

/// The part of RunList that takes queued runs through the worker.
namespace boundscope::ui {
namespace {

/// A solver's state can take gigabytes, and a result hundreds of megabytes.
constexpr std::size_t most_engines = 4;
constexpr std::size_t most_earlier_results = 14;

/// A run would pay for starting threads, and for bringing the code and the model into the caches, unless
/// another has just done so. That is several times what FIB takes on a small model, so it is paid here, off
/// the clock.
void warm_up(const ModelPtr& model, const RunSpec& next, const std::stop_token& stop) {
    constexpr double most_seconds = 0.05;
    constexpr Index most_steps = 2;
    const std::optional<Index> horizon =
        next.horizon ? std::optional(std::min(*next.horizon, most_steps)) : std::nullopt;
    Run(model, {.discount = next.discount,
                .limits = {.timeout_seconds = most_seconds},
                .threads = next.threads,
                .horizon = horizon,
                .reach = next.reach,
                .avoid = next.avoid})
        .execute(stop);
}

}  // namespace

/// A run leaves its progress here, to be fetched. Posting it would wake the GUI thread, which then takes the
/// run's core to paint, on the run's clock.
struct RunList::Inbox {
    std::mutex mutex;
    std::vector<Progress> records;
};

RunList::RunList() : inbox_(std::make_shared<Inbox>()) {
    fetch_timer_.setInterval(90);
    connect(&fetch_timer_, &QTimer::timeout, this, &RunList::fetch_progress);
    connect(&job_, &Job::failed, this, [this](const QString& cause) { fail(cause, false); });
}

/// What it has reported so far stands.
void RunList::fail(const QString& cause, bool is_internal) {
    fetch_progress();
    if (RunEntry* failed = entry(std::exchange(running_id_, 0))) {
        failed->state = RunState::Failed;
        failed->has_internal_error = is_internal;
        failed->record.remark = cause.toStdString();
        dispose_elsewhere(std::move(failed->engine));
    }
    start_next();
}

void RunList::start_next(std::optional<double> seconds_before) {
    const auto next = std::ranges::find(entries_, RunState::Queued, &RunEntry::state);
    if (running_id_ == 0) fetch_timer_.stop();
    if (running_id_ != 0 || next == entries_.end()) return announce();
    next->state = RunState::Running;
    running_id_ = next->id;
    inbox_ = std::make_shared<Inbox>();
    if (!next->engine) {
        try {
            next->engine = std::make_shared<Run>(next->version->model(), *next->record.spec);
        } catch (const std::invalid_argument& refusal) {
            return fail(qs(refusal.what()), false);
        }
        next->ignores_rounding = false;
        next->record = {next->record.name, next->record.spec, std::nullopt, {}, {}};
    }
    fetch_timer_.start();
    emit about_to_run(seconds_before.value_or(0.0));
    dispose_elsewhere(std::move(next->certificate));
    next->proof = ProofState::None;
    job_.start([this, id = next->id, inbox = inbox_, engine = next->engine, model = next->version->model(),
                spec = *next->record.spec](const JobContext& context) {
        const auto leave = [&inbox](const Progress& progress) {
            const std::scoped_lock lock(inbox->mutex);
            inbox->records.push_back(progress);
        };
        try {
            warm_up(model, spec, context.stop());
            // Held once more, so that `finish` can take the last reference off the GUI thread.
            const auto result = std::make_shared<RunResultPtr>(
                std::make_shared<const RunResult>(engine->execute(context.stop(), leave)));
            context.post([this, id, result] { finish(id, std::move(*result)); });
        } catch (const InternalError& error) {
            context.post([this, cause = qs(error.what())] { fail(cause, true); });
        }
    });
    announce();
}

void RunList::fetch_progress() {
    std::vector<Progress> records;
    {
        const std::scoped_lock lock(inbox_->mutex);
        records.swap(inbox_->records);
    }
    RunEntry* running = entry(running_id_);
    if (running == nullptr || records.empty()) return;
    std::ranges::move(records, std::back_inserter(running->record.curve));
    emit progressed();
}

void RunList::finish(int id, RunResultPtr result) {
    running_id_ = 0;
    const double seconds = result->seconds;
    if (RunEntry* one = entry(id)) {
        one->record = {one->record.name, result->spec, result->stop, result->remark, result->curve};
        one->state = RunState::Ended;
        dispose_elsewhere(std::exchange(one->policy, result->policy));
        one->certificate = result->certificate;
        if (one->certificate) one->proof = ProofState::Proven;
        std::swap(one->result, result);
    }
    replace_original_of(id);
    release_old_engines();
    start_next(seconds);
    dispose_elsewhere(std::move(result));
}

void RunList::release_old_engines() {
    std::size_t engines = 0;
    std::size_t bound_engines = 0;
    std::size_t earlier_results = 0;
    for (RunEntry& one : std::views::reverse(entries_)) {
        if (one.is_active() || one.proof == ProofState::Wanted || one.proof == ProofState::Checking) continue;
        if (one.engine && (one.is_solver() ? ++engines > most_engines
                                           : !is_current(one) || ++bound_engines > all_bounds().size()))
            dispose_elsewhere(std::move(one.engine));
        if (one.result && !is_current(one) && ++earlier_results > most_earlier_results)
            dispose_elsewhere(std::move(one.result));
    }
}

}  // namespace boundscope::ui
