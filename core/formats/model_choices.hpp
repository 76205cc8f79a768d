#pragma once

#include <map>
#include <string>
#include <vector>

namespace boundscope {

/// What a user adds to a PRISM or DRN text to make it a model and a question.
struct ModelChoices {
    /// By name, as typed.
    std::map<std::string, std::string> constants = {};
    /// A property, or the name of one in `properties_file`. Empty takes that file's only one, if any.
    std::string property = {};
    /// The text of the properties file beside the model.
    std::string properties_file = {};
    bool operator==(const ModelChoices&) const = default;
};

/// What there is to choose. A reader gives it even when a missing choice kept it from making a model.
struct OfferedChoices {
    struct Constant {
        std::string name;
        /// "int", "double" or "bool".
        std::string type;
    };
    /// Those that the text leaves open, in its order.
    std::vector<Constant> constants = {};
    /// Those of the properties file, and then some that the text's labels and rewards allow.
    std::vector<std::string> properties = {};
};

}  // namespace boundscope
