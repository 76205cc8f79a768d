#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

namespace boundscope {

/// Runs `work` on the calling thread, with `threads` threads for what it does in parallel; 0 takes every
/// core, or as many as a quota of processor time pays for.
void with_threads(unsigned threads, const std::function<void()>& work);

/// Calls body(begin, end) on pieces of [0, count) of at least about `grain` items.
void parallel_ranges(std::size_t count, std::size_t grain,
                     const std::function<void(std::size_t, std::size_t)>& body);

/// Runs `here` on the calling thread, while another may take `beside`.
void side_by_side(const std::function<void()>& here, const std::function<void()>& beside);

std::size_t thread_count();
std::size_t most_threads();
std::size_t thread_slot();

/// Scratch space for the bodies of parallel loops. A body that holds it must not start a loop of its own.
template <class T>
class PerThread {
public:
    explicit PerThread(std::function<T()> make) : make_(std::move(make)), slots_(most_threads()) {}

    T& local() {
        std::optional<T>& slot = slots_.at(thread_slot()).item;
        if (!slot) slot.emplace(make_());
        return *slot;
    }

    /// Only while no loop is running.
    double sum(double (T::*figure)() const) const {
        double total = 0.0;
        for (const Slot& slot : slots_) total += slot.item ? std::invoke(figure, *slot.item) : 0.0;
        return total;
    }

private:
    struct alignas(128) Slot {
        std::optional<T> item;
    };
    std::function<T()> make_;
    std::vector<Slot> slots_;
};

}  // namespace boundscope
