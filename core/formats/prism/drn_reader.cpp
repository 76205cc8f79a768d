#include "core/formats/prism/drn_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <unordered_set>

#include "core/formats/limits.hpp"
#include "core/formats/prism/inquiry.hpp"
#include "core/formats/text/words.hpp"
#include "core/formats/validation.hpp"
#include "core/support/lists.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::prism {
namespace {

std::uint64_t count_in(std::string_view word, std::string_view wanted) {
    if (const std::optional<std::uint64_t> count = parse_count(word)) return *count;
    throw Fault{word,
                fmt::format("expected {}, but found {}", wanted, word.empty() ? "nothing" : in_quotes(word)),
                {},
                DiagnosticKind::Number};
}

/// A decimal, or a fraction as Storm's exact models have.
double number_in(std::string_view word) {
    if (word.starts_with('[')) throw Fault{word, "intervals are not supported"};
    if (word.starts_with('$')) throw Fault{word, "placeholders are not supported"};
    const std::size_t slash = word.find('/');
    const double above = parse_number(word.substr(0, slash)).value_or(NAN);
    const double below =
        slash == std::string_view::npos ? 1.0 : parse_number(word.substr(slash + 1)).value_or(0.0);
    if (below != 0.0 && std::isfinite(above / below)) return above / below;
    throw Fault{word, fmt::format("{} is not a finite number", in_quotes(word)), {}, DiagnosticKind::Number};
}

/// Takes what stands between the two brackets off the line, if it begins with the first.
std::optional<std::string_view> take_enclosed(std::string_view& line, char opening, char closing) {
    line = trimmed(line);
    if (!line.starts_with(opening)) return std::nullopt;
    const std::size_t end = line.find(closing, 1);
    if (end == std::string_view::npos)
        throw Fault{line, fmt::format("this {} is not closed", in_quotes(line.substr(0, 1)))};
    const std::string_view inner = line.substr(1, end - 1);
    line.remove_prefix(end + 1);
    return inner;
}

/// Storm's comment "[!done & x=1]", as "done=false,x=1".
std::string name_of_valuation(std::string_view values) {
    std::string name;
    while (!values.empty()) {
        const std::string_view part = trimmed(values.substr(0, values.find('&')));
        values.remove_prefix(std::min(values.find('&'), values.size() - 1) + 1);
        if (!name.empty()) name += ',';
        name += part.substr(part.starts_with('!') ? 1 : 0);
        if (part.find('=') == std::string_view::npos) name += part.starts_with('!') ? "=false" : "=true";
    }
    std::erase_if(name, is_blank);
    return name;
}

class DrnReader {
public:
    DrnReader(ReadContext& context, Inquiry& inquiry)
        : context_(context), inquiry_(inquiry), rest_(context.text()), checker_(context) {}

    ChoiceModel read() {
        read_header();
        while (!rest_.empty()) read_line(next_line());
        end_state();
        require_counts();
        checker_.finish();
        context_.end_if_errors();
        name_states_and_observations();
        ask();
        return std::move(model_);
    }

private:
    std::string_view next_line() {
        const std::string_view line = rest_.substr(0, rest_.find('\n'));
        rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
        context_.poll(0.7 * static_cast<double>(context_.offset_of(line)) /
                      static_cast<double>(context_.text().size()));
        return trimmed(line);
    }

    /// Some writers leave out an empty line.
    std::string_view value_line() { return rest_.starts_with('@') ? rest_.substr(0, 0) : next_line(); }

    void read_header() {
        bool has_type = false;
        for (std::string_view line = next_line(); line != "@model"; line = next_line()) {
            if (line.starts_with("@type:")) {
                read_type(trimmed(line.substr(6)));
                has_type = true;
            } else if (!line.empty() && !line.starts_with("//")) {
                read_heading(line);
            }
            if (rest_.empty()) throw Fault{rest_, "expected '@model', but the text ends"};
        }
        if (!has_type) throw Fault{context_.text(), "the header has no '@type: POMDP'"};
        if (declared_states_.empty()) throw Fault{context_.text(), "the header has no '@nr_states'"};
    }

