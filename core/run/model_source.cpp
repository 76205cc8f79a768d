#include "core/run/model_source.hpp"

#include <sstream>

#include "core/formats/text/decode.hpp"
#include "core/formats/text/words.hpp"
#include "core/generators/catalogue.hpp"
#include "core/run/bundled_programs.hpp"

namespace boundscope {

std::optional<std::filesystem::path> find_benchmark_file(std::string_view key,
                                                         std::span<const std::filesystem::path> folders) {
    for (const std::filesystem::path& folder : folders) {
        for (const char* packing : {"", ".gz"}) {
            for (const std::string_view ending : model_formats().endings()) {
                std::error_code error;
                std::filesystem::path path = folder / std::string(key).append(ending).append(packing);
                if (std::filesystem::is_regular_file(path, error)) return path;
            }
        }
    }
    return std::nullopt;
}

namespace {

std::optional<std::filesystem::path> file_named(std::string_view name,
                                                std::span<const std::filesystem::path> folders) {
    std::error_code error;
    const bool is_known = find_benchmark(name) != nullptr || find_bundled_program(name) != nullptr;
    if (name == "-" ||
        (std::filesystem::exists(name, error) && !(is_known && std::filesystem::is_directory(name, error))))
        return name;
    return find_benchmark_file(name, folders);
}

}  // namespace

std::optional<ModelText> model_text(std::string_view name, const std::stop_token& stop,
                                    std::span<const std::filesystem::path> folders, const LoadLimit& memory) {
    if (const auto path = file_named(name, folders)) {
        ModelText source{read_text_file(*path, stop, memory.bytes_left())};
        if (model_formats().of_text(source.text).takes_choices) source.properties = properties_beside(*path);
        return source;
    }
    const BundledProgram* program = find_bundled_program(name);
    return program != nullptr ? std::optional(ModelText{std::string(program->text)}) : std::nullopt;
}

LoadResult open_model(std::string_view name, const LoadControl& control,
                      std::span<const std::filesystem::path> folders) {
    if (const auto path = file_named(name, folders)) return load_model(*path, control);
    if (const BundledProgram* program = find_bundled_program(name)) return read_model(program->text, control);
    const Benchmark* benchmark = find_benchmark(name);
    if (benchmark != nullptr && benchmark->family != nullptr)
        return {generate(*benchmark->family, benchmark->parameters), nullptr, {}};

    Diagnostic missing{Severity::Error,           0, 0, "there is no such file or bundled model", {},
                       DiagnosticKind::Unreadable};
    std::vector<std::string_view> keys;
    for (const Benchmark& known : all_benchmarks()) keys.push_back(known.key);
    for (const BundledProgram& known : all_bundled_programs()) keys.push_back(known.key);
    missing.suggestion = benchmark != nullptr ? benchmark->description() : suggest_nearest(name, keys);
    return {nullptr, nullptr, {missing}};
}

std::string bundled_text(std::string_view key) {
    if (const BundledProgram* program = find_bundled_program(key)) return std::string(program->text);
    const Benchmark* benchmark = find_benchmark(key);
    if (benchmark == nullptr || benchmark->family == nullptr)
        throw ParameterError("no bundled model has that name");
    std::ostringstream text;
    write_model(*generate(*benchmark->family, benchmark->parameters), model_formats().usual(),
                generated_title(benchmark->name, *benchmark->family, benchmark->parameters), text);
    return std::move(text).str();
}

}  // namespace boundscope
