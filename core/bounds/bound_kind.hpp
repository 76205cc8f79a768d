#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace boundscope {

class Stage;
struct BoundOutcome;

enum class BoundKind { Qmdp, Fib, Tib, Ctib, Etib, Otib };

/// One row of the table from which menus, colours, flags and help are derived.
struct BoundInfo {
    BoundKind kind;
    /// As flags and saved files spell it: "tib".
    std::string_view key;
    /// As people read it: "TIB".
    std::string_view name;
    std::string_view explanation;
    /// 0xRRGGBB, from Okabe and Ito's palette for colour-blind readers.
    std::uint32_t colour;
    std::optional<BoundKind> starts_from;
    BoundOutcome (*tighten)(Stage&);
    /// Whether it needs the memory for all two-step beliefs.
    bool holds_posteriors = false;
};

/// Roughly from loosest to tightest.
std::span<const BoundInfo> all_bounds();
const BoundInfo& info_of(BoundKind kind);
std::optional<BoundKind> bound_from_key(std::string_view key);

}  // namespace boundscope
