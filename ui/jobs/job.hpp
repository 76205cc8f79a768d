#pragma once

#include <QObject>
#include <functional>
#include <memory>
#include <stop_token>

namespace boundscope::ui {

/// Runs and experiments share one lane and wait for each other, so that their times are comparable.
enum class Lane { Shared, Timed };

/// A job's line back to the GUI thread.
class JobContext {
public:
    const std::stop_token& stop() const { return stop_; }
    /// Runs `action` on the GUI thread, unless the job has been superseded by then.
    void post(std::function<void()> action) const;

private:
    friend class Job;
    struct Channel;

    std::shared_ptr<Channel> channel_;
    std::stop_token stop_;
};

/// Work off the GUI thread, of which only the latest counts. It never waits for a worker, so the work must
/// own what it reads: capture values, and touch `this` only in what is posted.
class Job : public QObject {
    Q_OBJECT

public:
    explicit Job(Lane lane = Lane::Shared) : lane_(lane) {}
    ~Job() override { disconnect_worker(); }

    /// Supersedes the one before.
    void start(std::function<void(const JobContext&)> work);
    /// Calls done(work(context)) on the GUI thread.
    template <class Work, class Done>
    void start(Work work, Done done) {
        start([work = std::move(work), done = std::move(done)](const JobContext& context) {
            auto result = std::make_shared<decltype(work(context))>(work(context));
            context.post([done, result] { done(std::move(*result)); });
        });
    }

    /// Asks it to end, and still takes what it posts.
    void request_stop() { stop_.request_stop(); }
    /// Asks it to end, and drops what it posts.
    void cancel();
    bool is_running() const { return channel_ != nullptr; }

signals:
    void running_changed();
    /// The work threw.
    void failed(const QString& cause);

private:
    void disconnect_worker();

    Lane lane_;
    std::shared_ptr<JobContext::Channel> channel_;
    std::stop_source stop_;
};

/// Lets go of something large on another thread, since freeing it can take long enough to be seen.
void dispose_elsewhere(std::shared_ptr<const void> object);

/// Made before any job, it waits at its end for the workers that are still winding down.
struct JobsGuard {
    ~JobsGuard();
};

}  // namespace boundscope::ui
