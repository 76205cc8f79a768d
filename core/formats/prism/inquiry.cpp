#include "core/formats/prism/inquiry.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::prism {
namespace {

/// More would bury those of the properties file in a menu.
constexpr std::size_t most_made_up_properties = 16;

bool lies_in(std::string_view part, std::string_view text) {
    return !text.empty() && std::less_equal()(text.data(), part.data()) &&
           std::less_equal()(part.data(), text.data() + text.size());
}

/// Without comments and line breaks.
std::string on_one_line(std::string_view text) {
    std::string line;
    const char* end = nullptr;
    for (Tokens tokens(text); !tokens.at_end();) {
        const std::string_view word = tokens.take().text;
        if (end != nullptr && end != word.data()) line += ' ';
        line += word;
        end = word.data() + word.size();
    }
    return line;
}

std::vector<std::string> made_up_properties(std::vector<std::string_view> labels,
                                            const std::vector<std::string_view>& reward_names) {
    std::erase(labels, "init");
    std::ranges::stable_partition(labels,
                                  [](std::string_view name) { return is_among(name, "goal target done"); });
    labels.resize(std::min(labels.size(), most_made_up_properties));
    std::vector<std::string> made;
    for (const std::string_view label : labels) {
        for (const std::string_view other : labels) {
            const bool is_safe = is_among(other, "notbad safe");
            if (label == labels[0] && other != label &&
                (is_safe || is_among(other, "bad unsafe traps crash fail")))
                made.push_back(fmt::format(R"(Pmax=? [ {}"{}" U "{}" ])", is_safe ? "" : "!", other, label));
        }
        made.push_back(fmt::format(R"(Pmax=? [ F "{}" ])", label));
        made.push_back(fmt::format(R"(Pmin=? [ F "{}" ])", label));
        for (std::size_t i = 0; i < reward_names.size() && label == labels[0]; ++i) {
            const std::string which = !reward_names[i].empty() ? fmt::format(R"({{"{}"}})", reward_names[i])
                                      : i > 0                  ? fmt::format("{{{}}}", i + 1)
                                                               : "";
            for (const char* aim : {"min", "max"})
                made.push_back(fmt::format(R"(R{}{}=? [ F "{}" ])", which, aim, label));
        }
    }
    made.resize(std::min(made.size(), most_made_up_properties));
    return made;
}

std::map<std::string_view, std::string_view> defaults_in(std::string_view text) {
    std::map<std::string_view, std::string_view> defaults;
    for (std::string_view line : annotations(text, "default")) {
        line = line.substr(0, line.find("//"));
        const std::size_t equals = line.find('=');
        if (equals != std::string_view::npos)
            defaults[trimmed(line.substr(0, equals))] = trimmed(line.substr(equals + 1));
    }
    return defaults;
}

/// A number or a truth, with nothing around it.
Term given_value(const ConstantSyntax& constant, std::string_view text) {
    const auto fail = [&](std::string_view wanted) {
        return Fault{constant.name,
                     fmt::format("the constant {} needs {}, not {}", in_quotes(constant.name), wanted,
                                 in_quotes(text)),
                     text.find(':') == std::string_view::npos ? "" : "To try a range of values, use a sweep.",
                     DiagnosticKind::Constant};
    };
    try {
        Tokens tokens(text);
        Term term = parse_term(tokens);
        if (!tokens.at_end()) tokens.fail("the end");
        Scope().fixed(term, constant.type, {});
        return term;
    } catch (const Fault&) {
        throw fail(constant.type == Type::Bool  ? "true or false"
                   : constant.type == Type::Int ? "a whole number"
                                                : "a number");
    }
}

}  // namespace

std::vector<std::string_view> annotations(std::string_view text, std::string_view keyword) {
    std::vector<std::string_view> found;
    for (std::size_t at = text.find("//@"); at != std::string_view::npos; at = text.find("//@", at + 1)) {
        if (at != 0 && text[at - 1] != '\n') continue;
        std::string_view line = text.substr(at + 3, text.find('\n', at) - at - 3);
        if (take_word(line) == keyword) found.push_back(trimmed(line));
    }
    return found;
}

void offer_constants(std::string_view text, std::span<const ConstantSyntax> constants,
                     OfferedChoices& offered) {
    std::map<std::string_view, std::string_view> defaults = defaults_in(text);
    for (const auto& [name, type, value] : constants) {
        if (value && value->kind != Term::Kind::Number) continue;
        (value ? offered.defined : offered.constants)
            .push_back({std::string(name), std::string(name_of(type)),
                        std::string(value ? value->text : defaults[name])});
    }
}

