#pragma once

#include <functional>

#include "core/formats/prism/syntax.hpp"
#include "core/model/goal.hpp"

namespace boundscope::prism {

struct PropertySyntax {
    GoalKind kind = GoalKind::MostProbability;
    /// Without its name.
    std::string_view text;
    /// A quoted name, a number from 1, or nothing.
    Token rewards = {};
    Term target = {};
    /// Before a U.
    std::optional<Term> through = {};
};

/// `is_declared` says whether the model has a name, which then is no operator. Throws Fault, also for what is
/// not supported.
PropertySyntax parse_property(std::string_view text,
                              const std::function<bool(std::string_view)>& is_declared);

/// One entry of a list of properties, of any sort.
struct ListedProperty {
    std::string_view name;
    /// With its name.
    std::string_view text;
};

struct PropertiesFile : Declarations {
    std::vector<ListedProperty> properties;
};

/// Adds to `file`. Throws Fault.
void parse_properties(std::string_view text, PropertiesFile& file);

}  // namespace boundscope::prism
