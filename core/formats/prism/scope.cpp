#include "core/formats/prism/scope.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/formats/limits.hpp"
#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::prism {
namespace {

struct Function {
    std::string_view name;
    Operation operation;
    /// 0 for two or more.
    std::size_t arguments;
    /// Without one, the widest of the arguments'.
    std::optional<Type> type;
};

constexpr std::array<Function, 8> functions{{{"min", Operation::Least, 0, {}},
                                             {"max", Operation::Most, 0, {}},
                                             {"floor", Operation::Floor, 1, Type::Int},
                                             {"ceil", Operation::Ceiling, 1, Type::Int},
                                             {"round", Operation::Round, 1, Type::Int},
                                             {"pow", Operation::Power, 2, {}},
                                             {"mod", Operation::Modulo, 2, Type::Int},
                                             {"log", Operation::Logarithm, 2, Type::Double}}};

std::string operand_of(std::string_view symbol) {
    return fmt::format("an operand of '{}'", symbol);
}

}  // namespace

void Scope::add(Symbols& symbols, const Symbol& symbol) {
    if (!symbols.emplace(symbol.name, symbol).second)
        throw Fault{symbol.name, fmt::format("{} is declared twice", in_quotes(symbol.name))};
}

void Scope::declare(const Declarations& declarations) {
    for (const auto& [name, type, value] : declarations.constants)
        add(names_, {Symbol::Kind::Constant, name, type, value ? &*value : nullptr});
    for (const auto& [name, value] : declarations.formulas)
        add(names_, {Symbol::Kind::Formula, name, {}, &value});
    for (const auto& [name, value] : declarations.labels)
        add(quoted_, {Symbol::Kind::Label, name, Type::Bool, &value});
}

void Scope::declare_variable(std::string_view name, Type type, std::uint32_t variable) {
    add(names_, {Symbol::Kind::Variable, name, type, nullptr, variable});
}

// A label comes before an observable or a built-in label of the same name.
void Scope::declare_observable(const Definition& observable) {
    quoted_.emplace(observable.name, Symbol{Symbol::Kind::Formula, observable.name, {}, &observable.value});
}

void Scope::declare_flag(std::string_view name, std::uint32_t variable) {
    quoted_.emplace(name, Symbol{Symbol::Kind::Variable, name, Type::Bool, nullptr, variable});
}

void Scope::define(std::string_view name, Term value) {
    Symbol& symbol = names_.at(name);
    symbol.term = &(given_[symbol.name] = std::move(value));
}

void Scope::fail_unknown(std::string_view name, const Symbols& symbols, std::string_view noun) {
    std::vector<std::string_view> known;
    for (const auto& [key, symbol] : symbols) known.push_back(key);
    std::ranges::sort(known);
    std::string advice = suggest_nearest(name, known);
    if (advice.empty() && !known.empty() && known.size() <= 12)
        advice = fmt::format("The model has {}.", fmt::join(known, ", "));
    throw Fault{name, fmt::format("there is no {} {}", noun, in_quotes(name)), advice,
                DiagnosticKind::UnknownName};
}

std::uint32_t Scope::variable_named(std::string_view name) const {
    const auto found = names_.find(name);
    if (found == names_.end()) fail_unknown(name, names_, "variable");
    if (found->second.kind != Symbol::Kind::Variable)
        throw Fault{name, fmt::format("{} is not a variable", in_quotes(name))};
    return found->second.variable;
}

void Scope::require(Expression expression, bool is_condition, std::string_view role,
                    std::string_view place) const {
    if ((expressions_.type_of(expression) == Type::Bool) == is_condition) return;
    throw Fault{place, fmt::format("{} must be {}", role,
                                   is_condition ? "true or false, but this is a number"
                                                : "a number, but this is true or false")};
}

Expression Scope::any(const Term& term, const Renaming* renaming) {
    depth_ = 0;
    return compiled(term, renaming);
}

Expression Scope::condition(const Term& term, std::string_view role, const Renaming* renaming) {
    const Expression made = any(term, renaming);
    require(made, true, role, term.text);
    return made;
}

Expression Scope::number(const Term& term, std::string_view role, const Renaming* renaming) {
    const Expression made = any(term, renaming);
    require(made, false, role, term.text);
    return made;
}

double Scope::fixed(const Term& term, Type type, std::string_view role, const Renaming* renaming) {
    return fixed_value(any(term, renaming), type, role, term.text);
}

double Scope::fixed_value(Expression expression, Type type, std::string_view role,
                          std::string_view place) const {
    require(expression, type == Type::Bool, role, place);
    if (expressions_.reads_state(expression))
        throw Fault{place, fmt::format("{} may not depend on a variable", role)};
    const double value = expressions_.value(expression, {});
    if (type == Type::Int && value != std::floor(value)) {
        throw Fault{place, fmt::format("{} must be a whole number, but is {}", role, value),
                    "Division gives fractions, which floor() and ceil() make whole.", DiagnosticKind::Number};
    }
    return value;
}

