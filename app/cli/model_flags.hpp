#pragma once

#include "app/cli/command.hpp"
#include "core/policy/policy.hpp"

namespace boundscope::cli {

/// MODEL, --discount and --json, and the loading that they ask for.
class ModelFlags {
public:
    explicit ModelFlags(CLI::App& command);

    /// Prints the diagnostics, and exits when there is no model.
    const ModelPtr& load(const std::stop_token& stop);
    /// Exits when it is missing or 1.
    double usable_discount() const;
    PolicyPtr load_policy_from(const std::string& path) const;

    Json json() const;
    /// "tiger: 2 states, 3 actions, 2 observations, discount 0.95, rewards".
    std::string headline() const;

    std::string name;
    std::optional<double> discount;
    bool wants_json = false;

private:
    std::optional<double> effective_discount() const {
        return discount ? discount : loaded_.model->discount();
    }

    LoadResult loaded_;
};

/// For --policy.
std::string policy_help();

/// Checks that a flag is a number from `least` to `most`, in any locale.
CLI::Validator number_between(double least, double most, const std::string& wording);
CLI::Validator positive_number();
CLI::Validator whole_number(std::uint64_t least, std::uint64_t most);
CLI::Validator discount_number();

}  // namespace boundscope::cli
