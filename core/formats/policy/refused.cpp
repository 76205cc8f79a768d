#include "core/formats/policy/refused.hpp"

#include "core/formats/text/words.hpp"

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

bool looks_like_dot(std::string_view text) {
    return take_word(text) == "digraph";
}

PolicyPtr refuse_dot(ReadContext& context, const Pomdp& /*model*/) {
    context.fatal(0, "this is a drawing for Graphviz, which cannot be read back",
                  "Write the controller as .json or .pg.", DiagnosticKind::Unreadable);
}

}  // namespace boundscope
