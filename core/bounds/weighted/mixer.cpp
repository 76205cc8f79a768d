#include "core/bounds/weighted/mixer.hpp"

namespace boundscope {
namespace {

/// Smaller programs are quick either way. In taller ones, a dense inverse could keep a stop request waiting.
constexpr std::size_t least_columns_in_series = 12;
constexpr std::size_t most_rows_in_series = 300;
/// Well below what the nudges tell apart.
constexpr double allowed_entropy_loss = 1e-7;

}  // namespace

SupportIndex::SupportIndex(const OneStepBeliefs& members)
    : members_(members),
      supports_by_first_state_(members.state_count()),
      members_by_support_(members.members().support_count()),
      entropies_(members.size(), 0.0) {
    for (Index member = members.state_count(); member < members.size(); ++member) {
        const Index support = members.members().support_of(member);
        if (members_by_support_[support].empty()) {
            supports_by_first_state_[members[member].indices.front()].push_back(support);
        }
        members_by_support_[support].push_back(member);
        // Symmetric models have many mixtures of equal entropy. A nudge
        // picks one, whatever way the simplex takes.
        const double nudge = static_cast<double>(fold_hash(fold_hash(0, member), member) >> 11U) * 0x1p-53;
        entropies_[member] = entropy(members[member]) * (1.0 + 1e-5 * nudge);
    }
}

void SupportIndex::members_inside(std::span<const Index> support, std::span<const Index> rows,
                                  std::vector<Index>& found) const {
    found.clear();
    for (const Index first : support) {
        for (const Index candidate : supports_by_first_state_[first]) {
            const auto is_inside = [&](Index state) { return rows[state] != no_index; };
            if (!std::ranges::all_of(members_.members().support(candidate), is_inside)) continue;
            found.insert(found.end(), members_by_support_[candidate].begin(),
                         members_by_support_[candidate].end());
        }
    }
    std::sort(found.begin(), found.end());
}

Mixer::Mixer(const SupportIndex& index, const QTable& values, LpEngine engine, Budget* budget)
    : index_(index),
      values_(values),
      engine_(engine),
      lp_(engine, budget),
      series_(values.action_count() + std::size_t{1}),
      program_(index.members().state_count()),
      value_gains_(values.action_count()) {}

void Mixer::select(BeliefView posterior) {
    posterior_ = posterior;
    if (!std::ranges::equal(program_.states(), posterior.indices)) load_columns();
}

void Mixer::load_columns() {
    program_.set_states(posterior_.indices);
    index_.members_inside(program_.states(), program_.rows(), candidates_);
    entropy_gains_.clear();
    may_be_member_ = false;
    for (const Index member : candidates_) {
        program_.add(member, index_.members()[member]);
        may_be_member_ = may_be_member_ || index_.members()[member].size() == posterior_.size();
        entropy_gains_.push_back(index_.entropy_of(member));
    }
    for (std::vector<double>& gains : value_gains_) gains.clear();
    is_lp_loaded_ = false;
    is_series_loaded_.assign(series_.size(), false);
}

void Mixer::forget() {
    for (ProgramSeries& series : series_) series.forget();
}

PackingLp& Mixer::careful_solver() {
    if (!std::exchange(is_lp_loaded_, true)) lp_.load(program_.columns(), posterior_.size());
    return lp_;
}

const PackingSolution* Mixer::solve_in_series(std::size_t number, std::span<const double> gains) {
    if (engine_ != LpEngine::Auto || candidates_.size() < least_columns_in_series ||
        posterior_.size() > most_rows_in_series)
        return nullptr;
    if (!is_series_loaded_[number])
        series_[number].load(program_.columns(), posterior_.size(), gains,
                             number < values_.action_count() ? allowed_loss_ : allowed_entropy_loss);
    is_series_loaded_[number] = true;
    return series_[number].solve(posterior_.values);
}

SparseView Mixer::itself() {
    mixture_.clear();
    const std::optional<Index> member = may_be_member_ ? index_.members().find(posterior_) : std::nullopt;
    if (member) mixture_.push_back(*member, 1.0);
    return mixture_;
}

SparseView Mixer::closest() {
    if (candidates_.empty()) return units();
    if (!itself().empty()) return mixture_;
    const PackingSolution& solution =
        careful_solver().closest_column({&program_.columns(), posterior_.values, {}, {}, {}});
    // A unit belief is a member too, and may be the closest.
    const bool is_unit = solution.weights.view().sum() < std::ranges::max(posterior_.values);
    return is_unit ? units() : as_mixture(solution);
}

SparseView Mixer::most_entropy() {
    if (candidates_.empty()) return units();
    if (!itself().empty()) return mixture_;
    if (const PackingSolution* solution = solve_in_series(values_.action_count(), entropy_gains_))
        return as_mixture(*solution);
    return as_mixture(
        careful_solver().solve({&program_.columns(), posterior_.values, entropy_gains_, {}, {}}));
}

SparseView Mixer::lowest_value(Index action, SparseView hint) {
    if (candidates_.empty()) return units();
    if (const PackingSolution* solution = solve_in_series(action, value_gains(action)))
        return as_mixture(*solution);
    hint_.clear();
    for (std::size_t i = 0; i < hint.size(); ++i) {
        if (hint.indices[i] < index_.members().state_count()) continue;
        const auto column = std::ranges::lower_bound(candidates_, hint.indices[i]) - candidates_.begin();
        hint_.push_back(static_cast<Index>(column), hint.values[i]);
    }
    return as_mixture(
        careful_solver().solve({&program_.columns(), posterior_.values, value_gains(action), {}, hint_}));
}

/// What a member saves over its own unit beliefs.
std::span<const double> Mixer::value_gains(Index action) {
    std::vector<double>& gains = value_gains_[action];
    if (!gains.empty()) return gains;
    for (const Index member : candidates_) {
        const BeliefView belief = index_.members()[member];
        double gain = -values_[member][action];
        for (std::size_t i = 0; i < belief.size(); ++i)
            gain += belief.values[i] * values_[belief.indices[i]][action];
        gains.push_back(gain);
    }
    return gains;
}

SparseView Mixer::as_mixture(const PackingSolution& solution) {
    program_.write_mixture(solution, mixture_);
    return mixture_;
}

}  // namespace boundscope
