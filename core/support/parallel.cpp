#include "core/support/parallel.hpp"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <memory>

#include "core/support/platform.hpp"

#ifdef BOUNDSCOPE_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

namespace boundscope {
namespace {

/// ThreadSanitizer cannot see how oneTBB orders work, and would report every loop. So this file, the only one
/// that uses oneTBB, is compiled without it, and says itself that pieces of work follow the fork and precede
/// the join. Races between the pieces still show.
class ForkAndJoin {
public:
    ForkAndJoin() { release(fork_); }
    ~ForkAndJoin() { acquire(join_); }
    ForkAndJoin(const ForkAndJoin&) = delete;
    ForkAndJoin& operator=(const ForkAndJoin&) = delete;

    template <class Piece>
    void run(const Piece& piece) {
        acquire(fork_);
        const std::unique_ptr<char, void (*)(char*)> on_return(&join_, [](char* join) { release(*join); });
        piece();
    }

private:
#ifdef BOUNDSCOPE_THREAD_SANITIZER
    static void acquire(char& mark) {
        __tsan_acquire(&mark);
    }
    static void release(char& mark) {
        __tsan_release(&mark);
    }
#else
    static void acquire(char& /*mark*/) {}
    static void release(char& /*mark*/) {}
#endif

    char fork_ = 0;
    char join_ = 0;
};

}  // namespace

void with_threads(unsigned threads, const std::function<void()>& work) {
    const auto cores = static_cast<std::size_t>(tbb::info::default_concurrency());
    // oneTBB knows which cores are ours, but not for how much of their time.
    const std::size_t wanted =
        threads != 0 ? threads : platform::ControlGroups::own().cores().value_or(cores);
    tbb::task_arena arena(static_cast<int>(std::min(wanted, cores)));
    arena.execute(work);
}

void parallel_ranges(std::size_t count, std::size_t grain,
                     const std::function<void(std::size_t, std::size_t)>& body) {
    if (count <= grain) {
        body(0, count);
        return;
    }
    ForkAndJoin order;
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, count, std::max<std::size_t>(grain, 1)),
                      [&](const tbb::blocked_range<std::size_t>& range) {
                          order.run([&] { body(range.begin(), range.end()); });
                      });
}

void side_by_side(const std::function<void()>& here, const std::function<void()>& beside) {
    ForkAndJoin order;
    tbb::task_group group;
    group.run([&] { order.run(beside); });
    group.run_and_wait([&] { order.run(here); });
}

std::size_t thread_count() {
    return static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
}

std::size_t most_threads() {
    return std::max(thread_count(), static_cast<std::size_t>(tbb::info::default_concurrency()));
}

std::size_t thread_slot() {
    return static_cast<std::size_t>(std::max(0, tbb::this_task_arena::current_thread_index()));
}

}  // namespace boundscope
