#include "core/formats/prism/explorer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "core/formats/limits.hpp"
#include "core/formats/prism/guard_index.hpp"
#include "core/formats/text/words.hpp"
#include "core/support/memory.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::prism {
namespace {

/// PRISM's own: it lets 0.333333 stand for a third, and no more.
constexpr double sum_tolerance = 1e-5;
/// Below this, a probability may be all rounding, and is worked out again in fractions.
constexpr double doubtful_probability = 1e-9;
/// About a millisecond of operations between two looks at the stop token.
constexpr std::size_t work_between_polls = 1U << 18U;

template <class Guarded>
GuardIndex index_of(const Expressions& expressions, std::span<const Guarded> items) {
    std::vector<Expression> guards;
    for (const Guarded& item : items) guards.push_back(item.guard);
    return {expressions, std::move(guards)};
}

Fault in_state(Fault fault, const Program& program, Valuation state) {
    if (fault.kind != DiagnosticKind::TooLarge)
        fault.message += ", in the state " + state_name(program.variables, state);
    return fault;
}

}  // namespace

class StateSpace::Explorer {
public:
    Explorer(StateSpace& space, std::span<const RewardItem> rewards)
        : space_(space),
          program_(space.program_),
          expressions_(space.expressions_),
          model_(space.model_),
          rewards_(rewards),
          reward_index_(index_of(expressions_, rewards)),
          values_(program_.variables.size()),
          packed_(space.packing_.width()) {
        for (const Action& action : program_.actions) {
            model_.action_labels.push_back(action.label);
            std::vector<GuardIndex>& indexes = indexes_.emplace_back();
            for (const std::vector<Command>& commands : action.commands)
                indexes.push_back(index_of(expressions_, std::span(commands)));
            enabled_.resize(std::max(enabled_.size(), indexes.size()));
        }
    }

    void explore() {
        for (std::uint32_t i = 0; i < values_.size(); ++i)
            space_.packing_.set(packed_, i, program_.variables[i].initial);
        space_.states_.number_of(packed_);
        for (Index state = 0; state < space_.size(); ++state) {
            std::ranges::copy(space_.states_[state], packed_.begin());
            space_.packing_.unpack(packed_, values_);
            try {
                expand(state);
            } catch (const Fault& fault) {
                throw in_state(fault, program_, values_);
            }
        }
    }

private:
    void expand(Index state) {
        note_work(values_.size() + reward_index_.find(values_, earning_));
        for (Index action = 0; action < program_.actions.size(); ++action) {
            if (find_enabled(action)) add_choices(action);
        }
        space_.is_deadlock_.push_back(model_.choices.size() == model_.first_choice.back());
        if (space_.is_deadlock_.back()) {
            model_.choices.push_back(
                {static_cast<Index>(program_.actions.size() - 1), 0, reward_of(no_index), 0});
            model_.successors.append_row(SparseVector::unit(state));
        }
        model_.first_choice.push_back(model_.choices.size());
    }

    bool find_enabled(Index action) {
        for (std::size_t part = 0; part < indexes_[action].size(); ++part) {
            note_work(indexes_[action][part].find(values_, enabled_[part]));
            if (enabled_[part].empty()) return false;
        }
        return true;
    }

    /// One for each way to pick an enabled command from every module.
    void add_choices(Index number) {
        const Action& action = program_.actions[number];
        const std::size_t parts = action.commands.size();
        if (!action.label.empty()) require_few_choices(action);
        const bool has_origins = action.label.empty() && enabled_[0].size() > 1;
        const double reward = reward_of(number);
        picks_.assign(parts, 0);
        for (std::size_t turned = 0; turned < parts;) {
            outcomes_.assign(packed_.begin(), packed_.end());
            probabilities_.assign(1, 1.0);
            for (std::size_t part = 0; part < parts; ++part)
                apply(action.commands[part][enabled_[part][picks_[part]]]);
            const std::uint32_t first = enabled_[0][picks_[0]];
            const std::string_view place = action.commands[0][first].place;
            add_row(place);
            model_.choices.push_back(
                {number, has_origins ? first : 0, reward, space_.context_.offset_of(place)});
            for (turned = 0; turned < parts && ++picks_[turned] == enabled_[turned].size(); ++turned)
                picks_[turned] = 0;
        }
    }

    void require_few_choices(const Action& action) const {
        std::size_t count = 1;
        for (std::size_t part = 0; part < action.commands.size(); ++part) {
            if (enabled_[part].size() == 1) continue;
            const std::string_view place = action.commands[part][enabled_[part][1]].place;
            if (!program_.is_fully_observed) {
                throw Fault{place,
                            fmt::format("this command and an earlier one both offer the action {}",
                                        in_quotes(action.label)),
                            "A policy could not tell them apart. Give them different labels or guards."};
            }
            count *= enabled_[part].size();
            if (count > limits::actions) {
                throw Fault{place,
                            fmt::format("a state has more than {} choices", grouped_text(limits::actions)),
                            {},
                            DiagnosticKind::TooLarge};
            }
        }
    }