    void read_type(std::string_view type) {
        model_.is_fully_observed = equal_ignoring_case(type, "MDP");
        if (model_.is_fully_observed || equal_ignoring_case(type, "POMDP")) return;
        throw Fault{type, fmt::format("models of the type {} are not supported", in_quotes(type)),
                    "Boundscope reads POMDP and MDP."};
    }

    void read_heading(std::string_view line) {
        if (line.starts_with("@value_type:")) {
            const std::string_view type = trimmed(line.substr(12));
            if (!is_among(type, "double rational Double Rational exact"))
                throw Fault{type, fmt::format("values of the type {} are not supported", in_quotes(type))};
        } else if (line == "@parameters") {
            if (const std::string_view names = value_line(); !names.empty())
                throw Fault{names, "parameters are not supported", "Export the model with their values."};
        } else if (line == "@placeholders") {
            throw Fault{line, "'@placeholders' are not supported"};
        } else if (line == "@reward_models") {
            reward_names_ = split_words(value_line());
        } else if (line == "@nr_states") {
            declared_states_ = value_line();
            const std::uint64_t count = count_in(declared_states_, "the number of states");
            if (count == 0 || count > limits::states) {
                throw Fault{declared_states_,
                            fmt::format("a model has from 1 to {} states", grouped_text(limits::states)),
                            {},
                            count == 0 ? DiagnosticKind::Content : DiagnosticKind::TooLarge};
            }
            state_count_ = static_cast<Index>(count);
        } else if (line == "@nr_choices") {
            declared_choices_ = value_line();
            count_in(declared_choices_, "the number of choices");
        } else {
            throw Fault{line,
                        fmt::format("expected a heading such as '@model', but found {}", in_quotes(line))};
        }
    }

    void read_line(std::string_view line) {
        if (line.starts_with("//[") && line.ends_with(']') && valuations_.size() + 1 == state_lines_.size())
            valuations_.push_back(name_of_valuation(line.substr(3, line.size() - 4)));
        if (line.empty() || line.starts_with("//")) return;
        std::string_view after = line;
        const std::string_view first = take_word(after);
        if (first == "state") return read_state(line, after);
        if (first == "action") return read_action(line, after);
        const std::size_t colon = line.find(':');
        if (colon == std::string_view::npos || !is_in_choice_) {
            throw Fault{line, fmt::format("expected {}, but found {}",
                                          is_in_choice_ ? "'state', 'action' or 'successor : probability'"
                                          : state_lines_.empty() ? "'state'"
                                                                 : "'action'",
                                          in_quotes(line))};
        }
        const std::uint64_t successor = count_in(trimmed(line.substr(0, colon)), "a state's number");
        if (successor >= state_count_) {
            throw Fault{line, fmt::format("there is no state {}", successor),
                        fmt::format("They are numbered from 0 to {}.", state_count_ - 1),
                        DiagnosticKind::UnknownName};
        }
        const std::string_view word = trimmed(line.substr(colon + 1));
        const double probability = number_in(word);
        if (probability < 0.0)
            throw Fault{word, "a probability cannot be negative", {}, DiagnosticKind::Probabilities};
        if (probability > 0.0) successors_.emplace_back(static_cast<Index>(successor), probability);
    }

    void read_state(std::string_view line, std::string_view rest) {
        end_state();
        const auto state = static_cast<Index>(state_lines_.size());
        const std::string_view number = take_word(rest);
        if (count_in(number, "a state's number") != state)
            throw Fault{number,
                        fmt::format("expected state {}, since states run from 0 without gaps", state)};
        if (state == state_count_)
            throw Fault{number, fmt::format("the header declares only {}", counted(state_count_, "state"))};
        state_lines_.push_back(line);
        // Storm has written the observation both before and after the rewards.
        std::optional<std::string_view> observation = take_enclosed(rest, '{', '}');
        read_rewards(rest, state_rewards_);
        if (!observation) observation = take_enclosed(rest, '{', '}');
        if (observation.has_value() == model_.is_fully_observed) {
            throw Fault{line, observation ? "the states of an MDP have no observation"
                                          : "this state needs its observation, in braces"};
        }
        observed_.push_back(observation ? count_in(trimmed(*observation), "an observation's number") : state);
        if (observed_.back() > no_index)
            throw Fault{*observation, "this observation's number overflows 32 bits"};
        while (!trimmed(rest).empty()) {
            const std::optional<std::string_view> quoted = take_enclosed(rest, '"', '"');
            const std::string_view name = quoted ? *quoted : take_word(rest);
            if (!quoted && name.find_first_of("[{!") == 0)
                throw Fault{name, fmt::format("expected a label, but found {}", in_quotes(name))};
            add_label(name, state);
        }
        labels_of_.end_list();
    }

