#pragma once

#include "core/lp/packing_program.hpp"

namespace boundscope {

/// Makes any weights safe to use, and computes their rest. It drops those that are not positive numbers, and
/// unless there are penalties, scales down those that exceed a row. So a poor solve costs tightness only.
void repair(const PackingProgram& program, PackingSolution& solution);

}  // namespace boundscope
