#include <fmt/format.h>

#include "core/decisions/advice.hpp"
#include "core/formats/name_table.hpp"
#include "core/formats/text/words.hpp"

namespace boundscope {
namespace {

bool separates_moves(char character) {
    return is_blank(character) || character == ',' || character == ';';
}

/// Takes names off a text. A name may hold separators itself, so the longest comes first.
class NameTaker {
public:
    NameTaker(const Names& names, std::string_view noun)
        : noun_(noun), table_(names.has_labels() ? 0 : names.size()) {
        for (Index i = 0; i < names.size() && names.has_labels(); ++i) labels_.push_back(names[i]);
        for (const std::string& label : labels_) {
            table_.add(label);
            longest_ = std::max(longest_, label.size());
        }
    }

    Index take(std::string_view& text, std::size_t step) const {
        const auto ends_at = [&](std::size_t length) {
            return length == text.size() || separates_moves(text[length]);
        };
        std::size_t length = std::min(longest_, text.size());
        while (length > 0 && !(ends_at(length) && table_.has_label(text.substr(0, length)))) --length;
        while (!ends_at(length)) ++length;
        const std::string_view word = text.substr(0, length);
        const std::optional<Index> found = table_.find(word);
        if (!found) {
            const std::string advice = table_.advice_on(word);
            throw std::invalid_argument(fmt::format("Step {}: there is no {} {}.{}{}", step, noun_,
                                                    in_quotes(word), advice.empty() ? "" : " ", advice));
        }
        text.remove_prefix(length);
        return *found;
    }

private:
    std::string_view noun_;
    std::vector<std::string> labels_;
    NameTable table_;
    std::size_t longest_ = 0;
};

}  // namespace

std::vector<Move> parse_history(std::string_view text, const Pomdp& model) {
    const NameTaker actions(model.actions(), "action");
    const NameTaker observations(model.observations(), "observation");
    const auto has_more = [&text] {
        while (!text.empty() && separates_moves(text.front())) text.remove_prefix(1);
        return !text.empty();
    };
    std::vector<Move> history;
    while (has_more()) {
        const std::size_t step = history.size() + 1;
        const Index action = actions.take(text, step);
        if (!has_more()) {
            throw std::invalid_argument(fmt::format("Step {}: {} needs an observation after it.", step,
                                                    in_quotes(model.actions()[action])));
        }
        history.push_back({action, observations.take(text, step)});
    }
    return history;
}

std::string history_text(std::span<const Move> history, const Pomdp& model) {
    std::string text;
    for (const auto [action, observation] : history)
        text += fmt::format("{}{}, {}", text.empty() ? "" : "; ", model.actions()[action],
                            model.observations()[observation]);
    return text;
}

}  // namespace boundscope
