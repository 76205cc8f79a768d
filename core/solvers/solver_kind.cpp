#include "core/solvers/solver_kind.hpp"

#include <array>

#include "core/solvers/refine/refine.hpp"
#include "core/solvers/sarsop/sarsop.hpp"

namespace boundscope {
namespace {

template <std::size_t Count>
constexpr std::array<SolverInfo, Count> numbered(std::array<SolverInfo, Count> rows) {
    for (unsigned place = 0; place < Count; ++place) rows[place].kind = SolverKind{place};
    return rows;
}

// New rows go at the end.
constexpr std::array solver_table = numbered(std::to_array<SolverInfo>({
    {"sarsop", "SARSOP", "Tightens both sides along trials from the start, as in APPL and in the paper.",
     make_sarsop, true},
    {"refine", "Refine",
     "Runs OTIB over beliefs that it adds where they matter, and improves a controller alongside.",
     make_refine},
}));

}  // namespace

std::span<const SolverInfo> all_solvers() {
    return solver_table;
}

const SolverInfo& info_of(SolverKind kind) {
    return solver_table.at(static_cast<std::size_t>(kind));
}

std::optional<SolverKind> solver_from_key(std::string_view key) {
    for (const SolverInfo& info : solver_table) {
        if (info.key == key) return info.kind;
    }
    return std::nullopt;
}

}  // namespace boundscope
