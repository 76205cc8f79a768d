#include <fmt/format.h>
#include <fmt/ranges.h>

#include "app/cli/command.hpp"
#include "core/formats/text/decode.hpp"
#include "core/formats/text/words.hpp"
#include "core/generators/catalogue.hpp"
#include "core/run/bundled_programs.hpp"

namespace boundscope::cli {
namespace {

class GenerateCommand {
public:
    explicit GenerateCommand(CLI::App& command) {
        command.add_option("FAMILY", family_, "A family or a bundled model. Without one, they are listed");
        command.add_option("NAME=VALUE", assignments_, "The family's parameters");
        command.add_option("--output", output_, "Without one, the model goes to standard output")
            ->check(output_file())
            ->type_name("FILE");
        add_format_flag(command, model_formats(), format_);
        command.add_flag("--json", wants_json_, "Print one JSON object");
    }

    void run(const std::stop_token& /*stop*/) {
        if (family_.empty() && !output_.empty()) throw Exit{ExitCode::Usage, "name the family to generate"};
        if (family_.empty()) return wants_json_ ? list_as_json() : list();
        if (wants_json_ && output_.empty()) throw Exit{ExitCode::Usage, "--json needs --output here"};
        if (const BundledProgram* program = find_bundled_program(family_)) return copy(*program);
        const Benchmark* benchmark = find_benchmark(family_);
        const Family* family = benchmark != nullptr ? benchmark->family : find_family(family_);
        if (family == nullptr) {
            throw Exit{ExitCode::Usage,
                       fmt::format("there is no family or bundled model {}; 'generate' alone lists them",
                                   in_quotes(family_))};
        }
        ParameterTexts given = benchmark != nullptr ? benchmark->parameters : ParameterTexts();
        for (const std::string& assignment : assignments_) {
            const std::size_t equals = assignment.find('=');
            if (equals == std::string::npos)
                throw Exit{ExitCode::Usage, fmt::format("{} is not NAME=VALUE", in_quotes(assignment))};
            given[assignment.substr(0, equals)] = assignment.substr(equals + 1);
        }
        try {
            const bool is_benchmark = benchmark != nullptr && assignments_.empty();
            write(*generate(*family, given),
                  generated_title(is_benchmark ? benchmark->name : family->name, *family, given));
        } catch (const ParameterError& error) {
            throw Exit{ExitCode::Usage, error.what()};
        }
    }

private:
    void write(const Pomdp& model, const std::string& title) const {
        const std::string path = output_.empty() ? "-" : output_;
        print_losses(save_model(model, title, path, format_), path);
        if (path != "-") report(model);
    }

    void copy(const BundledProgram& program) const {
        const ModelFormat* named = format_ != nullptr ? format_ : model_formats().claiming(output_);
        if (!assignments_.empty() || (named != nullptr && named->key != "prism"))
            throw Exit{ExitCode::Usage,
                       "a PRISM model is written as it is; 'convert' takes --const and other formats"};
        write_text_file(output_.empty() ? "-" : output_, program.text);
        if (!output_.empty() && output_ != "-") report(*read_model(program.text).model);
    }

    void report(const Pomdp& model) const {
        if (wants_json_) {
            return print_json({{"states", model.state_count()},
                               {"actions", model.action_count()},
                               {"observations", model.observation_count()},
                               {"output", output_}});
        }
        fmt::print("Wrote {}: {}, {}, {}\n", output_, counted(model.state_count(), "state"),
                   counted(model.action_count(), "action"),
                   counted(model.observation_count(), "observation"));
    }

    static std::vector<std::string_view> bundled_keys() {
        std::vector<std::string_view> keys;
        for (const Benchmark& benchmark : all_benchmarks()) {
            if (benchmark.family != nullptr) keys.push_back(benchmark.key);
        }
        for (const BundledProgram& program : all_bundled_programs()) keys.push_back(program.key);
        return keys;
    }

    static void list() {
        for (const Family& family : all_families()) {
            fmt::print("{}: {}\n", family.key, family.description);
            for (const ParameterInfo& info : family.parameters)
                fmt::print("    {:<20}  {}\n", fmt::format("{}={}", info.key, info.default_value),
                           info.label);
        }
        fmt::print("\nBundled models: {}\n", fmt::join(bundled_keys(), ", "));
    }

    static void list_as_json() {
        Json families = Json::array();
        for (const Family& family : all_families()) {
            Json defaults = Json::object();
            for (const ParameterInfo& info : family.parameters)
                defaults[std::string(info.key)] = info.default_value;
            families.push_back(
                {{"family", family.key}, {"description", family.description}, {"parameters", defaults}});
        }
        print_json({{"families", families}, {"bundled", bundled_keys()}});
    }

    std::string family_;
    std::vector<std::string> assignments_;
    std::string output_;
    const ModelFormat* format_ = nullptr;
    bool wants_json_ = false;
};

}  // namespace

void add_generate(CLI::App& app, const std::stop_token& stop) {
    add_command<GenerateCommand>(app, "generate", "Write a model of a benchmark family, or list the families",
                                 stop);
}

}  // namespace boundscope::cli
