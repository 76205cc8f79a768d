#include "core/proof/outward.hpp"

#include <atomic>
#include <cfenv>

#include "core/support/parallel.hpp"

namespace boundscope::proof {
namespace {

class UpwardRounding {
public:
    UpwardRounding() {
        std::fegetenv(&before_);
        // The default environment also undoes any flushing of denormals that a host program asked for.
        if (std::fesetenv(FE_DFL_ENV) != 0 || std::fesetround(FE_UPWARD) != 0)
            throw std::runtime_error("this processor cannot round upward");
    }
    ~UpwardRounding() { std::fesetenv(&before_); }
    UpwardRounding(const UpwardRounding&) = delete;
    UpwardRounding& operator=(const UpwardRounding&) = delete;

private:
    std::fenv_t before_{};
};

}  // namespace

// Not inlined, so that no arithmetic can move across the change of mode.
[[gnu::noinline]] void rounding_upward(const std::function<void()>& work) {
    const UpwardRounding mode;
    work();
}

std::size_t first_failure(std::size_t count, Budget& budget, const std::function<bool(std::size_t)>& holds) {
    constexpr std::size_t piece = 16;
    std::atomic<std::size_t> first = count;
    parallel_ranges(count, piece, [&](std::size_t begin, std::size_t end) {
        for (; begin < std::min(end, first.load()) && !budget.exhausted(); begin += piece) {
            const std::size_t last = std::min(end, begin + piece);
            std::size_t step = begin;
            rounding_upward([&] {
                while (step < last && holds(step)) ++step;
            });
            for (std::size_t known = first; step < std::min(last, known);)
                first.compare_exchange_weak(known, step);
        }
    });
    if (budget.reason() != StopReason::Converged) throw Interrupted();
    return first;
}

}  // namespace boundscope::proof
