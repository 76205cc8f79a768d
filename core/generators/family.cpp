#include "core/generators/family.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/support/numbers.hpp"

namespace boundscope {

Parameters::Parameters(const std::vector<ParameterInfo>& infos, const ParameterTexts& given) {
    std::vector<std::string_view> keys;
    for (const ParameterInfo& info : infos) {
        keys.push_back(info.key);
        const auto found = given.find(info.key);
        const std::string& text = texts_[std::string(info.key)] =
            found != given.end() ? found->second : info.default_value;
        const bool is_integer = info.kind == ParameterInfo::Kind::Integer;
        if (!is_integer && info.kind != ParameterInfo::Kind::Real) continue;
        const double number = parse_number(text).value_or(std::nan(""));
        if (number >= info.least && number <= info.most && (!is_integer || number == std::floor(number)))
            continue;
        throw ParameterError(fmt::format("'{}' must be a {}number from {} to {}, not '{}'", info.key,
                                         is_integer ? "whole " : "", info.least, info.most, text));
    }
    for (const auto& [key, text] : given) {
        if (texts_.contains(key)) continue;
        throw ParameterError(
            fmt::format("there is no parameter '{}'; the family takes {}", key, fmt::join(keys, ", ")));
    }
}

double Parameters::real(std::string_view key) const {
    return parse_number(text(key)).value_or(0.0);
}

}  // namespace boundscope
