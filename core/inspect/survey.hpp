#pragma once

#include <array>
#include <stop_token>

#include "core/bounds/one_step_beliefs.hpp"
#include "core/inspect/short_names.hpp"

namespace boundscope {

/// The first minus the second, and 0 where both are the same infinity.
double excess(double first, double second);

/// Some bounds at all one-step beliefs. Values are rewards, as everywhere in core.
struct Survey {
    std::shared_ptr<const OneStepBeliefs> members;
    std::vector<double> entropies;
    /// By bound, and then by member.
    std::vector<std::vector<double>> values;
    std::vector<std::vector<Index>> best_actions;

    /// How much tighter the tightest bound is than bound `baseline`.
    double gain(std::size_t baseline, Index member) const;
    /// Per state, how much tighter `bound` is, averaged over the members by how likely they hold that state.
    /// An infinite gain is left out.
    SparseVector gain_by_state(std::size_t baseline, std::size_t bound) const;
    /// Three states between which the bounds differ most: those of the member with the widest spread.
    /// They repeat only in a model with fewer.
    std::array<Index, 3> telling_states() const;
};

/// Nothing when it is stopped, or B does not fit in memory.
std::optional<Survey> survey_bounds(const Pomdp& model, const std::vector<BoundPtr>& bounds,
                                    const std::stop_token& stop = {});

/// A name for use in a sentence. One that is only a number gets its noun: "action 2".
std::string worded(std::string_view noun, const std::string& name);

/// "start", "state left", or "left → listen → hear-left".
std::string describe_origin(const Origin& origin, const Pomdp& model);
/// The same for a narrow column, with long names of states cut short.
std::string describe_origin(const Origin& origin, const Pomdp& model, const ShortNames& states);

}  // namespace boundscope
