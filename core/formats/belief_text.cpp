#include "core/formats/belief_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/formats/name_table.hpp"
#include "core/formats/text/words.hpp"
#include "core/model/objective.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

bool is_belief_separator(char character) {
    return is_blank(character) || std::string_view(":=;[]").find(character) != std::string_view::npos;
}

double probability(std::string_view word) {
    const std::optional<double> number = parse_number(word);
    if (number && *number >= 0.0 && *number <= 1.0) return *number;
    throw std::invalid_argument(fmt::format(
        "{} is not a probability from 0 to 1.{}", in_quotes(word),
        word.find(',') == std::string_view::npos ? "" : " Use a decimal point, and spaces between numbers."));
}

double terminal_value(std::string_view word) {
    const std::optional<double> number = parse_number(word);
    if (number && std::abs(*number) <= Objective::largest_terminal_size) return *number;
    throw std::invalid_argument(fmt::format("{} is not a number of at most 1e40 in size.", in_quotes(word)));
}

/// What the numbers of a list stand for.
struct Quantity {
    std::string_view noun;
    double (*read)(std::string_view word);
    /// Whether "0,5" is two numbers, and not a slip for 0.5.
    bool splits_at_commas;
};

/// Reads a number for each state: all in order, or in pairs with their states. Throws its problems.
class StateListParser {
public:
    StateListParser(const Names& states, std::string_view text, Quantity quantity)
        : state_count_(states.size()), quantity_(quantity), table_(states.has_labels() ? 0 : states.size()) {
        for (Index state = 0; state < states.size() && states.has_labels(); ++state)
            labels_.push_back(states[state]);
        for (const std::string& label : labels_) {
            table_.add(label);
            longest_label_ = std::max(longest_label_, label.size());
        }
        while (!text.empty()) {
            const std::size_t length = word_length(text);
            if (length > 0) words_.push_back(text.substr(0, length));
            has_pairs_ = has_pairs_ || (length == 0 && (text[0] == ':' || text[0] == '='));
            text.remove_prefix(std::max<std::size_t>(length, 1));
        }
    }

    bool is_empty() const { return words_.empty(); }
    std::optional<std::string_view> only_word() const {
        return words_.size() == 1 && !has_pairs_ ? std::optional(words_[0]) : std::nullopt;
    }
    std::optional<Index> only_state() const { return only_word() ? table_.find(*only_word()) : std::nullopt; }

    std::vector<double> numbers() const {
        if (has_pairs_ || words_[0].find_first_of("0123456789.+-") != 0) return numbers_of_pairs();
        std::vector<double> all;
        std::ranges::transform(words_, std::back_inserter(all), quantity_.read);
        if (all.size() == state_count_) return all;
        throw std::invalid_argument(fmt::format(
            "That is {}, but there are {}.", counted(all.size(), "number"), counted(state_count_, "state")));
    }

private:
    bool ends_word(std::string_view rest) const {
        if (rest.starts_with(',') && quantity_.splits_at_commas) return true;
        if (rest.starts_with(',')) rest.remove_prefix(1);
        return rest.empty() || is_belief_separator(rest[0]);
    }

    /// A state's name may hold separators, so the longest name comes first. 0 at a separator.
    std::size_t word_length(std::string_view text) const {
        for (std::size_t length = std::min(longest_label_, text.size()); length > 0; --length) {
            if (ends_word(text.substr(length)) && table_.has_label(text.substr(0, length))) return length;
        }
        std::size_t length = 0;
        while (!ends_word(text.substr(length))) ++length;
        return length;
    }

    std::vector<double> numbers_of_pairs() const {
        std::vector<double> all(state_count_, 0.0);
        std::vector<bool> is_given(state_count_);
        for (std::size_t i = 0; i < words_.size(); i += 2) {
            const Index named = state(words_[i]);
            if (i + 1 == words_.size())
                throw std::invalid_argument(
                    fmt::format("{} has no {}.", in_quotes(words_[i]), quantity_.noun));
            if (is_given[named])
                throw std::invalid_argument(fmt::format("{} is given twice.", in_quotes(words_[i])));
            is_given[named] = true;
            all[named] = quantity_.read(words_[i + 1]);
        }
        return all;
    }

    Index state(std::string_view word) const {
        if (const auto found = table_.find(word)) return *found;
        throw std::invalid_argument(
            fmt::format("There is no state {}. {}", in_quotes(word), table_.advice_on(word)));
    }

    Index state_count_;
    Quantity quantity_;
    std::vector<std::string> labels_;
    NameTable table_;
    std::size_t longest_label_ = 0;
    std::vector<std::string_view> words_;
    bool has_pairs_ = false;
};

Belief typed_probabilities(std::string_view text, const Names& states, bool splits_at_commas) {
    const StateListParser list(states, text, {"probability", probability, splits_at_commas});
    if (list.is_empty()) throw std::invalid_argument("Type probabilities, or pairs such as 'state: 0.5'.");
    if (const auto state = list.only_state()) return Belief::unit(*state);
    if (list.only_word() == "uniform") return uniform_belief(states.size());
    return Belief::from_dense(list.numbers());
}

TypedBelief typed_belief(std::string_view text, const Names& states, bool splits_at_commas) {
    try {
        Belief belief = typed_probabilities(text, states, splits_at_commas);
        const double sum = belief.view().sum();
        if (std::abs(sum - 1.0) > 1e-3 + 1e-12)
            return {{}, fmt::format("The probabilities sum to {:.6g}, not 1.", sum)};
        for (double& probability : belief.values) probability /= sum;
        return {std::move(belief), {}};
    } catch (const std::invalid_argument& problem) {
        return {{}, problem.what()};
    }
}

}  // namespace

std::string summarise_belief(BeliefView belief, const Names& states, std::size_t most,
                             std::string_view separator) {
    std::vector<std::size_t> order(belief.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    const std::size_t shown = std::min(most, order.size());
    std::ranges::partial_sort(order, order.begin() + static_cast<std::ptrdiff_t>(shown), {},
                              [&](std::size_t i) { return std::pair(-belief.values[i], i); });
    std::string text;
    for (std::size_t i = 0; i < shown; ++i) {
        text += fmt::format("{}{}: {:.3g}", i == 0 ? "" : separator, states[belief.indices[order[i]]],
                            belief.values[order[i]]);
    }
    return shown == order.size() ? text
                                 : fmt::format("{}{}and {} more", text, separator, order.size() - shown);
}

TypedBelief parse_belief(std::string_view text, const Names& states) {
    return typed_belief(text, states, false);
}

TypedBelief parse_belief_argument(std::string_view text, const Names& states) {
    return typed_belief(text, states, true);
}

std::vector<double> parse_terminal_values(std::string_view text, const Pomdp& model) {
    const StateListParser list(model.states(), text, {"value", terminal_value, true});
    return list.is_empty() ? std::vector<double>() : list.numbers();
}

}  // namespace boundscope