Expression Scope::compiled(const Term& term, const Renaming* renaming) {
    if (++depth_ > limits::formula_depth) {
        throw Fault{
            term.text,
            fmt::format("with its formulas and constants written out, this is nested more than {} deep",
                        limits::formula_depth),
            {},
            DiagnosticKind::TooLarge};
    }
    if (++work_ > limits::terms) {
        throw Fault{term.text,
                    fmt::format("with its modules copied, the model's expressions have more than {} parts",
                                grouped_text(limits::terms)),
                    {},
                    DiagnosticKind::TooLarge};
    }
    Expression made = 0;
    switch (term.kind) {
        case Term::Kind::Number:
            made = literal(term.text);
            break;
        case Term::Kind::Name:
        case Term::Kind::Quoted:
            made = named(term, renaming);
            break;
        case Term::Kind::Prefix:
            made = prefixed(term, renaming);
            break;
        case Term::Kind::Chain:
            made = chained(term, renaming);
            break;
        case Term::Kind::Cases:
            made = cases(term, renaming);
            break;
        case Term::Kind::Call:
            made = called(term, renaming);
            break;
    }
    --depth_;
    return made;
}

Expression Scope::literal(std::string_view text) {
    const std::optional<double> value = parse_number(text);
    const bool has_digit_above_0 = text.find_first_of("123456789") < text.find_first_of("eE");
    if (!value || (*value == 0.0 && has_digit_above_0))
        throw Fault{
            text, fmt::format("{} does not fit a double", in_quotes(text)), {}, DiagnosticKind::Number};
    if (text.find_first_of(".eE") == std::string_view::npos)
        return expressions_.constant(Type::Int, *value, text);
    return expressions_.constant(Type::Double, *value, text, Fraction::of_text(text));
}

Expression Scope::named(const Term& term, const Renaming* renaming) {
    if (term.kind == Term::Kind::Quoted) {
        if (!allows_quotes_)
            throw Fault{term.text, "only a property may quote a label", "Use a formula in the model."};
        const auto found = quoted_.find(term.text);
        if (found == quoted_.end()) fail_unknown(term.text, quoted_, "label");
        return meaning(found->second, nullptr);
    }
    if (term.text == "true" || term.text == "false")
        return expressions_.constant(Type::Bool, term.text == "true" ? 1.0 : 0.0, term.text);
    const std::string_view name = renaming != nullptr ? (*renaming)(term.text) : term.text;
    const auto found = names_.find(name);
    if (found != names_.end())
        return meaning(found->second, found->second.kind == Symbol::Kind::Formula ? renaming : nullptr);
    if (allows_quotes_ && quoted_.contains(name)) {
        throw Fault{
            name, fmt::format("{} is a label", in_quotes(name)),
            fmt::format("Write it in double quotes, \"{}\", and keep a shell from removing them.", name),
            DiagnosticKind::UnknownName};
    }
    fail_unknown(name, names_, "variable, constant or formula");
}

Expression Scope::meaning(Symbol& symbol, const Renaming* renaming) {
    const auto [entry, is_new] = symbol.meanings.try_emplace(renaming);
    if (entry->second) return *entry->second;
    if (!is_new) throw Fault{symbol.name, fmt::format("{} is defined by itself", in_quotes(symbol.name))};
    try {
        if (symbol.kind == Symbol::Kind::Variable) {
            entry->second = expressions_.variable(symbol.type, symbol.variable, symbol.name);
        } else if (symbol.kind == Symbol::Kind::Constant) {
            entry->second = constant_meaning(symbol);
        } else {
            const Expression made = compiled(*symbol.term, renaming);
            if (symbol.kind == Symbol::Kind::Label) require(made, true, "a label", symbol.term->text);
            entry->second = made;
        }
    } catch (const Fault&) {
        symbol.meanings.erase(entry);
        throw;
    }
    return *entry->second;
}

Expression Scope::constant_meaning(const Symbol& symbol) {
    const std::string role = fmt::format("the {} constant {}", name_of(symbol.type), in_quotes(symbol.name));
    if (symbol.term == nullptr)
        throw Fault{symbol.name, role + " has no value", {}, DiagnosticKind::Constant};
    const Expression made = compiled(*symbol.term, nullptr);
    const double value = fixed_value(made, symbol.type, role, symbol.term->text);
    return expressions_.constant(symbol.type, value, symbol.term->text, expressions_.exact_value(made, {}));
}

Expression Scope::negated(Expression condition, std::string_view place) {
    return expressions_.apply(Operation::Not, Type::Bool, place, {condition});
}

Type Scope::wider_type(Expression first, Expression second) const {
    return std::max(expressions_.type_of(first), expressions_.type_of(second));
}

Expression Scope::prefixed(const Term& term, const Renaming* renaming) {
    const Expression operand = compiled(term.operands[0], renaming);
    require(operand, term.text == "!", operand_of(term.text), term.operands[0].text);
    if (term.text == "!") return negated(operand, term.text);
    return binary(term.text, expressions_.constant(Type::Int, 0.0, term.text), operand);
}

