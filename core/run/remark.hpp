#pragma once

#include "core/run/run_result.hpp"

namespace boundscope {

/// RunResult::remark, from the result's settings, interval and ending.
std::string remark_on(const RunResult& result, bool has_solver_begun);

/// For a bound that never got a value of its own.
std::string remark_on_stand_in(BoundKind wanted, BoundKind reached);

}  // namespace boundscope
