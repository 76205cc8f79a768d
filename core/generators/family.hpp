#pragma once

#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/model/pomdp.hpp"

namespace boundscope {

/// Its text says which parameter is wrong and why, for the user.
class ParameterError : public std::invalid_argument {
public:
    using std::invalid_argument::invalid_argument;
};

struct ParameterInfo {
    /// A map is text whose rows end with a line break or '/'.
    enum class Kind { Integer, Real, Text, Map };
    std::string_view key;
    std::string_view label;
    Kind kind = Kind::Real;
    std::string_view default_value;
    double least = 0.0;
    double most = 1.0;
};

/// As typed, by key.
using ParameterTexts = std::map<std::string, std::string, std::less<>>;

/// A family's parameters, checked and with the defaults filled in.
class Parameters {
public:
    /// Throws ParameterError.
    Parameters(const std::vector<ParameterInfo>& infos, const ParameterTexts& given);

    Index integer(std::string_view key) const { return static_cast<Index>(real(key)); }
    double real(std::string_view key) const;
    const std::string& text(std::string_view key) const { return texts_.find(key)->second; }

private:
    ParameterTexts texts_;
};

struct ModelSize {
    std::uint64_t states = 0;
    std::uint64_t actions = 0;
    std::uint64_t observations = 0;
};

struct Family {
    std::string_view key;
    std::string_view name;
    std::string_view description;
    std::string_view source;
    std::vector<ParameterInfo> parameters;
    /// Quick, so that a form can show it as the user types. Throws ParameterError.
    ModelSize (*size)(const Parameters&);
    /// All but the discount.
    PomdpParts (*build)(const Parameters&);
};

Family guessing_family();
Family tiger_family();
Family grid_family();
Family k_out_of_n_family();
Family rock_sample_family();
Family tag_family();
Family maze_family();
Family aloha_family();

}  // namespace boundscope