Inquiry::Inquiry(ReadContext& context) : context_(context), choices_(context.control().choices) {
    try {
        parse_properties(choices_.properties_file, file_);
        if (file_.properties.size() == 1) usual_ = file_.properties[0].text;
    } catch (const Fault& fault) {
        file_ = {};
        report(Severity::Warning, fault);
    }
    const std::size_t from_file = file_.properties.size();
    for (const std::string_view line : annotations(context.text(), "property")) {
        try {
            parse_properties(line, file_);
        } catch (const Fault& fault) {
            report(Severity::Warning, fault);
        }
    }
    if (from_file == 0 && !file_.properties.empty()) usual_ = file_.properties[0].text;
}

void Inquiry::report(Severity severity, const Fault& fault) {
    if (!reported_.emplace(fault.place.data(), fault.message).second) return;  // again in a module's copy
    std::size_t offset = ReadContext::nowhere;
    std::string message = fault.message;
    DiagnosticKind kind = fault.kind;
    const auto locate = [&](std::string_view text, std::string_view title) {
        if (!lies_in(fault.place, text)) return;
        const std::string_view before(text.data(), fault.place.data());
        const std::string_view line = before.substr(before.rfind('\n') + 1);
        const std::string row = text.find('\n') == std::string_view::npos
                                    ? ""
                                    : fmt::format("line {}, ", 1 + std::ranges::count(before, '\n'));
        message = fmt::format("in {}, {}column {}: {}", title, row,
                              1 + std::ranges::count_if(line, std::not_fn(continues_character)), message);
        if (kind != DiagnosticKind::Constant) kind = DiagnosticKind::Property;
    };
    if (lies_in(fault.place, context_.text())) offset = context_.offset_of(fault.place);
    locate(choices_.property, "the property");
    locate(choices_.properties_file, "the properties file");
    if (severity == Severity::Error) return context_.error(offset, message, fault.suggestion, kind);
    context_.warning(offset, message, fault.suggestion, kind);
}

ModelPtr Inquiry::guarded(const std::function<ModelPtr()>& read) {
    try {
        return read();
    } catch (const Fault& fault) {
        report(Severity::Error, fault);
        throw ReadingEnded();
    }
}

PropertySyntax Inquiry::parsed(std::string_view text, const Scope& scope) const {
    return parse_property(text, [&](std::string_view name) { return scope.has(name); });
}

void Inquiry::offer(const Scope& scope, const std::vector<std::string_view>& labels,
                    std::vector<std::string_view> reward_names) {
    reward_names_ = std::move(reward_names);
    std::vector<std::string>& offered = context_.offered().properties;
    std::set<std::string> listed;
    const auto is_new = [&](std::string text) {
        std::erase(text, ' ');
        return listed.insert(std::move(text)).second;
    };
    for (const ListedProperty& property : file_.properties) {
        try {
            is_new(on_one_line(parsed(property.text, scope).text));
            offered.push_back(on_one_line(property.text));
        } catch (const Fault&) {
            // Only one who asks for it needs to hear why it cannot be answered.
        }
    }
    for (std::string& text : made_up_properties(labels, reward_names_)) {
        if (is_new(text)) offered.push_back(std::move(text));
    }
}

void Inquiry::define_constants(Scope& scope, std::span<const ConstantSyntax> constants) {
    offer_constants(context_.text(), constants, context_.offered());
    offer_constants(context_.text(), file_.constants, context_.offered());
    std::map<std::string_view, std::string_view> values = defaults_in(context_.text());
    std::erase_if(values, [&open = context_.offered().constants](const auto& usual) {
        return usual.second.empty() ||
               std::ranges::count(open, usual.first, &OfferedChoices::Constant::name) == 0;
    });
    try {
        scope.declare(file_);
    } catch (const Fault& fault) {
        report(Severity::Error, fault);
        throw ReadingEnded();
    }
    std::map<std::string_view, const ConstantSyntax*> by_name;
    for (const ConstantSyntax& constant : constants) by_name[constant.name] = &constant;
    for (const ConstantSyntax& constant : file_.constants) by_name[constant.name] = &constant;
    for (const auto& [name, text] : choices_.constants) {
        if (trimmed(text).empty()) continue;
        const auto found = by_name.find(name);
        if (found == by_name.end()) {
            std::vector<std::string_view> open;
            for (const OfferedChoices::Constant& constant : context_.offered().constants)
                open.push_back(constant.name);
            report(Severity::Error, {{},
                                     fmt::format("the model has no constant {}", in_quotes(name)),
                                     open.empty() ? "It leaves none open."
                                                  : fmt::format("It leaves open {}.", fmt::join(open, ", ")),
                                     DiagnosticKind::Constant});
        } else if (found->second->value && !choices_.may_redefine) {
            report(Severity::Error,
                   {found->first, fmt::format("the constant {} has its value in the model", in_quotes(name)),
                    "Remove that value, so that it can be chosen.", DiagnosticKind::Constant});
        } else {
            values[found->first] = text;
        }
    }
    for (const auto& [name, text] : values) scope.define(name, given_value(*by_name[name], text));
    require_constants(constants, values);
    context_.end_if_errors();
}

