#include "core/bounds/bound_kind.hpp"

#include <array>

#include "core/bounds/fib.hpp"
#include "core/bounds/qmdp.hpp"
#include "core/bounds/tib.hpp"
#include "core/bounds/weighted/weighted_iteration.hpp"

namespace boundscope {
namespace {

template <WeightRule (*Rule)()>
BoundOutcome tighten_by(Stage& stage) {
    return tighten_by_weights(stage, Rule());
}

constexpr std::array<BoundInfo, 6> bound_table{{
    {BoundKind::Qmdp, "qmdp", "QMDP", "The value if the state were revealed before every later action.",
     0x8C8C8C, std::nullopt, tighten_to_qmdp},
    {BoundKind::Fib, "fib", "FIB", "Fast informed bound: the value if the state were revealed one step late.",
     0xE69F00, BoundKind::Qmdp, tighten_to_fib},
    {BoundKind::Tib, "tib", "TIB",
     "Tighter informed bound: the value if the state were revealed two steps late.", 0x0072B2, BoundKind::Fib,
     tighten_to_tib},
    {BoundKind::Ctib, "ctib", "CTIB",
     "Closeness-based TIB: writes each posterior as its closest one-step belief, plus unit beliefs.",
     0x56B4E9, BoundKind::Fib, tighten_by<closeness_rule>, true},
    {BoundKind::Etib, "etib", "ETIB",
     "Entropy-based TIB: writes each posterior as the most uncertain mixture of one-step beliefs.", 0x009E73,
     BoundKind::Fib, tighten_by<entropy_rule>, true},
    {BoundKind::Otib, "otib", "OTIB",
     "Optimised TIB: writes each posterior as the mixture of one-step beliefs that gives the tightest value.",
     0xCC79A7, BoundKind::Tib, tighten_by<optimal_rule>, true},
}};

}  // namespace

std::span<const BoundInfo> all_bounds() {
    return bound_table;
}

const BoundInfo& info_of(BoundKind kind) {
    return bound_table.at(static_cast<std::size_t>(kind));
}

std::optional<BoundKind> bound_from_key(std::string_view key) {
    for (const BoundInfo& info : bound_table) {
        if (info.key == key) return info.kind;
    }
    return std::nullopt;
}

}  // namespace boundscope
