#include "core/formats/prism/choice_model.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "core/formats/limits.hpp"
#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::prism {
namespace {

/// The k-th choice of a state with one label is the action "label#k", and the first is just "label".
class Assembler {
public:
    Assembler(ChoiceModel& model, ReadContext& context)
        : model_(model), context_(context), state_count_(model.states.size()) {}

    ModelPtr assemble() {
        number_actions();
        order_choices();
        if (!model_.is_fully_observed) require_same_actions();
        fill_tables();
        parts_.states = std::move(model_.states);
        parts_.observations = std::move(model_.observations);
        parts_.start = {{1.0, Belief::unit(model_.start)}};
        parts_.labels = std::move(model_.labels);
        parts_.goal = std::move(model_.goal);
        parts_.map = std::move(model_.map);
        model_ = {};
        return std::make_shared<const Pomdp>(std::move(parts_));
    }

private:
    std::span<const std::size_t> choices_of(Index state) const {
        return std::span(ordered_).subspan(model_.first_choice[state],
                                           model_.first_choice[state + 1] - model_.first_choice[state]);
    }

    void number_actions() {
        std::vector<Index> most(model_.action_labels.size(), 0);
        std::vector<Index> seen(most.size(), 0);
        action_of_.resize(model_.choices.size());
        for (Index state = 0; state < state_count_; ++state) {
            const std::size_t end = model_.first_choice[state + 1];
            for (std::size_t i = model_.first_choice[state]; i < end; ++i) {
                const Index label = model_.choices[i].label;
                action_of_[i] = seen[label]++;
                most[label] = std::max(most[label], seen[label]);
            }
            for (std::size_t i = model_.first_choice[state]; i < end; ++i) seen[model_.choices[i].label] = 0;
        }
        std::vector<Index> first(most.size());
        std::exclusive_scan(most.begin(), most.end(), first.begin(), Index{0});
        for (std::size_t i = 0; i < action_of_.size(); ++i) action_of_[i] += first[model_.choices[i].label];
        name_actions(most);
    }

    void name_actions(const std::vector<Index>& counts) {
        if (std::reduce(counts.begin(), counts.end(), std::size_t{0}) > limits::actions) {
            context_.fatal(0,
                           fmt::format("the model has more than {} actions", grouped_text(limits::actions)),
                           {}, DiagnosticKind::TooLarge);
        }
        const std::vector<std::string_view>& labels = model_.action_labels;
        std::string unlabelled = "step";
        while (std::ranges::find(labels, unlabelled) != labels.end()) unlabelled += '_';
        std::vector<std::string> names;
        for (std::size_t label = 0; label < labels.size(); ++label) {
            const std::string name = labels[label].empty() ? unlabelled : std::string(labels[label]);
            for (Index rank = 1; rank <= counts[label]; ++rank)
                names.push_back(rank == 1 ? name : fmt::format("{}#{}", name, rank));
        }
        parts_.actions = Names(std::move(names));
    }

    void order_choices() {
        ordered_.resize(model_.choices.size());
        std::iota(ordered_.begin(), ordered_.end(), std::size_t{0});
        for (Index state = 0; state < state_count_; ++state) {
            std::sort(
                ordered_.data() + model_.first_choice[state],
                ordered_.data() + model_.first_choice[state + 1],
                [&](std::size_t one, std::size_t other) { return action_of_[one] < action_of_[other]; });
        }
    }

    std::string offer_of(Index state) const {
        std::vector<std::string_view> labels;
        for (const std::size_t choice :
             choices_of(state).first(std::min<std::size_t>(12, choices_of(state).size())))
            labels.push_back(model_.action_labels[model_.choices[choice].label]);
        return fmt::format("the state {} offers [{}]{}", model_.states[state], fmt::join(labels, "] ["),
                           labels.size() < choices_of(state).size() ? " and more" : "");
    }

