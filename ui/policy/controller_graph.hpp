#pragma once

#include "core/model/pomdp.hpp"
#include "core/policy/policy.hpp"
#include "ui/charts/graph_view.hpp"

namespace boundscope::ui {

void show_controller(GraphView& view, const ModelPtr& model, const PolicyPtr& controller);

}  // namespace boundscope::ui