    void add_label(std::string_view name, Index state) {
        const auto [entry, is_new] = label_numbers_.emplace(name, static_cast<Index>(label_names_.size()));
        if (is_new) {
            label_names_.push_back(name);
            model_.labels.push_back({std::string(name), {}});
        }
        std::vector<Index>& states = model_.labels[entry->second].states;
        if (!states.empty() && states.back() == state) return;
        if (name == "init" && !states.empty()) {
            throw Fault{name, "several initial states are not supported",
                        "Add a state whose one action draws the start."};
        }
        states.push_back(state);
        labels_of_.push_back(entry->second);
    }

    void read_rewards(std::string_view& rest, Lists<double>& rewards) {
        if (const std::optional<std::string_view> list = take_enclosed(rest, '[', ']')) {
            std::size_t count = 0;
            for (std::size_t at = 0; at <= list->size(); ++count) {
                const std::size_t end = std::min(list->find(',', at), list->size());
                rewards.push_back(number_in(trimmed(list->substr(at, end - at))));
                at = end + 1;
            }
            if (reward_count_ == 0) reward_count_ = std::max(count, reward_names_.size());
            if (count != reward_count_) {
                throw Fault{*list, fmt::format("this has {}, but the model has {}", counted(count, "reward"),
                                               counted(reward_count_, "reward structure"))};
            }
        }
        rewards.end_list();
    }

    void read_action(std::string_view line, std::string_view rest) {
        if (state_lines_.empty()) throw Fault{line, "an action needs a state before it"};
        end_choice();
        std::string_view name = take_word(rest);
        if (name.empty() || name.starts_with('[')) throw Fault{line, "this action needs a name"};
        if (name == "__NOLABEL__") name = {};
        const auto [entry, is_new] = action_numbers_.emplace(name, static_cast<Index>(last_offered_.size()));
        if (is_new) {
            model_.action_labels.push_back(name);
            last_offered_.push_back(0);
        }
        if (std::exchange(last_offered_[entry->second], state_lines_.size()) == state_lines_.size() &&
            !name.empty() && !model_.is_fully_observed) {
            throw Fault{line, fmt::format("this state offers the action {} twice", in_quotes(name)),
                        "A policy could not tell the two apart."};
        }
        read_rewards(rest, action_rewards_);
        if (!trimmed(rest).empty())
            throw Fault{trimmed(rest),
                        fmt::format("expected the end of the line, but found {}", in_quotes(trimmed(rest)))};
        model_.choices.push_back({entry->second, 0, 0.0, context_.offset_of(line)});
        is_in_choice_ = true;
    }

    void end_choice() {
        if (!std::exchange(is_in_choice_, false)) return;
        merge_successors(successors_, row_);
        successors_.clear();
        checker_.normalise(row_, model_.choices.back().offset,
                           [] { return std::string("this action's probabilities"); });
        model_.successors.append_row(row_);
    }

    void end_state() {
        end_choice();
        if (state_lines_.empty()) return;
        if (model_.choices.size() == model_.first_choice.back())
            throw Fault{state_lines_.back(), "this state has no action"};
        model_.first_choice.push_back(model_.choices.size());
    }

