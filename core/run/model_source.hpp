#pragma once

#include <filesystem>

#include "core/formats/model_file.hpp"

namespace boundscope {

/// A benchmark's file in one of the folders, such as "pentagon.pomdp".
std::optional<std::filesystem::path> find_benchmark_file(std::string_view key,
                                                         std::span<const std::filesystem::path> folders);

/// `name` is a file, or else a benchmark: its file in one of the folders, or the bundled one.
LoadResult open_model(std::string_view name, const LoadControl& control = {},
                      std::span<const std::filesystem::path> folders = {});

struct ModelText {
    std::string text;
    /// Of the properties file beside it.
    std::string properties = {};
};

/// What open_model would read. Nothing for a model that is generated, or unknown. Throws FileError, or
/// std::bad_alloc if it does not fit.
std::optional<ModelText> model_text(std::string_view name, const std::stop_token& stop = {},
                                    std::span<const std::filesystem::path> folders = {},
                                    const LoadLimit& memory = {});

/// The commented text of a bundled benchmark or PRISM model.
std::string bundled_text(std::string_view key);

}  // namespace boundscope
