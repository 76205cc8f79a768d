#include <fmt/format.h>

#include "app/cli/decision_output.hpp"
#include "app/cli/model_flags.hpp"
#include "core/decisions/advice.hpp"
#include "core/decisions/promise_text.hpp"
#include "core/formats/belief_text.hpp"

namespace boundscope::cli {
namespace {

class QueryCommand {
public:
    explicit QueryCommand(CLI::App& command) : model_(command) {
        command.add_option("--policy", policy_, policy_help())->required()->type_name("POLICY");
        command
            .add_option("--belief", belief_,
                        "A state, pairs such as left:0.7,right:0.3, or a number for each state")
            ->type_name("BELIEF");
        command
            .add_option("--history", history_, "What was done and seen since the start, or since --belief")
            ->type_name("ACTION,OBSERVATION,...");
        command.add_option("--steps-to-go", steps_, "With a horizon: before the history. The default is all")
            ->check(whole_number(1, Objective::most_steps))
            ->type_name("N");
    }

    void run(const std::stop_token& stop) {
        const Pomdp& model = *model_.load(stop);
        const Objective objective = model_.objective();
        if (steps_ && !objective.is_finite()) throw Exit{ExitCode::Usage, "--steps-to-go needs a horizon"};
        const PolicyPtr policy = model_.load_policy_from(policy_);
        Budget budget(stop);
        Advice advice;
        try {
            const Question question{
                belief_ ? std::optional(belief_of("--belief", *belief_, model)) : std::nullopt, steps_,
                parse_history(history_, model)};
            advice = advise(model, objective, policy, question, budget);
        } catch (const std::invalid_argument& problem) {
            throw Exit{ExitCode::Usage, problem.what()};
        }
        if (budget.exhausted()) throw Exit{ExitCode::Failure, "cancelled before the answer was found"};
        if (model_.wants_json) return print_json(json_of(advice, model, *policy));
        print(advice, model, objective, *policy);
    }

private:
    static Json json_of(const Advice& advice, const Pomdp& model, const Policy& policy) {
        std::vector<double> belief(model.state_count(), 0.0);
        for (std::size_t i = 0; i < advice.belief.size(); ++i)
            belief[advice.belief.indices[i]] = advice.belief.values[i];
        return {{"action", advice.action ? Json(model.actions()[*advice.action]) : Json()},
                {"value", advice.value ? reward_json(model, *advice.value) : Json()},
                {"belief", belief},
                {"node", advice.node ? Json(*advice.node) : Json()},
                {"steps_to_go", policy.horizon() || advice.steps > 0 ? Json(advice.steps) : Json()},
                {"remark", advice.remark}};
    }

    void print(const Advice& advice, const Pomdp& model, const Objective& objective,
               const Policy& policy) const {
        fmt::print("{}\n\nBelief: {}\n", model_.headline(),
                   summarise_belief(advice.belief, model.states(), 8));
        if (objective.is_finite()) fmt::print("Steps to go: {}\n", advice.steps);
        if (advice.action) {
            fmt::print("Action: {}{}\n", model.actions()[*advice.action],
                       advice.node ? fmt::format(", in node {}", *advice.node) : "");
        }
        if (advice.value) {
            fmt::print("From here {} {}.\n",
                       policy.is_controller() || advice.has_ended ? "it is certified to achieve"
                                                                  : "the file's vectors promise",
                       promise_text(model, *advice.value));
        }
        if (!advice.remark.empty()) fmt::print("{}\n", advice.remark);
    }

    ModelFlags model_;
    std::string policy_;
    std::optional<std::string> belief_;
    std::string history_;
    std::optional<Index> steps_;
};

}  // namespace

void add_query(CLI::App& app, const std::stop_token& stop) {
    add_command<QueryCommand>(app, "query", "Ask a policy what to do at a belief, or after a history", stop);
}

}  // namespace boundscope::cli
