#include <fmt/format.h>

#include "app/cli/model_flags.hpp"
#include "core/decisions/advice.hpp"
#include "core/formats/dot.hpp"
#include "core/formats/policy/controller_text.hpp"
#include "core/formats/text/words.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope::cli {
namespace {

class GraphCommand {
public:
    explicit GraphCommand(CLI::App& command) : model_(command) {
        command.add_option("--policy", policy_, policy_help())->required()->type_name("POLICY");
        command.add_option("--output", output_, "For Graphviz")
            ->required()
            ->check(output_file())
            ->type_name("DOT");
        command.add_option("--max-depth", limits_.max_depth, "Steps from the start")
            ->check(whole_number(0, 100'000))
            ->type_name("N")
            ->capture_default_str();
        command
            .add_option("--min-probability", limits_.min_probability, "Leave out less likely observations")
            ->check(number_between(0.0, 1.0, "a probability"))
            ->type_name("P")
            ->capture_default_str();
        command.add_flag("--beliefs", wants_beliefs_, "Also for a controller that could be drawn whole");
        command.add_option("--max-nodes", limits_.max_nodes)
            ->check(whole_number(1, 1'000'000))
            ->type_name("N")
            ->capture_default_str();
    }

    void run(const std::stop_token& stop) {
        const Pomdp& model = *model_.load(stop);
        require_writable(output_);
        PolicyPtr policy = model_.load_policy_from(policy_);
        const Objective objective = objective_for(*policy, model);
        Budget budget(stop);
        if (policy->starts().empty()) policy = ready_policy(model, objective, policy, budget);
        if (policy->is_controller() && policy->vector_count() <= limits_.max_nodes && !wants_beliefs_) {
            return write(controller_dot(*policy, model), policy->vector_count(), edge_count(*policy));
        }
        const PolicyGraph graph = trace_policy(model, objective, *policy, limits_, stop);
        write(policy_dot(graph, model), graph.nodes.size(), graph.edges.size());
    }

private:
    /// Vectors need no discount to be drawn, so a model need not have one.
    Objective objective_for(const Policy& policy, const Pomdp& model) const {
        if (policy.is_controller() || model.parts().is_posed) return model_.objective();
        return policy.horizon() ? Objective::finite(1.0, *policy.horizon()) : Objective::discounted(0.0);
    }

    void write(const std::string& dot, std::size_t nodes, std::size_t edges) const {
        write_atomically(output_, dot);
        if (model_.wants_json) return print_json({{"nodes", nodes}, {"edges", edges}, {"output", output_}});
        if (output_ != "-")
            fmt::print("Wrote {} and {} to {}\n", counted(nodes, "node"), counted(edges, "edge"), output_);
    }

    ModelFlags model_;
    std::string policy_;
    std::string output_;
    GraphLimits limits_;
    bool wants_beliefs_ = false;
};

}  // namespace

void add_graph(CLI::App& app, const std::stop_token& stop) {
    add_command<GraphCommand>(app, "graph", "Draw a controller, or the beliefs that a policy passes through",
                              stop);
}

}  // namespace boundscope::cli
