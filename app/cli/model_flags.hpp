#pragma once

#include "app/cli/command.hpp"
#include "core/policy/policy.hpp"
#include "core/run/run_spec.hpp"

namespace boundscope::cli {

/// MODEL, the objective's flags and --json, and the loading that they ask for.
class ModelFlags {
public:
    explicit ModelFlags(CLI::App& command);

    /// Prints the diagnostics, and exits when there is no model.
    const ModelPtr& load(const std::stop_token& stop);
    /// Both exit unless the flags and the model give one that can be used.
    Objective objective() const;
    void set_objective(RunSpec& spec) const;
    /// Exits for a policy that is faulty, or for another horizon.
    PolicyPtr load_policy_from(const std::string& path) const;

    bool has_terminal_values() const { return !terminal_values_.empty(); }

    Json json() const;
    /// "tiger: 2 states, 3 actions, 2 observations, discount 0.95, rewards".
    std::string headline() const;

    std::string name;
    std::optional<double> discount;
    std::optional<Index> horizon;
    bool wants_json = false;

private:
    std::optional<double> effective_discount() const;
    std::optional<Index> effective_horizon() const;
    RunSpec asked() const;

    std::string terminal_values_;
    LoadResult loaded_;
};

/// For --policy.
std::string policy_help();

/// Checks that a flag is a number from `least` to `most`, in any locale.
CLI::Validator number_between(double least, double most, const std::string& wording);
CLI::Validator positive_number();
CLI::Validator whole_number(std::uint64_t least, std::uint64_t most);
CLI::Validator discount_number();
/// Turns "inf" into no_horizon.
CLI::Validator horizon_number();

}  // namespace boundscope::cli
