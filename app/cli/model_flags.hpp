#pragma once

#include "app/cli/command.hpp"
#include "core/policy/policy.hpp"
#include "core/run/run_spec.hpp"

namespace boundscope::cli {

/// MODEL, the objective's flags and --json, and the loading that they ask for.
class ModelFlags {
public:
    explicit ModelFlags(CLI::App& command);

    /// Both print the diagnostics, and exit when there is no model. Under a goal, the first poses it.
    const ModelPtr& load(const std::stop_token& stop, const RunLimits& limits = {});
    const ModelPtr& load_as_written(const std::stop_token& stop, const RunLimits& limits = {});
    /// The same for a model that the caller has read, with `choices`.
    const ModelPtr& adopt(LoadResult loaded, const std::stop_token& stop);
    /// Both exit unless the flags and the model give one that can be used.
    Objective objective() const;
    void set_objective(RunSpec& spec) const;
    /// Exits for a policy that is faulty, or for another horizon.
    PolicyPtr load_policy_from(const std::string& path) const;

    bool has_start() const { return start_.has_value(); }
    bool has_terminal_values() const { return !terminal_values_.empty(); }

    bool has_states_to_reach() const { return reach_.has_value(); }
    /// As typed, or empty.
    std::string start_text() const { return start_.value_or(""); }
    std::string reach_text() const { return reach_.value_or(""); }
    std::string avoid_text() const { return avoid_.value_or(""); }
    /// What the model is read with. Exits for flags that are faulty, or that contradict each other.
    ModelChoices choices() const;
    const OfferedChoices& offered() const { return loaded_.offered; }
    /// The objective's flags as they were given. Exits for faulty ones.
    RunSpec asked(bool varies_horizon = false) const;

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
    std::vector<Index> states_of(std::string_view flag, const std::optional<std::string>& text) const;
    void find_goal();
    void report_loading();
    void advise_on_constants();
    [[noreturn]] void refuse_objective(const std::string& problem) const;
    ValueKind values() const;

    std::string terminal_values_;
    std::optional<std::string> start_;
    std::vector<std::string> constants_;
    std::string property_;
    std::optional<std::string> reach_;
    std::optional<std::string> avoid_;
    LoadResult loaded_;
    std::vector<Index> reach_states_;
    std::vector<Index> avoid_states_;
    /// Nothing unless the objective is a goal.
    std::optional<Objective> goal_;
    ModelPtr posed_;
};

/// --const and --property. The property may also be a file's name. Exits for what is faulty.
ModelChoices choices_from(const std::vector<std::string>& constants, const std::string& property);

/// Exits for a text that is no belief.
Belief belief_of(std::string_view flag, const std::string& text, const Pomdp& model);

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
