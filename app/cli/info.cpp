#include <fmt/format.h>
#include <fmt/ranges.h>

#include "app/cli/model_flags.hpp"
#include "core/formats/belief_text.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::cli {
namespace {

class InfoCommand {
public:
    explicit InfoCommand(CLI::App& command) : model_(command) {}

    void run(const std::stop_token& stop) {
        const Pomdp& model = *model_.load_as_written(stop);
        if (model_.wants_json) {
            Json all = model_.json();
            all["labels"] = Json::object();
            for (const auto& [name, states] : model.parts().labels) all["labels"][name] = states.size();
            all["properties"] = model_.offered().properties;
            return print_json(all);
        }
        const double first = model.in_file_terms(model.min_reward());
        const double second = model.in_file_terms(model.max_reward());
        fmt::print("{}\n", model_.headline());
        fmt::print("Non-zero entries: {} transitions, {} observations\n",
                   grouped_text(model.parts().transitions.entry_count()),
                   grouped_text(model.parts().emissions.entry_count()));
        fmt::print("Choices: {} pairs of a state and an action that is available there\n",
                   grouped_text(model.choice_count()));
        fmt::print("Expected {}s: from {:.6g} to {:.6g}\n", noun_of(model.values()), std::min(first, second),
                   std::max(first, second));
        fmt::print("Start: {}\n", summarise_belief(model.mixed_start(), model.states(), 4));
        if (model.start().size() > 1)
            fmt::print("The fully observed variables split the start into {} beliefs.\n",
                       model.start().size());
        for (const auto& [name, states] : model.parts().labels)
            fmt::print("Label \"{}\": {}\n", name, counted(states.size(), "state"));
        if (!model_.offered().properties.empty())
            fmt::print("Properties that can be asked, among others:\n  {}\n",
                       fmt::join(model_.offered().properties, "\n  "));
    }

private:
    ModelFlags model_;
};

}  // namespace

void add_info(CLI::App& app, const std::stop_token& stop) {
    add_command<InfoCommand>(app, "info", "Check a model, and show its sizes", stop);
}

}  // namespace boundscope::cli
