#include "core/formats/model_file.hpp"

#include <sstream>

#include "core/formats/cassandra/reader.hpp"
#include "core/formats/cassandra/writer.hpp"
#include "core/formats/pomdpx/reader.hpp"
#include "core/formats/pomdpx/writer.hpp"
#include "core/formats/text/decode.hpp"
#include "core/formats/text/words.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope {
namespace {

Diagnostic out_of_memory() {
    return {Severity::Error, 1, 1, "the model needs more memory than is free", {}};
}

}  // namespace

ModelFormat format_of_text(std::string_view text) {
    return take_word(text).starts_with('<') ? ModelFormat::Pomdpx : ModelFormat::Cassandra;
}

LoadResult read_model(std::string_view text, const LoadControl& control) {
    ReadContext context(text, control);
    LoadResult result;
    result.format = format_of_text(text);
    try {
        if (result.format == ModelFormat::Pomdpx) {
            result.model = pomdpx::read(context);
        } else {
            result.model = cassandra::read(context, result.draft);
        }
    } catch (const ReadingEnded&) {
        result.model = nullptr;
    } catch (const std::bad_alloc&) {
        return {nullptr, nullptr, {out_of_memory()}, result.format};
    }
    if (control.stop.stop_requested()) return {};
    result.diagnostics = context.diagnostics();
    return result;
}

LoadResult load_model(const std::filesystem::path& path, const LoadControl& control) {
    try {
        return read_model(read_text_file(path, control.stop), control);
    } catch (const FileError& error) {
        std::error_code ignored;
        const std::size_t place = std::filesystem::exists(path, ignored) ? 1 : 0;
        return {nullptr, nullptr, {{Severity::Error, place, place, error.what(), {}}}};
    } catch (const std::bad_alloc&) {
        return {nullptr, nullptr, {out_of_memory()}};
    }
}

ModelFormat format_of_name(const std::filesystem::path& path) {
    const std::string extension = (path.extension() == ".gz" ? path.stem() : path).extension();
    const bool is_xml = equal_ignoring_case(extension, ".pomdpx") || equal_ignoring_case(extension, ".xml");
    return is_xml ? ModelFormat::Pomdpx : ModelFormat::Cassandra;
}

std::vector<std::string> write_model(const Pomdp& model, ModelFormat format, std::string_view title,
                                     std::ostream& out) {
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
    return format == ModelFormat::Pomdpx ? pomdpx::write(model, title, out)
                                         : cassandra::write(model, title, out);
}

std::vector<std::string> save_model(const Pomdp& model, std::string_view title,
                                    const std::filesystem::path& path) {
    std::vector<std::string> losses;
    const auto write = [&](std::ostream& out) {
        losses = write_model(model, format_of_name(path), title, out);
    };
    if (path.extension() == ".gz") {
        std::ostringstream text;
        write(text);
        write_text_file(path, text.view());
    } else {
        write_atomically(path, write);
    }
    return losses;
}

}  // namespace boundscope
