#pragma once

#include <stop_token>

#include "core/experiment/experiment.hpp"

namespace boundscope {

/// A model, with what it is read with.
struct ModelCase {
    std::string model;
    /// As add_constants reads them.
    std::string constants = {};
    std::string property = {};
    bool operator==(const ModelCase&) const = default;
};

/// Adds "N=4,5,6,p=0.1", in which a value without a name is one more for the name before it. Throws
/// std::invalid_argument with the problem, for the user.
void add_constant_lists(std::string_view text, std::vector<ConstantValues>& constants);

/// Why the experiment's questions contradict each other, as a sentence for the user; nothing where they do
/// not.
std::optional<std::string> conflict_in(const Experiment& experiment);

/// Each model, with every combination of the constants that it leaves open, and with each property if it
/// takes any. To know that, it reads their texts. Throws std::invalid_argument for a conflict, and for a
/// constant or a property that no model takes.
std::vector<ModelCase> cases_of(const Experiment& experiment, const std::stop_token& stop = {});

}  // namespace boundscope
