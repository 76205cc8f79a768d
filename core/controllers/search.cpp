#include "core/controllers/search.hpp"

#include <algorithm>
#include <deque>

#include "core/controllers/explorer.hpp"
#include "core/policy/choice.hpp"
#include "core/policy/controller_reach.hpp"
#include "core/support/hash_index.hpp"
#include "core/support/parallel.hpp"

namespace boundscope {
namespace {

using controllers::Draft;
using controllers::Explorer;

/// The threads share what they have found this often.
constexpr double seconds_per_round = 0.2;
/// Each explorer holds tables of its own, and more of them find little more.
constexpr std::size_t most_explorers = 8;
/// Certifying for the listener takes at most this share of the time.
constexpr double certifying_share = 0.15;
/// Kept back from a time limit, to certify the result.
constexpr double closing_share = 0.04;
constexpr double close_enough = 1e-4;

double size_of_values(const Pomdp& model, const Objective& objective, const Policy& policy) {
    const double reward = std::max(-model.min_reward(), model.max_reward());
    const double value = std::abs(choose_under(objective, policy, model.start()[0].belief).value);
    return std::max(reward + (std::isfinite(value) && objective.has_goal() ? value : 100 * reward), 1e-6);
}

/// Its first node is the best at the start, which is where a reader of a .pg file starts.
ValuedController certified(const Pomdp& model, const Objective& objective, const Draft& draft) {
    Budget unlimited;
    Policy controller = trimmed(model, draft.as_policy(model));
    for (int turn = 0; turn < 3; ++turn) {
        const Policy open = Policy::bare_controller(model.state_count(), controller.groups()[0].vectors, {});
        ValuedController valued = evaluate_controller(model, objective, open, unlimited);
        if (valued.policy->starts() == controller.starts()) return valued;
        const double kept =
            promise_at_start(model, objective,
                             Policy::controller(model.state_count(), valued.policy->floor(),
                                                valued.policy->groups(), controller.starts()));
        if (valued.value <= kept) break;
        controller = trimmed(model, *valued.policy);
    }
    return evaluate_controller(model, objective, controller, unlimited);
}

/// Certifies each draft of a frontier once.
class Certifier {
public:
    Certifier(const Pomdp& model, const Objective& objective, bool wants_all_sizes)
        : model_(model), objective_(objective), wants_all_sizes_(wants_all_sizes) {}

    /// Whether there was a new one.
    bool update(const controllers::Frontier& frontier) {
        bool has_news = false;
        for (const auto& [size, draft] : frontier.drafts()) {
            if (!wants_all_sizes_ && size != frontier.drafts().rbegin()->first) continue;
            const auto known = estimates_.find(size);
            if (known != estimates_.end() && known->second == draft.score.value) continue;
            estimates_[size] = draft.score.value;
            add(certified(model_, objective_, draft));
            has_news = true;
        }
        return has_news;
    }

    void add(ValuedController controller) {
        add_rung(ladder_, std::move(controller));
        if (!wants_all_sizes_) ladder_.erase(ladder_.begin(), ladder_.end() - 1);
    }

