#include <fmt/format.h>

#include "app/cli/model_flags.hpp"

namespace boundscope::cli {
namespace {

class ConvertCommand {
public:
    explicit ConvertCommand(CLI::App& command) : model_(command) {
        command.add_option("OUTPUT", output_, "A file, which .gz compresses, or - for standard output")
            ->required()
            ->check(output_file());
        add_format_flag(command, model_formats(), format_);
    }

    void run(const std::stop_token& stop) {
        ModelPtr model = model_.load_as_written(stop);
        if (model_.discount || model_.horizon) {
            PomdpParts parts = model->parts();
            if (model_.discount) parts.discount = model_.discount;
            if (model_.horizon) parts.horizon = model_.horizon == no_horizon ? std::nullopt : model_.horizon;
            model = std::make_shared<const Pomdp>(std::move(parts));
        }
        const std::string title = "Converted by Boundscope from " +
                                  std::filesystem::path(input_name(model_.name)).filename().string();
        std::vector<std::string> losses = save_model(*model, title, output_, format_);
        if (model_.has_terminal_values())
            losses.emplace_back("no model format has terminal values, so give them with each run");
        if (model_.has_states_to_reach())
            losses.emplace_back("this format has no goals, so give --reach and --avoid with each run");
        print_losses(losses, output_);
        if (model_.wants_json)
            return print_json({{"model", model_.json()}, {"output", output_}, {"warnings", losses}});
        if (output_ != "-") fmt::print("Wrote {}\n", output_);
    }

private:
    ModelFlags model_;
    std::string output_;
    const ModelFormat* format_ = nullptr;
};

}  // namespace

void add_convert(CLI::App& app, const std::stop_token& stop) {
    add_command<ConvertCommand>(app, "convert", "Write a model in another format", stop);
}

}  // namespace boundscope::cli
