#pragma once

#include "ui/common/table_model.hpp"
#include "ui/runs/findings.hpp"

/// Both name every row ahead, for the filter, so they are for a worker.
namespace boundscope::ui {

TableContent one_step_table(const ModelPtr& model, const std::shared_ptr<const Survey>& survey,
                            const std::vector<Finding>& bounds, std::size_t baseline);
TableContent solver_point_table(const RunResultPtr& result);

}  // namespace boundscope::ui