void Inquiry::require_constants(std::span<const ConstantSyntax> constants,
                                const std::map<std::string_view, std::string_view>& values) {
    std::vector<std::string> missing;
    std::string_view first;
    for (const auto& [name, type, value] : constants) {
        if (value || values.contains(name)) continue;
        if (missing.empty()) first = name;
        missing.push_back(fmt::format("{} ({})", name, name_of(type)));
    }
    if (missing.empty()) return;
    report(Severity::Error,
           {first,
            missing.size() == 1 ? fmt::format("the constant {} needs a value", missing[0])
                                : fmt::format("the constants {} need values", fmt::join(missing, ", ")),
            {},
            DiagnosticKind::Constant});
}

std::string_view Inquiry::text_of_choice(std::string_view choice) const {
    if (choice.find_first_of("[(") != std::string_view::npos) return choice;
    std::vector<std::string_view> names;
    for (std::size_t i = 0; i < file_.properties.size(); ++i) {
        const auto& [name, text] = file_.properties[i];
        if (choice == name || choice == fmt::format("\"{}\"", name) || parse_count(choice) == i + 1)
            return text;
        if (!name.empty()) names.push_back(name);
    }
    if (choice.find('=') != std::string_view::npos) return choice;
    throw Fault{{},
                fmt::format("{} is no property, nor the name or number of a listed one", in_quotes(choice)),
                names.empty() ? "A property looks like Pmax=? [ F \"goal\" ]."
                              : fmt::format("The names are {}.", fmt::join(names, ", ")),
                DiagnosticKind::Property};
}

void Inquiry::choose(Scope& scope) {
    scope.allow_quotes();
    if (!reward_names_.empty()) rewards_ = 0;
    const std::string_view choice = trimmed(choices_.property);
    if (choice == no_property) return;
    if (!choice.empty()) return compile(text_of_choice(choice), scope);
    try {
        if (!usual_.empty()) compile(usual_, scope);
    } catch (const Fault& fault) {
        report(Severity::Warning, fault);  // the model can still be looked at, or be asked another question
    }
}

void Inquiry::compile(std::string_view text, Scope& scope) {
    const PropertySyntax property = parsed(text, scope);
    Goal goal{property.kind, {}, {}, on_one_line(property.text)};
    target_ = scope.condition(property.target, "the target");
    if (property.through) through_ = scope.condition(*property.through, "what stands before 'U'");
    rewards_ =
        goal.is_probability() ? std::nullopt : std::optional(position_of(property.rewards, property.text));
    goal_ = std::move(goal);
}

std::size_t Inquiry::position_of(const Token& rewards, std::string_view place) const {
    if (reward_names_.empty()) throw Fault{place, "the model has no reward structure"};
    if (rewards.kind == Token::Kind::End) return 0;
    std::vector<std::string> known;
    for (std::size_t i = 0; i < reward_names_.size(); ++i) {
        known.push_back(reward_names_[i].empty() ? std::to_string(i + 1)
                                                 : fmt::format("\"{}\"", reward_names_[i]));
        if (rewards.text == known.back() || parse_count(rewards.text) == i + 1) return i;
    }
    throw Fault{rewards.text, fmt::format("there is no reward structure {}", rewards.text),
                fmt::format("The model has {}.", fmt::join(known, ", "))};
}

void Inquiry::classify(const Expressions& expressions, Index state, Valuation values) {
    if (!goal_) return;
    if (expressions.holds(target_, values)) {
        goal_->reach.push_back(state);
    } else if (through_ && !expressions.holds(*through_, values)) {
        goal_->avoid.push_back(state);
    }
}

ModelPtr Inquiry::finish(ChoiceModel model) {
    if (!goal_) {
        context_.warning(ReadContext::nowhere, "no property is chosen",
                         "A run needs one, or states to reach, a discount or a horizon.",
                         DiagnosticKind::NeedsDiscount);
    } else if (goal_->reach.empty()) {
        context_.warning(ReadContext::nowhere, "no state of the model meets the property's target", {},
                         DiagnosticKind::Property);
    }
    model.goal = std::move(goal_);
    return assemble(std::move(model), context_);
}

}  // namespace boundscope::prism
