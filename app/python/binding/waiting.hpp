#pragma once

#include <pybind11/pybind11.h>

#include <functional>
#include <mutex>
#include <optional>
#include <stop_token>
#include <utility>
#include <vector>

/// Long work runs on a thread of its own, which never touches Python. The calling thread waits without the
/// GIL, and wakes now and then for signals and callbacks. So neither a slow callback nor another Python
/// thread holds up the work.
namespace boundscope::python {

/// Called with the GIL while the work goes on, and once after it. True asks for a stop.
using Poll = std::function<bool()>;

/// An exception from a signal handler or from `poll` stops the work, and is thrown once that has ended. With
/// `survives_ctrl_c` a KeyboardInterrupt is not, and the answer says whether there was one.
bool wait_for(const std::function<void(std::stop_token)>& work, const Poll& poll, bool survives_ctrl_c);

/// For work that is of no use when it is cut short.
template <class Work>
auto whole_result_of(Work work) {
    std::optional<decltype(work(std::stop_token()))> result;
    wait_for([&](std::stop_token stop) { result.emplace(work(std::move(stop))); }, {}, false);
    return std::move(*result);
}

/// The result so far, and whether Ctrl-C cut it short.
template <class Work>
auto result_so_far_of(Work work, const Poll& poll) {
    std::optional<decltype(work(std::stop_token()))> result;
    const bool was_interrupted =
        wait_for([&](std::stop_token stop) { result.emplace(work(std::move(stop))); }, poll, true);
    return std::pair(std::move(*result), was_interrupted);
}

/// From the working thread to the waiting one.
template <class News>
class Mailbox {
public:
    void post(News news) {
        const std::scoped_lock lock(mutex_);
        news_.push_back(std::move(news));
    }
    std::vector<News> take() {
        const std::scoped_lock lock(mutex_);
        return std::exchange(news_, {});
    }

private:
    std::mutex mutex_;
    std::vector<News> news_;
};

}  // namespace boundscope::python
