#include "app/cli/decision_output.hpp"

#include <fmt/format.h>

#include "core/decisions/action_intervals.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope::cli {
namespace {

ActionIntervals first_actions(const RunResult& result) {
    Budget budget;
    const Objective objective = result.objective();
    return action_intervals(*result.model, objective, {{result.bound}, {result.policy}},
                            result.model->start()[0].belief, objective.steps_at_start(), budget);
}

}  // namespace

Json reward_json(const Pomdp& model, double reward) {
    return number_json(model.in_file_terms(reward));
}

void require_policy_writable(PolicyShape shape, const std::string& path, const PolicyFormat* format) {
    try {
        policy_format_for(shape, path, format);
    } catch (const FileError& error) {
        throw Exit{ExitCode::Usage, error.what()};
    }
    require_writable(path);
}

void write_policy(const Policy& policy, const Pomdp& model, const std::string& model_name,
                  const std::string& path, const PolicyFormat* format, bool says_so) {
    print_losses(save_policy(policy, model, model_name, path, format), path);
    if (!says_so) return;
    fmt::print("Wrote {} to {}{}\n",
               counted(policy.vector_count_in_all_steps(), policy.is_controller() ? "node" : "vector"),
               output_name(path), policy.has_guarantee() ? "" : ". That policy carries no guarantee.");
}

void add_first_actions(const RunResult& result, Json& json) {
    const Pomdp& model = *result.model;
    if (model.start().size() > 1) return;
    const ActionIntervals intervals = first_actions(result);
    const bool is_cost = model.values() == ValueKind::Cost;
    json["actions"] = Json::array();
    for (const auto& [action, lower, upper] : intervals.rows) {
        json["actions"].push_back({{"action", model.actions()[action]},
                                   {"lower", reward_json(model, is_cost ? upper : lower)},
                                   {"upper", reward_json(model, is_cost ? lower : upper)}});
    }
    const std::optional<Index> best = intervals.proven_best();
    json["proven_best"] = best ? Json(model.actions()[*best]) : Json();
}

void print_first_actions(const RunResult& result) {
    if (result.model->start().size() > 1) return;
    fmt::print("\nTaking each action first, and acting optimally afterwards:\n\n{}",
               format_table(interval_table(first_actions(result), *result.model), TableFormat::Plain));
}

}  // namespace boundscope::cli
