#include "core/formats/model_file.hpp"

#include <fmt/format.h>

#include "core/formats/text/decode.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope {
namespace {

Diagnostic out_of_memory() {
    return {Severity::Error, 1, 1, "the model needs more memory than is free", {}, DiagnosticKind::TooLarge};
}

}  // namespace

LoadResult read_model(std::string_view text, const LoadControl& control) {
    ReadContext context(text, control);
    LoadResult result;
    result.format = &model_formats().of_text(text);
    try {
        result.model = result.format->read(context);
        context.end_if_errors();
    } catch (const ReadingEnded&) {
        result.model = nullptr;
    } catch (const std::invalid_argument& fault) {  // Pomdp's own checks, where a reader left one out
        return {nullptr, nullptr, {{Severity::Error, 1, 1, fault.what(), {}}}, result.format};
    } catch (const std::bad_alloc&) {
        return {nullptr, nullptr, {out_of_memory()}, result.format};
    }
    if (control.stop.stop_requested()) return {};
    result.draft = context.draft();
    result.diagnostics = context.diagnostics();
    return result;
}

LoadResult load_model(const std::filesystem::path& path, const LoadControl& control) {
    try {
        return read_model(read_text_file(path, control.stop), control);
    } catch (const FileError& error) {
        std::error_code ignored;
        const std::size_t place = path == "-" || std::filesystem::exists(path, ignored) ? 1 : 0;
        return {nullptr,
                nullptr,
                {{Severity::Error, place, place, error.what(), {}, DiagnosticKind::Unreadable}}};
    } catch (const std::bad_alloc&) {
        return {nullptr, nullptr, {out_of_memory()}};
    }
}

std::vector<std::string> write_model(const Pomdp& model, const ModelFormat& format, std::string_view title,
                                     std::ostream& out) {
    if (format.write == nullptr) throw FileError(fmt::format("{} files are only read", format.name));
    const Index hidden_count = model.state_count() / model.parts().visible_count;
    Index last_visible = no_index;
    for (const StartBelief& start : model.start()) {
        const Index visible = start.belief.indices.front() / hidden_count;
        if (visible != start.belief.indices.back() / hidden_count ||
            (last_visible != no_index && visible <= last_visible)) {
            throw FileError("a file can tell start beliefs apart only by fully observed variables");
        }
        last_visible = visible;
    }
    return format.write(model, title, out);
}

std::vector<std::string> save_model(const Pomdp& model, std::string_view title,
                                    const std::filesystem::path& path, const ModelFormat* format) {
    if (format == nullptr) format = &model_formats().of_name(path);
    std::vector<std::string> losses;
    write_text_file(path, [&](std::ostream& out) { losses = write_model(model, *format, title, out); });
    return losses;
}

}  // namespace boundscope
