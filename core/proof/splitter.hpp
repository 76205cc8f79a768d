#pragma once

#include "core/proof/certificate.hpp"
#include "core/proof/exact_model.hpp"

namespace boundscope::proof {

/// The weights on states that a row stands for.
SparseView belief_of_row(const UpperProof& proof, Index state_count, const Index& row);

/// The set that the links give for a key, or nothing.
std::span<const Index> set_for(const UpperProof& proof, std::span<const Link> links, Index key);

/// c = scale x the mixture + surplus + deficit.
struct Split {
    SparseView mixture;
    double scale = 0.0;
    /// The sum of c, which is the scale of a mixture that makes up all of it.
    double mass = 0.0;
    /// The positive and the negative part of the rest.
    Masses surplus;
    Masses deficit;
};

/// Writes weights on states as a multiple of a mixture, and a rest. Each thread needs its own, and must round
/// upward.
class Splitter {
public:
    /// With `scales`, each row stands for its weights times its scale.
    Splitter(const UpperProof& proof, Index state_count, std::span<const Range> scales = {})
        : proof_(proof), state_count_(state_count), scales_(scales), mixed_(state_count) {}

    /// Any scale gives a bound. It tries 0, and for each mixture the largest that leaves no deficit. Where
    /// there are floors, it also tries the mass of c.
    void for_each_split(const Masses& c, std::span<const Index> set,
                        const std::function<void(const Split&)>& visit);

private:
    void mix(const Masses& c, SparseView mixture);
    double largest_fitting_scale(const Masses& c) const;
    const Split& split_at(const Masses& c, double scale);

    const UpperProof& proof_;
    Index state_count_;
    std::span<const Range> scales_;
    /// The states of c come first, in its order.
    MassSums mixed_;
    Split split_;
};

}  // namespace boundscope::proof
