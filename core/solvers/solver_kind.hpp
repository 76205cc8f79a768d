#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>

namespace boundscope {

class Budget;
class Solver;
struct SolverSetup;

/// A solver's place in the table. Only those that other code asks for need a name.
enum class SolverKind : unsigned { Sarsop, Refine };

/// One row of the table from which flags, help, menus and tests are derived.
struct SolverInfo {
    /// As flags and saved files spell it: "sarsop".
    std::string_view key;
    /// As people read it: "SARSOP".
    std::string_view name;
    std::string_view explanation;
    std::unique_ptr<Solver> (*make)(const SolverSetup&, Budget&);
    /// Whether a batch runs it from each of the chosen bounds, to compare them. Otherwise it runs once, and
    /// first.
    bool compares_starts = false;
    /// Filled in from its place.
    SolverKind kind = {};
};

inline constexpr SolverKind default_solver = SolverKind::Refine;

std::span<const SolverInfo> all_solvers();
const SolverInfo& info_of(SolverKind kind);
std::optional<SolverKind> solver_from_key(std::string_view key);

}  // namespace boundscope