    const ControllerLadder& ladder() const { return ladder_; }

private:
    const Pomdp& model_;
    const Objective& objective_;
    bool wants_all_sizes_;
    std::map<Index, double> estimates_;
    ControllerLadder ladder_;
};

void explore_for_a_round(std::deque<Explorer>& explorers, Budget& budget) {
    const double end = budget.seconds_used() + std::min(seconds_per_round, 0.02 + budget.seconds_used() / 4);
    parallel_ranges(explorers.size(), 1, [&](std::size_t first, std::size_t last) {
        for (std::size_t i = first; i < last; ++i) {
            do {
                explorers[i].step();
            } while (budget.seconds_used() < end && !budget.exhausted() && !explorers[i].has_given_up());
        }
    });
    for (Explorer& giver : explorers) {
        for (Explorer& taker : explorers) {
            if (&giver == &taker) continue;
            for (const auto& [size, draft] : giver.frontier().drafts()) taker.frontier().offer(draft);
        }
    }
}

bool is_near(const controllers::Frontier& frontier, std::optional<double> upper) {
    const Draft* best = frontier.best_up_to(no_index);
    return best != nullptr && upper && std::isfinite(*upper) && best->score.is_sure &&
           *upper - best->score.value <= close_enough * std::abs(*upper);
}

}  // namespace

void add_rung(ControllerLadder& ladder, ValuedController controller) {
    ladder.push_back(std::move(controller));
    std::ranges::stable_sort(ladder, {},
                             [](const ValuedController& one) { return std::pair(one.size(), -one.value); });
    ControllerLadder rising;
    for (ValuedController& one : ladder) {
        const double rounding = std::isfinite(one.value) ? 1e-9 * std::abs(one.value) : 0.0;
        if (rising.empty() || one.value - rounding > rising.back().value) rising.push_back(std::move(one));
    }
    ladder = std::move(rising);
}

ControllerLadder find_controllers(const Pomdp& model, const Objective& objective, const Policy& policy,
                                  const ControllerSearch& search, Budget& budget,
                                  const std::function<void(const ControllerLadder&)>& listener) {
    if (const auto misfit = policy_misfit(policy, objective)) throw std::invalid_argument(*misfit);
    if (search.most_nodes == 0) throw std::invalid_argument("A controller needs a node.");
    budget.keep_back(closing_share, 0.0);
    const controllers::PolicyUse use(model, objective, policy, search.seed, budget);
    const Index most_nodes =
        std::min(search.most_nodes, 4 * controllers::most_affordable_nodes(model, objective));
    const controllers::Expedition expedition{
        model, objective, use, most_nodes, search.wants_all_sizes, size_of_values(model, objective, policy)};
    Certifier certifier(model, objective, search.wants_all_sizes);
    with_threads(search.threads, [&] {
        std::deque<Explorer> explorers;
        for (std::size_t i = 0; i < std::min(thread_count(), most_explorers); ++i)
            explorers.emplace_back(expedition, fold_hash(fold_hash(2, search.seed), i), budget);
        const controllers::Frontier& frontier = explorers[0].frontier();
        explorers[0].make_first_drafts();
        double certifying = 0.0;
        while (!budget.exhausted() && !std::ranges::all_of(explorers, &Explorer::has_given_up)) {
            if (!search.wants_all_sizes && is_near(frontier, search.upper)) break;
            const double begun = budget.seconds_used();
            if (listener && certifying <= certifying_share * begun) {
                if (certifier.update(frontier)) listener(certifier.ladder());
                certifying += budget.seconds_used() - begun;
            }
            explore_for_a_round(explorers, budget);
        }
        explorers[0].tidy();
        certifier.update(frontier);
        if (certifier.ladder().empty()) certifier.add(certified(model, objective, use.draft(1, budget)));
    });
    return certifier.ladder();
}

PolicyPtr as_controller(const Pomdp& model, const Objective& objective, const PolicyPtr& policy,
                        Budget& budget) {
    constexpr Index most_nodes = 200;
    constexpr std::size_t most_rounds = 8;
    if (policy->is_controller()) return policy;
    if (const auto misfit = policy_misfit(*policy, objective)) throw std::invalid_argument(*misfit);
    Draft draft =
        controllers::PolicyUse(model, objective, *policy, 0, budget)
            .draft(std::min(most_nodes, controllers::most_affordable_nodes(model, objective)), budget);
    // Each vector stands for many beliefs, and links from their average lose some value, which this wins
    // back.
    controllers::Editor editor(model, objective, size_of_values(model, objective, *policy), 0, budget);
    editor.estimate(draft);
    editor.improve(draft, most_rounds);
    return std::make_shared<const Policy>(draft.as_policy(model));
}

}  // namespace boundscope