Expression Scope::chained(const Term& term, const Renaming* renaming) {
    const std::string_view first = term.operators[0];
    const bool takes_conditions = is_among(first, "& | => <=>");
    std::vector<Expression> operands;
    operands.reserve(term.operands.size());
    for (const Term& operand : term.operands) {
        operands.push_back(compiled(operand, renaming));
        if (takes_conditions && expressions_.type_of(operands.back()) != Type::Bool)
            require(operands.back(), true, operand_of(first), operand.text);
    }
    if (first == "=>") {  // a => b => c is !a | !b | c
        for (std::size_t i = 0; i + 1 < operands.size(); ++i) operands[i] = negated(operands[i], first);
    }
    if (takes_conditions && first != "<=>")
        return joined(first == "&" ? Operation::And : Operation::Or, operands, first);
    Expression left = operands[0];
    for (std::size_t i = 1; i < operands.size(); ++i) left = binary(term.operators[i - 1], left, operands[i]);
    return left;
}

/// In halves, so that a list of thousands stays shallow. The order of evaluation is the same.
Expression Scope::joined(Operation operation, std::span<const Expression> conditions,
                         std::string_view place) {
    if (conditions.size() == 1) return conditions[0];
    const std::size_t half = conditions.size() / 2;
    return expressions_.apply(operation, Type::Bool, place,
                              {joined(operation, conditions.first(half), place),
                               joined(operation, conditions.subspan(half), place)});
}

Expression Scope::binary(std::string_view symbol, Expression left, Expression right) {
    const auto apply = [&](Operation operation, Type type) {
        return expressions_.apply(operation, type, symbol, {left, right});
    };
    const bool is_left_bool = expressions_.type_of(left) == Type::Bool;
    const bool is_right_bool = expressions_.type_of(right) == Type::Bool;
    if (symbol == "=" || symbol == "!=" || symbol == "<=>") {
        if (is_left_bool != is_right_bool)
            throw Fault{symbol, fmt::format("'{}' compares a number with true or false", symbol)};
        const Expression equal = apply(Operation::Equal, Type::Bool);
        return symbol == "!=" ? negated(equal, symbol) : equal;
    }
    if (is_left_bool || is_right_bool)
        require(is_left_bool ? left : right, false, operand_of(symbol), symbol);
    if (symbol == "+") return apply(Operation::Add, wider_type(left, right));
    if (symbol == "-") return apply(Operation::Subtract, wider_type(left, right));
    if (symbol == "*") return apply(Operation::Multiply, wider_type(left, right));
    if (symbol == "^") return apply(Operation::Power, wider_type(left, right));
    if (symbol == "/") return apply(Operation::Divide, Type::Double);
    if (symbol == ">" || symbol == "<=") std::swap(left, right);
    const Expression less = apply(Operation::Less, Type::Bool);
    return symbol.ends_with('=') ? negated(less, symbol) : less;
}

Expression Scope::cases(const Term& term, const Renaming* renaming) {
    std::vector<Expression> operands;
    operands.reserve(term.operands.size());
    for (const Term& operand : term.operands) operands.push_back(compiled(operand, renaming));
    Expression otherwise = operands.back();
    for (std::size_t end = operands.size() - 1; end > 0; end -= 2) {
        const Expression condition = operands[end - 2];
        const Expression then = operands[end - 1];
        require(condition, true, "what stands before '?'", term.operands[end - 2].text);
        require(then, expressions_.type_of(otherwise) == Type::Bool, "like the case after it, this case",
                term.operands[end - 1].text);
        otherwise = expressions_.apply(Operation::If, wider_type(then, otherwise), term.text,
                                       {condition, then, otherwise});
    }
    return otherwise;
}

Expression Scope::called(const Term& term, const Renaming* renaming) {
    const auto* function = std::ranges::find(functions, term.text, &Function::name);
    if (function == functions.end()) {
        throw Fault{term.text, fmt::format("there is no function {}", in_quotes(term.text)),
                    "There are min, max, floor, ceil, round, pow, mod and log.", DiagnosticKind::UnknownName};
    }
    if (function->arguments == 0 ? term.operands.size() < 2 : term.operands.size() != function->arguments) {
        throw Fault{term.text,
                    fmt::format("'{}' takes {}", term.text,
                                function->arguments == 0 ? "2 or more arguments"
                                                         : counted(function->arguments, "argument"))};
    }
    std::optional<Expression> made;
    for (const Term& operand : term.operands) {
        const Expression next = compiled(operand, renaming);
        require(next, false, "a function's argument", operand.text);
        made = !made
                   ? next
                   : expressions_.apply(function->operation, function->type.value_or(wider_type(*made, next)),
                                        term.text, {*made, next});
    }
    return function->arguments == 1 ? expressions_.apply(function->operation, Type::Int, term.text, {*made})
                                    : *made;
}

}  // namespace boundscope::prism
