#include "core/bounds/weighted/weight_rule.hpp"

#include <limits>

namespace boundscope {
namespace {

/// Only the maximum over next actions matters, and any mixture bounds all of them. So programs are solved for
/// the maximising action alone, until the maximiser is one that has just been solved for.
class OptimalChoice {
public:
    void choose(Mixer& mixer, MixtureRange earlier, SparseRows& mixtures) {
        reset(mixer.values());
        earlier_ = earlier;
        mixtures_ = &mixtures;
        first_fresh_ = mixtures.row_count();
        if (earlier.begin == earlier.end) lower_by(mixer.values(), mixer.units());
        for (std::size_t row = earlier.begin; row < earlier.end; ++row)
            lower_by(mixer.values(), (*earlier.rows)[row]);
        known_count_ = count_;

        Index action = best_action(lowest_);
        while (is_solved_[action] == 0) {
            is_solved_[action] = 1;
            const SparseView fresh = mixer.lowest_value(action, source(mixer, sources_[action]));
            lower_by(mixer.values(), fresh);
            mixtures.append_row(fresh);
            action = best_unless_tied(action);
        }
        keep_needed(mixer, lowest_[action]);
        if (const SparseView member = mixer.itself(); !member.empty()) mixtures.append_row(member);
    }

private:
    void reset(const QTable& values) {
        lowest_.assign(values.action_count(), std::numeric_limits<double>::infinity());
        fresh_lowest_ = lowest_;
        sources_.assign(values.action_count(), 0);
        is_solved_.assign(values.action_count(), 0);
        mixed_.resize(values.table().width);
        count_ = 0;
        known_count_ = std::numeric_limits<std::size_t>::max();
    }

    void lower_by(const QTable& values, SparseView mixture) {
        simd::mix_rows(values.table(), mixture, mixed_.data());
        for (std::size_t action = 0; action < lowest_.size(); ++action) {
            if (count_ >= known_count_)
                fresh_lowest_[action] = std::min(fresh_lowest_[action], mixed_[action]);
            if (mixed_[action] >= lowest_[action]) continue;
            lowest_[action] = mixed_[action];
            sources_[action] = count_;
        }
        ++count_;
    }

    Index best_unless_tied(Index solved) const {
        const Index best = best_action(lowest_);
        return lowest_[best] - lowest_[solved] <= 1e-14 * std::abs(lowest_[best]) ? solved : best;
    }

    /// The mixtures are numbered in the order in which lower_by met them.
    SparseView source(const Mixer& mixer, std::size_t number) const {
        if (number >= known_count_) return (*mixtures_)[first_fresh_ + number - known_count_];
        return earlier_.begin == earlier_.end ? mixer.units() : (*earlier_.rows)[earlier_.begin + number];
    }

    /// An earlier mixture stays where it alone holds some action below the maximum.
    void keep_needed(const Mixer& mixer, double maximum) {
        const double tolerated = maximum + 1e-12 * std::abs(maximum);
        for (std::size_t number = 0; number < known_count_; ++number) {
            for (std::size_t action = 0; action < lowest_.size(); ++action) {
                if (sources_[action] != number || fresh_lowest_[action] <= tolerated) continue;
                mixtures_->append_row(source(mixer, number));
                break;
            }
        }
    }

    MixtureRange earlier_;
    SparseRows* mixtures_ = nullptr;
    std::size_t first_fresh_ = 0;
    std::size_t count_ = 0;
    std::size_t known_count_ = 0;
    std::vector<double> lowest_;
    std::vector<double> fresh_lowest_;
    std::vector<double> mixed_;
    std::vector<std::size_t> sources_;
    std::vector<std::uint8_t> is_solved_;
};

}  // namespace

WeightRule closeness_rule() {
    return {[](Mixer& mixer, MixtureRange, SparseRows& mixtures) { mixtures.append_row(mixer.closest()); },
            false};
}

WeightRule entropy_rule() {
    return {
        [](Mixer& mixer, MixtureRange, SparseRows& mixtures) { mixtures.append_row(mixer.most_entropy()); },
        false};
}

WeightRule optimal_rule() {
    return {[](Mixer& mixer, MixtureRange earlier, SparseRows& mixtures) {
                thread_local OptimalChoice scratch;
                scratch.choose(mixer, earlier, mixtures);
            },
            true};
}

}  // namespace boundscope
