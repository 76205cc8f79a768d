#include "core/formats/model_choices.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "core/formats/text/words.hpp"

namespace boundscope {

void add_constants(std::string_view text, ModelChoices& choices) {
    while (!trimmed(text).empty()) {
        const std::string_view pair = trimmed(text.substr(0, text.find(',')));
        text.remove_prefix(std::min(text.find(','), text.size() - 1) + 1);
        const std::size_t equals = pair.find('=');
        if (equals == 0 || equals == std::string_view::npos || equals + 1 == pair.size())
            throw std::invalid_argument(fmt::format("{} is not NAME=VALUE.", in_quotes(pair)));
        const std::string_view name = trimmed(pair.substr(0, equals));
        if (!choices.constants.emplace(name, trimmed(pair.substr(equals + 1))).second)
            throw std::invalid_argument(fmt::format("{} is given twice.", in_quotes(name)));
    }
}

std::string constants_text(const ModelChoices& choices) {
    std::string text;
    for (const auto& [name, value] : choices.constants) {
        if (!value.empty()) text += fmt::format("{}{}={}", text.empty() ? "" : ",", name, value);
    }
    return text;
}

}  // namespace boundscope
