#include "core/controllers/explorer.hpp"

#include <algorithm>

namespace boundscope::controllers {
namespace {

/// A first draft has from 2 to this many times the wanted nodes, plus some. Larger ones lose less of the
/// policy, and take longer to shrink.
constexpr Index largest_first_factor = 5;
constexpr Index first_extra_nodes = 16;
/// The share of the time left that shrinking may take.
constexpr double shrinking_share = 0.3;
/// A wander ends after so many moves without a gain, plus as many as it had taken to the last gain.
constexpr std::size_t patience = 150;
/// With all sizes wanted, each gets only a short wander at a time.
constexpr std::size_t moves_per_size = 8;
constexpr std::size_t most_beginnings_without_gain = 6;
/// A worse draft is taken with a chance that falls by e for each such share of the value. More leaves deeper
/// hollows, and settles less.
constexpr double temperature = 1.5e-3;
constexpr std::size_t rounds_to_settle = 30;

}  // namespace

bool Frontier::offer(const Draft& draft) {
    if (draft.size() > most_nodes_ || !draft.score.beats({})) return false;
    const double tolerance = tolerance_of(draft.score);
    const Draft* rival = best_up_to(draft.size());
    if (rival != nullptr && !draft.score.beats(rival->score, tolerance)) return false;
    Draft& kept = drafts_[draft.size()] = {{}, draft.starts, draft.score};
    for (const DraftNode& node : draft.nodes) kept.nodes.push_back({node.action, node.links});
    std::erase_if(drafts_, [&](const auto& other) {
        return other.first > draft.size() && !other.second.score.beats(draft.score, tolerance);
    });
    return true;
}

const Draft* Frontier::best_up_to(Index size) const {
    const auto larger = drafts_.upper_bound(size);
    return larger == drafts_.begin() ? nullptr : &std::prev(larger)->second;
}

Index most_affordable_nodes(const Pomdp& model, const Objective& objective) {
    constexpr std::size_t most_entries = 3'000'000;
    const std::size_t per_node =
        std::size_t{model.state_count()} * (objective.is_finite() ? 4 : 1) + model.observation_count();
    return static_cast<Index>(std::max<std::size_t>(most_entries / per_node, 16));
}

Explorer::Explorer(const Expedition& expedition, std::uint64_t seed, Budget& budget)
    : expedition_(expedition),
      budget_(budget),
      editor_(expedition.model, expedition.objective, expedition.value_size, seed, budget),
      frontier_(expedition.most_nodes) {}

bool Explorer::has_given_up() const {
    return beginnings_without_gain_ > most_beginnings_without_gain;
}

void Explorer::offer(const Draft& draft) {
    if (budget_.exhausted() || !frontier_.offer(draft)) return;
    ++gains_;
    if (expedition_.wants_all_sizes || frontier_.best_up_to(no_index)->size() == draft.size())
        beginnings_without_gain_ = 0;
}

void Explorer::make_first_drafts() {
    const Pomdp& model = expedition_.model;
    for (Index action = 0; action < model.action_count() && !budget_.exhausted(); ++action) {
        Draft blind{{{action, std::vector<Index>(model.observation_count(), 0)}},
                    std::vector<Index>(model.start().size(), 0)};
        editor_.estimate(blind);
        offer(blind);
    }
    Draft most_used = expedition_.use.draft(expedition_.most_nodes, budget_);
    editor_.estimate(most_used);
    offer(most_used);
}

void Explorer::step() {
    if (!current_) return begin_afresh();
    if (size_ == 0) return shrink();
    wander();
}

void Explorer::begin_afresh() {
    const auto factor =
        beginnings_++ == 0 ? 3 : 2 + static_cast<Index>(editor_.random()() % (largest_first_factor - 1));
    const Index affordable = most_affordable_nodes(expedition_.model, expedition_.objective);
    const Index size = std::max(std::min(factor * expedition_.most_nodes + first_extra_nodes, affordable),
                                expedition_.most_nodes);
    ++beginnings_without_gain_;
    const double begun = budget_.seconds_used();
    const auto prepared = [&](Draft draft) {
        editor_.estimate(draft);
        offer(draft);
        editor_.improve(draft, 2);
        offer(draft);
        return draft;
    };
    // The first beginning takes the better kind. Later ones are there to differ.
    const bool is_first = beginnings_ == 1;
    if (is_first || editor_.random()() % 3 == 0) current_ = prepared(expedition_.use.draft(size, budget_));
    seconds_per_shrink_ = budget_.seconds_used() - begun;
    const bool has_time = seconds_per_shrink_ < 0.05 * budget_.seconds_left().value_or(HUGE_VAL);
    if (!current_ || (is_first && has_time)) {
        Draft spread = prepared(expedition_.use.spread_draft(size, editor_.random(), budget_));
        if (!current_ || spread.score.beats(current_->score)) current_ = std::move(spread);
    }
    size_ = 0;
}

void Explorer::shrink() {
    const Index wanted = expedition_.most_nodes;
    if (current_->size() <= wanted) {
        editor_.improve(*current_, rounds_to_settle);
        offer(*current_);
        for (Draft smaller = *current_;
             expedition_.wants_all_sizes && smaller.size() > 1 && !budget_.exhausted();) {
            editor_.drop(smaller, 1, 3);
            editor_.improve(smaller, 4);
            offer(smaller);
        }
        size_ = wanted;
        best_here_ = current_->score;
        moves_here_ = moves_without_gain_ = 0;
        return;
    }
    const double begun = budget_.seconds_used();
    const Index excess = current_->size() - wanted;
    const double affordable =
        shrinking_share * budget_.seconds_left().value_or(1e9) / std::max(seconds_per_shrink_, 1e-6);
    const auto hurried = static_cast<Index>(std::ceil(excess / std::max(affordable, 1.5)));
    editor_.drop(*current_, std::clamp<Index>(std::max(excess / 8, hurried), 1, excess), 3);
    offer(*current_);
    editor_.improve(*current_, 2);
    seconds_per_shrink_ = budget_.seconds_used() - begun;
}

void Explorer::settle(Draft& draft) {
    while (draft.size() > size_ && !budget_.exhausted()) {
        offer(draft);
        editor_.drop(draft, 1, 3);
        if (draft.size() > size_) editor_.improve(draft, 1);
    }
    editor_.improve(draft, rounds_to_settle);
    offer(draft);
}

void Explorer::wander() {
    std::mt19937_64& random = editor_.random();
    const std::size_t gains_before = gains_;
    if (expedition_.wants_all_sizes && moves_here_ % moves_per_size == 0) {
        size_ = 1 + static_cast<Index>(random() % expedition_.most_nodes);
        if (const Draft* known = frontier_.best_up_to(size_ + 1)) current_ = *known;
        editor_.estimate(*current_);
        settle(*current_);
    }
    Draft trial = *current_;
    if (random() % 5 == 0) {
        editor_.shake(trial);
    } else {
        for (auto count = 1 + random() % 3; count > 0; --count) editor_.grow(trial);
        editor_.improve(trial, 3);
    }
    settle(trial);
    const double slack = temperature * std::abs(trial.score.value) * std::exponential_distribution()(random);
    const bool has_gained = expedition_.wants_all_sizes
                                ? gains_ > gains_before
                                : trial.score.beats(best_here_, tolerance_of(best_here_));
    if (has_gained) best_here_ = trial.score;
    if (!current_->score.beats(trial.score, slack)) current_ = std::move(trial);
    ++moves_here_;
    moves_without_gain_ = has_gained ? 0 : moves_without_gain_ + 1;
    if (2 * moves_without_gain_ > patience + moves_here_) current_.reset();
}

void Explorer::tidy() {
    if (frontier_.drafts().empty()) return;
    Draft draft = *frontier_.best_up_to(no_index);
    editor_.estimate(draft);
    for (const Score best = draft.score; draft.size() > 1 && !budget_.exhausted();) {
        editor_.drop(draft, 1, 3);
        if (best.beats(draft.score, tolerance_of(best))) return;
        offer(draft);
    }
}

}  // namespace boundscope::controllers
