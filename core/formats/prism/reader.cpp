#include "core/formats/prism/reader.hpp"

#include "core/formats/prism/inquiry.hpp"
#include "core/formats/prism/map_comments.hpp"

namespace boundscope::prism {
namespace {

template <class Named>
std::vector<std::string_view> names_of(const std::vector<Named>& items) {
    std::vector<std::string_view> names;
    names.reserve(items.size());
    for (const Named& item : items) names.push_back(item.name);
    return names;
}

ChoiceModel build_choices(ReadContext& context, Inquiry& inquiry) {
    const ModelSyntax syntax = parse_model(context.text());
    context.poll_now(0.0);
    Scope scope;
    scope.declare(syntax);
    inquiry.offer(scope, names_of(syntax.labels), names_of(syntax.rewards));
    inquiry.define_constants(scope, syntax.constants);
    Program program;
    compile_program(syntax, scope, program,
                    [&](Severity severity, const Fault& fault) { inquiry.report(severity, fault); });
    context.end_if_errors();
    for (std::size_t i = 0; i < built_in_labels.size(); ++i)
        scope.declare_flag(built_in_labels[i], static_cast<std::uint32_t>(program.variables.size() + i));
    inquiry.choose(scope);

    std::span<const RewardItem> rewards;
    if (inquiry.rewards()) rewards = program.rewards[*inquiry.rewards()];
    StateSpace states(program, scope.expressions(), rewards, context);
    states.for_each_state(
        [&](Index state, Valuation values) { inquiry.classify(scope.expressions(), state, values); });
    ChoiceModel model = states.take_model();
    try {
        model.map = read_map(context.text(), scope, states);
    } catch (Fault& fault) {
        fault.message += ", so beliefs are shown without a map";
        inquiry.report(Severity::Warning, fault);
    }
    return model;
}

}  // namespace

bool recognises(std::string_view text) {
    const std::string_view rest = after_comments(text);
    if (rest.empty()) return text.find("//") != std::string_view::npos;
    if (rest[0] == '#' || rest[0] == '<' || rest[0] == '@') return false;
    try {
        const Tokens tokens(rest);
        if (tokens.peek_after(1).text == ":") return false;  // as Cassandra's format begins
        return begins_model(tokens.peek().text) || rest.find("endmodule") != std::string_view::npos;
    } catch (const Fault&) {
        return false;
    }
}

OfferedChoices constants_of(std::string_view text) {
    OfferedChoices offered;
    try {
        offer_constants(text, parse_model(text).constants, offered);
    } catch (const Fault&) {
        // Reading the model reports it.
    }
    return offered;
}

ModelPtr read(ReadContext& context) {
    Inquiry inquiry(context);
    return inquiry.guarded([&] { return inquiry.finish(build_choices(context, inquiry)); });
}

}  // namespace boundscope::prism
