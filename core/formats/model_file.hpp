#pragma once

#include <filesystem>
#include <ostream>

#include "core/formats/model_formats.hpp"

namespace boundscope {

struct LoadResult {
    /// Null after an error or a cancellation.
    ModelPtr model;
    /// With LoadControl::keep_draft, where the syntax allowed it: the tables before normalising, and one
    /// start.
    std::shared_ptr<const PomdpParts> draft;
    std::vector<Diagnostic> diagnostics;
    /// Told by content, never by name. Never null.
    const ModelFormat* format = &model_formats().usual();
    OfferedChoices offered = {};
};

/// What to say when loading has thrown std::bad_alloc.
Diagnostic out_of_memory(const LoadControl& control);

/// `text` is as decode_text or plain_text returns it.
LoadResult read_model(std::string_view text, const LoadControl& control = {});
/// "-" is standard input. Unless the choices have a properties file, it takes the one beside the model.
LoadResult load_model(const std::filesystem::path& path, const LoadControl& control = {});

/// The file beside the model with the same stem and the ending .props, .pctl or .prop, if there is one.
std::optional<std::filesystem::path> properties_path_beside(const std::filesystem::path& model);
/// Its text, or nothing where there is none. Throws FileError, whose text names the file.
std::string properties_beside(const std::filesystem::path& model);

/// `title` becomes a comment. Both return what the format could not keep, as sentences for the user, and
/// throw FileError.
std::vector<std::string> write_model(const Pomdp& model, const ModelFormat& format, std::string_view title,
                                     std::ostream& out);
/// As write_text_file does. Without a `format`, in the one that the name asks for.
std::vector<std::string> save_model(const Pomdp& model, std::string_view title,
                                    const std::filesystem::path& path, const ModelFormat* format = nullptr);

}  // namespace boundscope
