#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace boundscope {

/// As ModelChoices::property: no goal, whatever is listed, so that a discount or a horizon can be used.
inline constexpr std::string_view no_property = "none";

/// What a user adds to a PRISM or DRN text to make it a model and a question.
struct ModelChoices {
    /// By name, as typed. An empty value counts as none.
    std::map<std::string, std::string> constants = {};
    /// A property, or the name or number of a listed one. Empty takes the only one of `properties_file`, or
    /// without a file the first that the model's comments list.
    std::string property = {};
    /// The text of the properties file beside the model.
    std::string properties_file = {};
    /// Whether `constants` may replace values that the text gives, as a sweep does.
    bool may_redefine = false;
    bool operator==(const ModelChoices&) const = default;
};

/// Adds "N=4,p=0.5" to the constants. Throws std::invalid_argument with the problem, for the user.
void add_constants(std::string_view text, ModelChoices& choices);
/// What add_constants reads.
std::string constants_text(const ModelChoices& choices);

/// What there is to choose. A reader gives it even when a missing choice kept it from making a model.
struct OfferedChoices {
    struct Constant {
        std::string name;
        /// "int", "double" or "bool".
        std::string type;
        /// What it is unless another value is chosen. May be empty.
        std::string usual = {};
    };
    /// Those that the text leaves open, in its order.
    std::vector<Constant> constants = {};
    /// Those of the properties file, and then some that the text's labels and rewards allow.
    std::vector<std::string> properties = {};
    /// The constants that the text sets to a plain number.
    std::vector<Constant> defined = {};
};

}  // namespace boundscope
