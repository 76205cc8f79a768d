#include "core/saved/workspace_values.hpp"

#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>

#include "core/support/atomic_file.hpp"

namespace boundscope {

nlohmann::ordered_json value_json(std::optional<double> value) {
    if (!value) return {};
    if (std::isinf(*value)) return *value > 0.0 ? "inf" : "-inf";
    return *value;
}

std::optional<double> value_from(const nlohmann::ordered_json& json) {
    if (json.is_null()) return std::nullopt;
    if (json == "inf") return std::numeric_limits<double>::infinity();
    if (json == "-inf") return -std::numeric_limits<double>::infinity();
    return json.get<double>();
}

std::vector<Index> indices_from(const nlohmann::ordered_json& json) {
    std::vector<Index> indices;
    for (const nlohmann::ordered_json& item : json) {
        if (!item.is_number_unsigned() || item.get<std::uint64_t>() >= no_index)
            throw FileError("the workspace is damaged: " + item.dump() + " cannot number anything");
        indices.push_back(item.get<Index>());
    }
    return indices;
}

}  // namespace boundscope
