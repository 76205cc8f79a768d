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

/// The commented text of a bundled benchmark or PRISM model.
std::string bundled_text(std::string_view key);

}  // namespace boundscope
