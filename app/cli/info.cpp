#include <fmt/format.h>

#include "app/cli/model_flags.hpp"
#include "core/formats/belief_text.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::cli {
namespace {

class InfoCommand {
public:
    explicit InfoCommand(CLI::App& command) : model_(command) {}

    void run(const std::stop_token& stop) {
        const Pomdp& model = *model_.load(stop);
        if (model_.wants_json) return print_json(model_.json());
        const double first = model.in_file_terms(model.min_reward());
        const double second = model.in_file_terms(model.max_reward());
        fmt::print("{}\n", model_.headline());
        fmt::print("Non-zero entries: {} transitions, {} observations\n",
                   grouped_text(model.parts().transitions.entry_count()),
                   grouped_text(model.parts().emissions.entry_count()));
        fmt::print("Expected {}s: from {:.6g} to {:.6g}\n", noun_of(model.values()), std::min(first, second),
                   std::max(first, second));
        fmt::print("Start: {}\n", summarise_belief(model.mixed_start(), model.states(), 4));
        if (model.start().size() > 1)
            fmt::print("The fully observed variables split the start into {} beliefs.\n",
                       model.start().size());
    }

private:
    ModelFlags model_;
};

}  // namespace

void add_info(CLI::App& app, const std::stop_token& stop) {
    add_command<InfoCommand>(app, "info", "Check a model, and show its sizes", stop);
}

}  // namespace boundscope::cli