    double probability_of(const Branch& branch) {
        double probability = expressions_.value(branch.probability, values_);
        if (std::abs(probability) < doubtful_probability) {
            const Fraction exact = expressions_.exact_value(branch.probability, values_);
            if (exact.is_known()) probability = exact.value();
        }
        note_work(expressions_.size_of(branch.probability));
        return probability;
    }

    /// Splits each outcome so far by the command's branches.
    void apply(const Command& command) {
        const std::size_t width = packed_.size();
        next_outcomes_.clear();
        next_probabilities_.clear();
        double sum = 0.0;
        for (const Branch& branch : command.branches) {
            const double probability = probability_of(branch);
            if (probability < 0.0) {
                throw Fault{command.place,
                            fmt::format("this command has the probability {:.6g}", probability),
                            {},
                            DiagnosticKind::Probabilities};
            }
            if (probability == 0.0) continue;
            sum += probability;
            const std::size_t first = next_probabilities_.size();
            require_few_outcomes(first + probabilities_.size(), command);
            next_outcomes_.insert(next_outcomes_.end(), outcomes_.begin(), outcomes_.end());
            for (const double before : probabilities_) next_probabilities_.push_back(before * probability);
            for (const Assignment& assignment : branch.assignments) {
                const std::int32_t value = value_of(assignment);
                for (std::size_t i = first; i < next_probabilities_.size(); ++i)
                    space_.packing_.set(std::span(next_outcomes_).subspan(i * width), assignment.variable,
                                        value);
            }
        }
        if (std::abs(sum - 1.0) > sum_tolerance) {
            throw Fault{command.place,
                        fmt::format("this command's probabilities sum to {:.7g}, not 1", sum),
                        {},
                        DiagnosticKind::Probabilities};
        }
        outcomes_.swap(next_outcomes_);
        probabilities_.swap(next_probabilities_);
    }

    void require_few_outcomes(std::size_t count, const Command& command) const {
        if (count * packed_.size() <= limits::states) return;
        throw Fault{command.place,
                    fmt::format("together with those of the other modules, this command has {} or more "
                                "outcomes, which is past the limit",
                                grouped_text(count)),
                    {},
                    DiagnosticKind::TooLarge};
    }

    std::int32_t value_of(const Assignment& assignment) {
        const Variable& variable = program_.variables[assignment.variable];
        const double value = expressions_.value(assignment.value, values_);
        note_work(expressions_.size_of(assignment.value));
        if (value < variable.least || value > variable.most) {
            throw Fault{assignment.place,
                        fmt::format("this sets {} to {}, outside its range {}..{}", in_quotes(variable.name),
                                    value, variable.least, variable.most)};
        }
        const auto whole = static_cast<std::int32_t>(value);
        if (whole == value) return whole;
        throw Fault{
            assignment.place,
            fmt::format("this sets {} to {}, which is no whole number", in_quotes(variable.name), value),
            "Division gives fractions, which floor() and ceil() make whole."};
    }

    void add_row(std::string_view place) {
        const std::size_t width = packed_.size();
        successors_.clear();
        for (std::size_t i = 0; i < probabilities_.size(); ++i) {
            if (probabilities_[i] == 0.0)
                throw Fault{place, "a product of probabilities is too small for a double"};
            successors_.emplace_back(space_.states_.number_of(std::span(outcomes_).subspan(i * width, width)),
                                     probabilities_[i]);
        }
        if (space_.size() > limits::states) {
            throw Fault{place, fmt::format("the model has more than {} states", grouped_text(limits::states)),
                        "Choose smaller constants or ranges.", DiagnosticKind::TooLarge};
        }
        merge_successors(successors_, row_);
        const double sum = row_.view().sum();
        if (std::abs(sum - 1.0) > 1e-15 || row_.size() == 1) {
            for (double& probability : row_.values) probability /= sum;
        }
        model_.successors.append_row(row_);
        note_work(outcomes_.size());
    }

    /// The state's own, with the action's unless it is no_index.
    double reward_of(Index action) const {
        double total = 0.0;
        for (const std::uint32_t position : earning_) {
            const RewardItem& item = rewards_[position];
            if (item.action == no_index || item.action == action)
                total += expressions_.value(item.value, values_);
            if (!std::isfinite(total))
                throw Fault{expressions_.place_of(item.value),
                            "the rewards add up to more than a double holds"};
        }
        return total;
    }

