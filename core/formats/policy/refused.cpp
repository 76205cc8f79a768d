#include "core/formats/policy/refused.hpp"

#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {

bool looks_like_zmdp(std::string_view text) {
    std::string_view rest = text;
    return take_line(rest).starts_with('{') && text.find("=>") != std::string_view::npos;
}

PolicyPtr refuse_zmdp(ReadContext& context, const Pomdp& /*model*/) {
    context.fatal(0, "this is a ZMDP policy, which Boundscope does not read",
                  "Give a policy in the format of " + policy_formats().names() + '.',
                  DiagnosticKind::Unreadable);
}

/// Each line has a node's number, its action, and for each observation a successor or a mark for none.
bool looks_like_graph(std::string_view text) {
    const auto is_field = [](std::string_view word) {
        return parse_count(word) || word == "X" || word == "-";
    };
    std::uint64_t node = 0;
    for (std::string_view line = take_line(text); !line.empty(); line = take_line(text), ++node) {
        const std::vector<std::string_view> words = split_words(line);
        if (words.size() < 3 || parse_count(words[0]) != node || !std::ranges::all_of(words, is_field))
            return false;
    }
    return node > 0;
}

PolicyPtr refuse_graph(ReadContext& context, const Pomdp& /*model*/) {
    context.fatal(0, "this is a policy graph of pomdp-solve, which has no values",
                  "Give the .alpha file that was written with it.", DiagnosticKind::Unreadable);
}

}  // namespace boundscope
