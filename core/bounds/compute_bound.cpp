#include "core/bounds/compute_bound.hpp"

#include <new>

#include "core/bounds/qmdp.hpp"

namespace boundscope {

BoundOutcome compute_bound(const ModelPtr& model, BoundKind kind, const BoundOptions& options, Budget& budget,
                           const BoundListener& listener) {
    const BoundInfo& info = info_of(kind);
    const BoundOutcome before = info.starts_from
                                    ? compute_bound(model, *info.starts_from, options, budget, listener)
                                    : trivial_bound(model, options.objective);
    Stage stage(kind, before, options, budget, listener);
    try {
        if (!budget.exhausted()) return info.tighten(stage);
    } catch (const std::bad_alloc&) {
        budget.exhaust(StopReason::MemoryLimit);
    }
    return stage.abandoned();
}

}  // namespace boundscope
