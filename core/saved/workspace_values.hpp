#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <vector>

#include "core/model/sparse.hpp"

/// What JSON has no type for. The readers throw FileError.
namespace boundscope {

/// A number, "inf", "-inf", or null for none.
nlohmann::ordered_json value_json(std::optional<double> value);
std::optional<double> value_from(const nlohmann::ordered_json& json);

std::vector<Index> indices_from(const nlohmann::ordered_json& json);

}  // namespace boundscope
