#include "core/support/parallel.hpp"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>

namespace boundscope {

void with_threads(unsigned threads, const std::function<void()>& work) {
    const auto cores = static_cast<unsigned>(tbb::info::default_concurrency());
    tbb::task_arena arena(static_cast<int>(threads == 0 ? cores : std::min(threads, cores)));
    arena.execute(work);
}

void parallel_ranges(std::size_t count, std::size_t grain,
                     const std::function<void(std::size_t, std::size_t)>& body) {
    if (count <= grain) {
        body(0, count);
        return;
    }
    tbb::parallel_for(
        tbb::blocked_range<std::size_t>(0, count, std::max<std::size_t>(grain, 1)),
        [&body](const tbb::blocked_range<std::size_t>& range) { body(range.begin(), range.end()); });
}

void side_by_side(const std::function<void()>& here, const std::function<void()>& beside) {
    tbb::task_group group;
    group.run(beside);
    group.run_and_wait(here);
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