    void note_work(std::size_t work) {
        work_ += work;
        if (work_ < work_between_polls) return;
        work_ = 0;
        // The number of states is not known before the end, so the share only nears it.
        const auto done = static_cast<double>(model_.first_choice.size());
        space_.context_.poll_now(0.7 * done / (done + 2e5));
        const std::size_t held = model_.successors.entry_count() + space_.size() * packed_.size();
        if (held < next_room_check_) return;
        next_room_check_ = held + held / 8;
        space_.context_.require_room(0, "states and transitions", static_cast<double>(held),
                                     static_cast<double>(model_.choices.size()));
    }

    StateSpace& space_;
    const Program& program_;
    const Expressions& expressions_;
    ChoiceModel& model_;
    std::span<const RewardItem> rewards_;
    GuardIndex reward_index_;
    /// By action, and then by module.
    std::vector<std::vector<GuardIndex>> indexes_;
    std::size_t work_ = 0;
    std::size_t next_room_check_ = 0;

    // Of the state at hand.
    std::vector<std::int32_t> values_;
    std::vector<std::uint32_t> packed_;
    std::vector<std::uint32_t> earning_;
    std::vector<std::vector<std::uint32_t>> enabled_;

    // Of the choice at hand.
    std::vector<std::size_t> picks_;
    std::vector<std::uint32_t> outcomes_;
    std::vector<std::uint32_t> next_outcomes_;
    std::vector<double> probabilities_;
    std::vector<double> next_probabilities_;
    std::vector<std::pair<Index, double>> successors_;
    SparseVector row_;
};

StateSpace::StateSpace(const Program& program, const Expressions& expressions,
                       std::span<const RewardItem> rewards, ReadContext& context)
    : program_(program),
      expressions_(expressions),
      context_(context),
      packing_(program.variables),
      states_(packing_.width()) {
    Explorer(*this, rewards).explore();
}

void StateSpace::for_each_state(const std::function<void(Index, Valuation)>& visit) const {
    const std::size_t count = program_.variables.size();
    std::vector<std::int32_t> values(count + built_in_labels.size());
    for (Index state = 0; state < size(); ++state) {
        packing_.unpack(states_[state], values);
        values[count] = state == 0 ? 1 : 0;
        values[count + 1] = is_deadlock_[state] ? 1 : 0;
        try {
            visit(state, values);
        } catch (const Fault& fault) {
            throw in_state(fault, program_, values);
        }
        context_.poll(0.75);
    }
}

ChoiceModel StateSpace::take_model() {
    model_.is_fully_observed = program_.is_fully_observed;
    name_states();
    observe_states();
    label_states();
    return std::move(model_);
}

void StateSpace::require_room_for_names(std::size_t count, std::size_t length) const {
    const std::size_t bytes = count * (length + 2 * sizeof(std::string));
    if (bytes < 64 * megabyte || bytes < free_bytes() / 2) return;
    context_.fatal(0,
                   fmt::format("the names of the states and observations would need {} MB, which is more "
                               "memory than can be spared",
                               bytes / megabyte),
                   {}, DiagnosticKind::TooLarge);
}

void StateSpace::name_states() {
    std::vector<std::string> names;
    names.reserve(size());
    for_each_state([&](Index state, Valuation values) {
        names.push_back(state_name(program_.variables, values));
        names.back().shrink_to_fit();
        if (state == 0) require_room_for_names(2 * std::size_t{size()}, names[0].size());
    });
    model_.states = Names(std::move(names));
}

void StateSpace::observe_states() {
    model_.observation_of.resize(size());
    if (program_.is_fully_observed) {
        for (Index state = 0; state < size(); ++state) model_.observation_of[state] = state;
        model_.observations = model_.states;
        return;
    }
    const std::vector<NamedExpression>& observables = program_.observables;
    WordTable seen(2 * observables.size());
    std::vector<std::uint32_t> words(seen.width());
    std::vector<std::string> names;
    for_each_state([&](Index state, Valuation values) {
        for (std::size_t i = 0; i < observables.size(); ++i) {
            const double value = expressions_.value(observables[i].value, values) + 0.0;
            std::memcpy(&words[2 * i], &value, sizeof value);
        }
        model_.observation_of[state] = seen.number_of(words);
        if (seen.size() == names.size()) return;
        std::string& name = names.emplace_back(observables.empty() ? "nothing" : "");
        for (const auto& [key, value] : observables)
            append_value(name, key, expressions_.type_of(value), expressions_.value(value, values));
    });
    model_.observations = Names(std::move(names));
}

void StateSpace::label_states() {
    for (const NamedExpression& label : program_.labels)
        model_.labels.push_back({std::string(label.name), {}});
    for_each_state([&](Index state, Valuation values) {
        for (std::size_t i = 0; i < program_.labels.size(); ++i) {
            if (expressions_.holds(program_.labels[i].value, values))
                model_.labels[i].states.push_back(state);
        }
    });
}

}  // namespace boundscope::prism
