#include "core/proof/splitter.hpp"

#include "core/proof/outward.hpp"

namespace boundscope::proof {

SparseView belief_of_row(const UpperProof& proof, Index state_count, const Index& row) {
    static constexpr double certain = 1.0;
    return row < state_count ? SparseView{{&row, 1}, {&certain, 1}} : proof.points[row - state_count];
}

std::span<const Index> set_for(const UpperProof& proof, std::span<const Link> links, Index key) {
    const auto found = std::ranges::lower_bound(links, key, {}, &Link::key);
    return found != links.end() && found->key == key ? proof.sets[found->target] : std::span<const Index>();
}

void Splitter::for_each_split(const Masses& c, std::span<const Index> set,
                              const std::function<void(const Split&)>& visit) {
    split_.mass = 0.0;
    for (const Mass& mass : c) split_.mass += mass.range.high;
    split_.mixture = {};
    split_.scale = 0.0;
    split_.surplus = c;
    split_.deficit.clear();
    visit(split_);

    for (const Index mixture : set) {
        split_.mixture = proof_.mixtures[mixture];
        mix(c, split_.mixture);
        const double fitting = largest_fitting_scale(c);
        if (fitting > 0.0) visit(split_at(c, fitting));
        if (fitting < split_.mass && !proof_.floors.empty()) visit(split_at(c, split_.mass));
    }
}

void Splitter::mix(const Masses& c, SparseView mixture) {
    mixed_.clear();
    for (const Mass& mass : c) mixed_[mass.state] = {};
    for (std::size_t j = 0; j < mixture.size(); ++j) {
        const SparseView point = belief_of_row(proof_, state_count_, mixture.indices[j]);
        Range weight = exactly(mixture.values[j]);
        if (!scales_.empty()) weight = weight * scales_[mixture.indices[j]];
        for (std::size_t i = 0; i < point.size(); ++i) {
            Range& sum = mixed_[point.indices[i]];
            sum = sum + weight * exactly(point.values[i]);
        }
    }
}

double Splitter::largest_fitting_scale(const Masses& c) const {
    if (mixed_.masses().size() > c.size()) return 0.0;
    double scale = split_.mass;
    for (std::size_t i = 0; i < c.size(); ++i) {
        const double mixed = mixed_.masses()[i].range.high;
        if (scale * mixed > c[i].range.low) scale = std::min(scale, quotient_down(c[i].range.low, mixed));
    }
    return scale;
}

const Split& Splitter::split_at(const Masses& c, double scale) {
    split_.scale = scale;
    split_.surplus.clear();
    split_.deficit.clear();
    for (std::size_t i = 0; i < mixed_.masses().size(); ++i) {
        const auto& [state, mixed] = mixed_.masses()[i];
        const Range rest = (i < c.size() ? c[i].range : Range()) - exactly(scale) * mixed;
        if (rest.high > 0.0) split_.surplus.push_back({state, {std::max(rest.low, 0.0), rest.high}});
        if (rest.low < 0.0) split_.deficit.push_back({state, {rest.low, std::min(rest.high, 0.0)}});
    }
    return split_;
}

}  // namespace boundscope::proof