    void require_counts() {
        if (state_lines_.size() != state_count_) {
            throw Fault{declared_states_, fmt::format("the header declares {}, but the model has {}",
                                                      counted(state_count_, "state"), state_lines_.size())};
        }
        if (!declared_choices_.empty() && parse_count(declared_choices_) != model_.choices.size()) {
            throw Fault{declared_choices_, fmt::format("the header declares {} choices, but the model has {}",
                                                       declared_choices_, model_.choices.size())};
        }
        const auto start = label_numbers_.find("init");
        if (start == label_numbers_.end()) throw Fault{state_lines_[0], "no state has the label 'init'"};
        model_.start = model_.labels[start->second].states[0];
    }

    void name_states_and_observations() {
        const bool has_names =
            std::unordered_set<std::string_view>(valuations_.begin(), valuations_.end()).size() ==
                state_count_ &&
            std::ranges::none_of(valuations_, &std::string::empty);
        model_.states = has_names ? Names(std::move(valuations_)) : Names(state_count_);
        std::vector<std::uint64_t> distinct = observed_;
        std::ranges::sort(distinct);
        distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
        for (const std::uint64_t number : observed_)
            model_.observation_of.push_back(
                static_cast<Index>(std::ranges::lower_bound(distinct, number) - distinct.begin()));
        model_.observations =
            model_.is_fully_observed ? model_.states : Names(static_cast<Index>(distinct.size()));
        if (distinct.back() + 1 == distinct.size()) return;
        std::vector<std::string> names;
        names.reserve(distinct.size());
        for (const std::uint64_t number : distinct) names.push_back(fmt::format("o{}", number));
        model_.observations = Names(std::move(names));
    }

    void ask() {
        while (reward_names_.size() < reward_count_)
            reward_names_.emplace_back(
                made_up_names_.emplace_back(fmt::format("rew{}", reward_names_.size())));
        for (Index label = 0; label < label_names_.size(); ++label)
            scope_.declare_flag(label_names_[label], label);
        inquiry_.offer(scope_, label_names_, reward_names_);
        inquiry_.define_constants(scope_, {});
        inquiry_.choose(scope_);
        std::vector<std::int32_t> flags(label_names_.size(), 0);
        for (Index state = 0; state < state_count_; ++state) {
            for (const Index label : labels_of_[state]) flags[label] = 1;
            inquiry_.classify(scope_.expressions(), state, flags);
            for (const Index label : labels_of_[state]) flags[label] = 0;
            if (inquiry_.rewards()) reward_choices(state, *inquiry_.rewards());
        }
    }

    void reward_choices(Index state, std::size_t structure) {
        const auto entry = [&](std::span<const double> list) { return list.empty() ? 0.0 : list[structure]; };
        for (std::size_t i = model_.first_choice[state]; i < model_.first_choice[state + 1]; ++i)
            model_.choices[i].reward = entry(state_rewards_[state]) + entry(action_rewards_[i]);
    }

    ReadContext& context_;
    Inquiry& inquiry_;
    std::string_view rest_;
    RowChecker checker_;
    Scope scope_;
    ChoiceModel model_;

    std::string_view declared_states_;
    std::string_view declared_choices_;
    Index state_count_ = 0;
    std::vector<std::string_view> reward_names_;
    std::deque<std::string> made_up_names_;
    std::size_t reward_count_ = 0;

    std::vector<std::string_view> state_lines_;
    std::vector<std::string> valuations_;
    std::vector<std::uint64_t> observed_;
    Lists<double> state_rewards_;
    Lists<double> action_rewards_;
    Lists<Index> labels_of_;
    std::vector<std::string_view> label_names_;
    std::unordered_map<std::string_view, Index> label_numbers_;
    std::unordered_map<std::string_view, Index> action_numbers_;
    /// For each action's label, how many states there were when it was last offered.
    std::vector<std::size_t> last_offered_;

    bool is_in_choice_ = false;
    std::vector<std::pair<Index, double>> successors_;
    SparseVector row_;
};

}  // namespace

bool recognises_drn(std::string_view text) {
    return after_comments(text).starts_with('@');
}

ModelPtr read_drn(ReadContext& context) {
    Inquiry inquiry(context);
    return inquiry.guarded([&] {
        ChoiceModel model = DrnReader(context, inquiry).read();
        return inquiry.finish(std::move(model));
    });
}

}  // namespace boundscope::prism
