#pragma once

#include "core/saved/workspace.hpp"

namespace boundscope {

struct WorkspaceLimits {
    std::size_t bytes = 0;
    std::size_t models = 0;
};

/// Leaves out what does not fit, and returns how many runs lost something. The open model always stays. Then
/// come, each from the newest run on: its runs, their policies and certificates, the runs of other models,
/// and their policies and certificates. `built_bytes` says what each model takes once it has been read.
std::size_t fit_within(Workspace& workspace, const WorkspaceLimits& limits,
                       std::span<const std::size_t> built_bytes);

}  // namespace boundscope
