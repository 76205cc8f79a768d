#pragma once

#include "core/formats/pomdpx/factor.hpp"
#include "core/support/exact_sum.hpp"

namespace boundscope::pomdpx {

/// The sum of all <Func> elements, and its expectation over next states and observations. It is formed
/// exactly and rounded once, since functions may cancel: one gives a penalty of -1e12, and another takes it
/// back.
class RewardSum {
public:
    RewardSum(XmlDocument& xml, const Variables& variables);

    /// As PomdpParts::rewards, from the transitions and emissions of `parts`.
    std::vector<double> expectations(const PomdpParts& parts);

private:
    using Functions = std::vector<std::unique_ptr<Factor>>;

    double expectation(const PomdpParts& parts, Index state, Index action);
    void start_sum(const Functions& functions, ExactSum& sum);
    template <class Outcome>
    void add_mean(SparseView chances, Role role, const Outcome& outcome, ExactSum& sum);

    ReadContext& context_;
    const Variables& variables_;
    Assignment assignment_;
    /// By the last thing that they depend on.
    Functions of_state_;
    Functions of_next_state_;
    Functions of_observation_;
    ExactSum total_;
    ExactSum on_reaching_;
    ExactSum on_observing_;
    ExactSum missing_mass_;
};

}  // namespace boundscope::pomdpx
