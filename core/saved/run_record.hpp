#pragma once

#include "core/run/run_result.hpp"

namespace boundscope {

/// What is kept of a run in a file: its settings, its ending and its curve.
struct RunRecord {
    std::string name;
    /// Missing for a curve that was imported from elsewhere.
    std::optional<RunSpec> spec;
    std::optional<StopReason> stop;
    std::string remark;
    /// Its last entry is the result.
    std::vector<Progress> curve;

    static RunRecord of(const RunResult& result) {
        return {name_of(result.spec), result.spec, result.stop, result.remark, result.curve};
    }
    bool operator==(const RunRecord&) const = default;
};

}  // namespace boundscope
