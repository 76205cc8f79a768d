#include "core/formats/belief_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/formats/name_table.hpp"
#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

bool is_belief_separator(char character) {
    return is_blank(character) || std::string_view(":=;[]").find(character) != std::string_view::npos;
}

/// A comma ends a word only before a separator, so that "0,5" is not two numbers.
bool ends_word(std::string_view rest) {
    if (rest.starts_with(',')) rest.remove_prefix(1);
    return rest.empty() || is_belief_separator(rest[0]);
}

class BeliefParser {
public:
    explicit BeliefParser(const Names& states)
        : dense_(states.size(), 0.0), table_(states.has_labels() ? 0 : states.size()) {
        for (Index state = 0; state < states.size() && states.has_labels(); ++state)
            labels_.push_back(states[state]);
        for (const std::string& label : labels_) {
            table_.add(label);
            longest_label_ = std::max(longest_label_, label.size());
        }
    }

    /// Throws its problem.
    std::vector<double> parse(std::string_view text) {
        std::vector<std::string_view> words;
        bool has_pairs = false;
        while (!text.empty()) {
            const std::size_t length = word_length(text);
            if (length > 0) words.push_back(text.substr(0, length));
            has_pairs = has_pairs || (length == 0 && (text[0] == ':' || text[0] == '='));
            text.remove_prefix(std::max<std::size_t>(length, 1));
        }
        if (words.empty()) throw std::invalid_argument("Type probabilities, or pairs such as 'state: 0.5'.");
        if (words.size() == 1 && !has_pairs && table_.find(words[0])) {
            dense_[state(words[0])] = 1.0;
        } else if (words.size() == 1 && words[0] == "uniform") {
            std::ranges::fill(dense_, 1.0 / static_cast<double>(dense_.size()));
        } else if (has_pairs || words[0].find_first_of("0123456789.+-") != 0) {
            read_pairs(words);
        } else {
            std::ranges::for_each(words, probability);
            if (words.size() != dense_.size()) {
                throw std::invalid_argument(fmt::format("That is {}, but there are {}.",
                                                        counted(words.size(), "number"),
                                                        counted(dense_.size(), "state")));
            }
            std::ranges::transform(words, dense_.begin(), probability);
        }
        return dense_;
    }

private:
    /// A state's name may hold separators, so the longest name comes first. 0 at a separator.
    std::size_t word_length(std::string_view text) const {
        for (std::size_t length = std::min(longest_label_, text.size()); length > 0; --length) {
            if (ends_word(text.substr(length)) && table_.has_label(text.substr(0, length))) return length;
        }
        std::size_t length = 0;
        while (!ends_word(text.substr(length))) ++length;
        return length;
    }

    void read_pairs(const std::vector<std::string_view>& words) {
        for (std::size_t i = 0; i < words.size(); i += 2) {
            double& entry = dense_[state(words[i])];
            if (i + 1 == words.size())
                throw std::invalid_argument(fmt::format("{} has no probability.", in_quotes(words[i])));
            if (entry != 0.0)
                throw std::invalid_argument(fmt::format("{} is given twice.", in_quotes(words[i])));
            entry = probability(words[i + 1]);
        }
    }

    Index state(std::string_view word) const {
        if (const auto found = table_.find(word)) return *found;
        throw std::invalid_argument(
            fmt::format("There is no state {}. {}", in_quotes(word), table_.advice_on(word)));
    }

    static double probability(std::string_view word) {
        const std::optional<double> number = parse_number(word);
        if (number && *number >= 0.0 && *number <= 1.0) return *number;
        throw std::invalid_argument(fmt::format("{} is not a probability from 0 to 1.{}", in_quotes(word),
                                                word.find(',') == std::string_view::npos
                                                    ? ""
                                                    : " Use a decimal point, and spaces between numbers."));
    }

    std::vector<double> dense_;
    std::vector<std::string> labels_;
    NameTable table_;
    std::size_t longest_label_ = 0;
};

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
    try {
        Belief belief = Belief::from_dense(BeliefParser(states).parse(text));
        const double sum = belief.view().sum();
        if (std::abs(sum - 1.0) > 1e-3 + 1e-12)
            return {{}, fmt::format("The probabilities sum to {:.6g}, not 1.", sum)};
        for (double& probability : belief.values) probability /= sum;
        return {std::move(belief), {}};
    } catch (const std::invalid_argument& problem) {
        return {{}, problem.what()};
    }
}

}  // namespace boundscope
