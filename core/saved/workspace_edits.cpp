#include "core/saved/workspace_edits.hpp"

#include <nlohmann/json.hpp>
#include <unordered_map>

#include "core/support/atomic_file.hpp"

namespace boundscope {
namespace {

/// How many times its base an edit may copy. Without a limit, a small file could ask for any amount of
/// memory.
constexpr std::size_t most_growth = 2;
/// About what a piece costs to write down.
constexpr std::size_t piece_bytes = 20;

std::string_view line_at(std::string_view text, std::size_t offset) {
    return text.substr(offset, std::min(text.find('\n', offset), text.size() - 1) + 1 - offset);
}

}  // namespace

nlohmann::ordered_json pieces_of(std::string_view text, std::string_view base) {
    if (text.size() > most_growth * base.size() || base.size() > most_growth * text.size()) return {};
    std::unordered_map<std::string_view, std::size_t> offsets;
    for (std::size_t at = 0; at < base.size(); at += line_at(base, at).size())
        offsets.emplace(line_at(base, at), at);

    nlohmann::ordered_json pieces = nlohmann::ordered_json::array();
    std::size_t cost = 0;
    for (std::size_t at = 0; at < text.size() && cost <= text.size() / 2; cost += piece_bytes) {
        const std::string_view line = line_at(text, at);
        const auto found = offsets.find(line);
        if (found == offsets.end()) {
            pieces.push_back(line);
            at += line.size();
            cost += line.size();
            continue;
        }
        std::size_t length = line.size();
        while (at + length < text.size() &&
               base.substr(found->second + length).starts_with(line_at(text, at + length)))
            length += line_at(text, at + length).size();
        pieces.push_back({found->second, length});
        at += length;
    }
    return cost <= text.size() / 2 ? pieces : nlohmann::ordered_json();
}

std::string text_from(const nlohmann::ordered_json& pieces, std::string_view base) {
    std::string text;
    std::size_t copied = 0;
    for (const nlohmann::ordered_json& piece : pieces) {
        if (piece.is_string()) {
            text += piece.get_ref<const std::string&>();
            continue;
        }
        const auto offset = piece.at(0).get<std::size_t>();
        const auto length = piece.at(1).get<std::size_t>();
        copied += length;
        if (offset > base.size() || length > base.size() - offset || copied > most_growth * base.size())
            throw FileError("the workspace is damaged: an edited model does not fit the one that it edits");
        text += base.substr(offset, length);
    }
    return text;
}

}  // namespace boundscope
