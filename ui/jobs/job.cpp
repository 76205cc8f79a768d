#include "ui/jobs/job.hpp"

#include <QThreadPool>
#include <mutex>

#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

/// Qt's own pool is left alone, since Qt paints with it.
struct Workers {
    QThreadPool shared;
    QThreadPool timed;

    Workers() {
        shared.setMaxThreadCount(16);
        timed.setMaxThreadCount(1);
    }
};

QThreadPool& pool_of(Lane lane) {
    static Workers workers;
    return lane == Lane::Timed ? workers.timed : workers.shared;
}

}  // namespace

struct JobContext::Channel {
    std::mutex mutex;
    /// Null once the job is superseded. Only the GUI thread writes it.
    Job* owner = nullptr;
};

void JobContext::post(std::function<void()> action) const {
    const std::scoped_lock lock(channel_->mutex);
    if (channel_->owner == nullptr) return;
    const auto deliver = [channel = channel_, action = std::move(action)] {
        if (channel->owner != nullptr) action();
    };
    QMetaObject::invokeMethod(channel_->owner, deliver, Qt::QueuedConnection);
}

void Job::start(std::function<void(const JobContext&)> work) {
    disconnect_worker();
    stop_ = {};
    channel_ = std::make_shared<JobContext::Channel>();
    channel_->owner = this;
    JobContext context;
    context.channel_ = channel_;
    context.stop_ = stop_.get_token();
    pool_of(lane_).start([this, context, work = std::move(work)] {
        try {
            work(context);
        } catch (const std::exception& error) {
            context.post([this, cause = qs(error.what())] { emit failed(cause); });
        }
        context.post([this] { cancel(); });
    });
    emit running_changed();
}

void Job::cancel() {
    if (!is_running()) return;
    disconnect_worker();
    emit running_changed();
}

void Job::disconnect_worker() {
    if (!channel_) return;
    stop_.request_stop();
    const auto channel = std::exchange(channel_, nullptr);
    const std::scoped_lock lock(channel->mutex);
    channel->owner = nullptr;
}

void dispose_elsewhere(std::shared_ptr<const void> object) {
    if (object) pool_of(Lane::Shared).start([object = std::move(object)]() mutable { object.reset(); });
}

JobsGuard::~JobsGuard() {
    pool_of(Lane::Timed).waitForDone();
    pool_of(Lane::Shared).waitForDone();
}

}  // namespace boundscope::ui
