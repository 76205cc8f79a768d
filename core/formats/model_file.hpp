#pragma once

#include <filesystem>
#include <ostream>

#include "core/formats/read_context.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope {

enum class ModelFormat { Cassandra, Pomdpx };

struct LoadResult {
    /// Null after an error or a cancellation.
    ModelPtr model;
    /// With LoadControl::keep_draft, where the syntax allowed it: the tables before normalising, and one
    /// start.
    std::shared_ptr<const PomdpParts> draft;
    std::vector<Diagnostic> diagnostics;
    ModelFormat format = ModelFormat::Cassandra;
};

/// By content, never by name.
ModelFormat format_of_text(std::string_view text);

/// `text` is as decode_text or plain_text returns it.
LoadResult read_model(std::string_view text, const LoadControl& control = {});
LoadResult load_model(const std::filesystem::path& path, const LoadControl& control = {});

/// POMDPX for ".pomdpx" and ".xml", also before ".gz"; otherwise Cassandra.
ModelFormat format_of_name(const std::filesystem::path& path);

/// `title` becomes a comment. Both return what the format could not keep, as sentences for the user.
std::vector<std::string> write_model(const Pomdp& model, ModelFormat format, std::string_view title,
                                     std::ostream& out);
/// Atomically, in the format that the name asks for. Throws FileError.
std::vector<std::string> save_model(const Pomdp& model, std::string_view title,
                                    const std::filesystem::path& path);

}  // namespace boundscope
