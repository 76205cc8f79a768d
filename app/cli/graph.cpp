#include <fmt/format.h>

#include "app/cli/model_flags.hpp"
#include "core/formats/dot.hpp"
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
        command.add_option("--max-nodes", limits_.max_nodes)
            ->check(whole_number(1, 1'000'000))
            ->type_name("N")
            ->capture_default_str();
    }

    void run(const std::stop_token& stop) {
        const Pomdp& model = *model_.load(stop);
        require_writable(output_);
        const PolicyGraph graph = trace_policy(model, *model_.load_policy_from(policy_), limits_, stop);
        write_atomically(output_, policy_dot(graph, model));
        if (model_.wants_json)
            return print_json(
                {{"nodes", graph.nodes.size()}, {"edges", graph.edges.size()}, {"output", output_}});
        if (output_ == "-") return;
        fmt::print("Wrote {} and {} to {}\n", counted(graph.nodes.size(), "node"),
                   counted(graph.edges.size(), "edge"), output_);
    }

private:
    ModelFlags model_;
    std::string policy_;
    std::string output_;
    GraphLimits limits_;
};

}  // namespace

void add_graph(CLI::App& app, const std::stop_token& stop) {
    add_command<GraphCommand>(app, "graph", "Draw the beliefs that a policy passes through", stop);
}

}  // namespace boundscope::cli
