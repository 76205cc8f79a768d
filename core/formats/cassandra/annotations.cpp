#include "core/formats/cassandra/annotations.hpp"

#include <fmt/format.h>

#include "core/formats/limits.hpp"
#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::cassandra {
namespace {

std::optional<Index> count_up_to(std::string_view word, std::uint64_t most) {
    const std::optional<std::uint64_t> count = parse_count(word);
    return count && *count <= most ? std::optional(static_cast<Index>(*count)) : std::nullopt;
}

/// False when the line does not fit the model.
bool read_map_line(std::span<const std::string_view> words, Index state_count, StateMap& map) {
    if (words.size() < 3) return false;
    if (words[0] == "map") {
        map = {count_up_to(words[1], limits::map_side).value_or(0),
               count_up_to(words[2], limits::map_side).value_or(0),
               {},
               {}};
        return map.columns * map.rows > 0;
    }
    if (map.columns * map.rows == 0) return false;
    const Index last_cell = map.columns * map.rows - 1;
    if (words[0] == "mark") {
        const std::optional<Index> cell = count_up_to(words[1], last_cell);
        if (cell) map.marks.push_back({*cell, std::string(words[2])});
        return cell.has_value();
    }
    MapLayer& layer = map.layers.emplace_back(MapLayer{std::string(words[1]), {}});
    for (const std::string_view word : words.subspan(2))
        layer.cells.push_back(count_up_to(word, last_cell).value_or(no_index));
    return layer.cells.size() == state_count;
}

}  // namespace

void read_annotations(ReadContext& context, PomdpParts& parts) {
    const std::string_view text = context.text();
    const Index state_count = parts.states.size();
    StateMap map;
    bool does_map_fit = true;
    for (std::size_t at = text.find("#@ "); at != std::string_view::npos; at = text.find("#@ ", at + 1)) {
        if (at != 0 && text[at - 1] != '\n') continue;
        const std::vector<std::string_view> words =
            split_words(text.substr(at + 3, text.find('\n', at) - at - 3));
        if (words.size() == 2 && words[0] == "visible") {
            const Index count = count_up_to(words[1], state_count).value_or(0);
            if (count == 0 || state_count % count != 0) {
                context.fatal(at, "the count of fully observed values does not divide the states",
                              "Correct or remove this line.");
            }
            parts.visible_count = count;
        } else if (does_map_fit && !words.empty() &&
                   (words[0] == "map" || words[0] == "layer" || words[0] == "mark")) {
            does_map_fit = read_map_line(words, state_count, map);
            if (!does_map_fit)
                context.note(at, "this map does not fit the states, so beliefs are shown without it");
        }
    }
    if (does_map_fit && !map.layers.empty()) parts.map = std::move(map);
}

void write_annotations(const Pomdp& model, std::ostream& out) {
    if (model.parts().visible_count > 1) out << fmt::format("\n#@ visible {}\n", model.parts().visible_count);
    if (!model.map()) return;
    out << fmt::format("\n# Where Boundscope draws each state.\n#@ map {} {}\n", model.map()->columns,
                       model.map()->rows);
    for (const MapLayer& layer : model.map()->layers) {
        out << "#@ layer " << layer.name;
        for (const Index cell : layer.cells) out << ' ' << (cell == no_index ? "-" : std::to_string(cell));
        out << '\n';
    }
    for (const MapMark& mark : model.map()->marks)
        out << fmt::format("#@ mark {} {}\n", mark.cell, mark.text);
}

}  // namespace boundscope::cassandra