    void require_same_actions() const {
        std::vector<Index> first_with(model_.observations.size(), no_index);
        const auto action = [&](std::size_t choice) { return action_of_[choice]; };
        const auto origin = [&](std::size_t choice) { return model_.choices[choice].origin; };
        for (Index state = 0; state < state_count_; ++state) {
            Index& first = first_with[model_.observation_of[state]];
            if (first == no_index) first = state;
            const std::span<const std::size_t> ours = choices_of(state);
            const std::span<const std::size_t> theirs = choices_of(first);
            const auto [our, their] = std::ranges::mismatch(ours, theirs, {}, action, action);
            if (our != ours.end() || their != theirs.end()) {
                const bool is_ours =
                    their == theirs.end() || (our != ours.end() && action(*our) < action(*their));
                fail_to_agree(is_ours ? *our : *their, state,
                              fmt::format("{}, but {}", offer_of(first), offer_of(state)));
            }
            const auto differing = std::ranges::mismatch(ours, theirs, {}, origin, origin).in1;
            if (differing != ours.end()) {
                fail_to_agree(
                    *differing, state,
                    fmt::format("the states {} and {} choose between different commands without a label",
                                model_.states[first], model_.states[state]));
            }
        }
    }

    [[noreturn]] void fail_to_agree(std::size_t choice, Index state, const std::string& how) const {
        context_.fatal(model_.choices[choice].offset,
                       fmt::format("states that share the observation {} must offer the same actions: {}",
                                   model_.observations[model_.observation_of[state]], how),
                       "The agent could not know what it may do. Observe more, or offer the same actions.");
    }

    void require_room() const {
        const double rows = static_cast<double>(state_count_) * parts_.actions.size();
        auto entries = static_cast<double>(model_.successors.entry_count());
        for (Index state = 0; state < state_count_; ++state) {
            const std::span<const std::size_t> choices = choices_of(state);
            entries += static_cast<double>((parts_.actions.size() - choices.size()) *
                                           model_.successors[choices[0]].size());
        }
        context_.require_room(0, "transitions", entries, 1.5 * rows);
    }

    void fill_tables() {
        require_room();
        const std::size_t action_count = parts_.actions.size();
        const std::size_t rows = action_count * state_count_;
        if (model_.goal &&
            (model_.goal->kind == GoalKind::LeastCost || model_.goal->kind == GoalKind::LeastProbability))
            parts_.values = ValueKind::Cost;
        const double sign = parts_.values == ValueKind::Cost ? -1.0 : 1.0;
        parts_.rewards.resize(rows);
        if (model_.choices.size() < rows) parts_.unavailable.resize(rows);
        parts_.transitions.reserve(rows, model_.successors.entry_count());
        parts_.emissions.reserve(rows, rows);
        std::vector<std::size_t> next = model_.first_choice;
        for (Index action = 0; action < action_count; ++action) {
            for (Index state = 0; state < state_count_; ++state) {
                const bool is_offered = next[state] < model_.first_choice[state + 1] &&
                                        action_of_[ordered_[next[state]]] == action;
                const std::size_t choice = ordered_[is_offered ? next[state]++ : model_.first_choice[state]];
                if (!is_offered) parts_.unavailable[state * action_count + action] = true;
                parts_.rewards[state * action_count + action] = sign * model_.choices[choice].reward + 0.0;
                parts_.transitions.append_row(model_.successors[choice]);
                parts_.emissions.push_back(model_.observation_of[state], 1.0);
                parts_.emissions.end_row();
                context_.poll(0.8 + 0.2 * action / static_cast<double>(action_count));
            }
        }
    }

    ChoiceModel& model_;
    ReadContext& context_;
    Index state_count_;
    PomdpParts parts_;
    /// For each choice.
    std::vector<Index> action_of_;
    /// The choices, with each state's in the order of their actions.
    std::vector<std::size_t> ordered_;
};

}  // namespace

ModelPtr assemble(ChoiceModel model, ReadContext& context) {
    return Assembler(model, context).assemble();
}

void merge_successors(std::vector<std::pair<Index, double>>& successors, SparseVector& row) {
    std::ranges::sort(successors);
    row.clear();
    for (const auto& [state, probability] : successors) {
        if (row.size() > 0 && row.indices.back() == state) {
            row.values.back() += probability;
        } else {
            row.push_back(state, probability);
        }
    }
}

}  // namespace boundscope::prism
