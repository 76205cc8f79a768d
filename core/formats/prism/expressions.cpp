#include "core/formats/prism/expressions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/formats/limits.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::prism {
namespace {

/// 2^53. From here on a double skips whole numbers.
constexpr double int_overflow = 9007199254740992.0;

double modulo(double dividend, double divisor, std::string_view place) {
    if (dividend != std::floor(dividend) || divisor != std::floor(divisor) || divisor <= 0.0) {
        throw Fault{place,
                    fmt::format("mod({}, {}) needs whole numbers, and a divisor above 0", dividend, divisor)};
    }
    const double rest = std::fmod(dividend, divisor);
    return rest < 0.0 ? rest + divisor : rest;
}

}  // namespace

Expression Expressions::add(const Node& node, const Details& details) {
    nodes_.push_back(node);
    details_.push_back(details);
    return static_cast<Expression>(nodes_.size() - 1);
}

Expression Expressions::constant(Type type, double value, std::string_view place, Fraction exact) {
    if (!std::isfinite(value) || (type == Type::Int && std::abs(value) >= int_overflow)) {
        throw Fault{place,
                    fmt::format("this number overflows the type {}", name_of(type)),
                    {},
                    DiagnosticKind::Number};
    }
    return add({Operation::Constant, type, {}, value}, {place, exact});
}

Expression Expressions::variable(Type type, std::uint32_t variable, std::string_view place) {
    return add({Operation::Variable, type, {variable}}, {.place = place, .reads_state = true});
}

Expression Expressions::apply(Operation operation, Type type, std::string_view place,
                              std::initializer_list<Expression> operands) {
    Node node{operation, type};
    Details details{place};
    std::size_t count = 0;
    for (const Expression operand : operands) {
        const Details& inner = details_[operand];
        details.size += inner.size;
        details.depth = std::max(details.depth, inner.depth + (count == 2 ? 0 : 1));  // see case_taken
        details.reads_state = details.reads_state || inner.reads_state;
        node.operands[count++] = operand;
    }
    if (details.size > limits::expression_size || details.depth > limits::operation_depth) {
        throw Fault{place,
                    details.depth > limits::operation_depth
                        ? fmt::format("this expression is nested more than {} operations deep",
                                      grouped_text(limits::operation_depth))
                        : fmt::format("with its formulas written out, this expression has more than {} parts",
                                      grouped_text(limits::expression_size)),
                    {},
                    DiagnosticKind::TooLarge};
    }
    const Expression made = add(node, details);
    simplify(made);
    return made;
}

void Expressions::simplify(Expression expression) {
    Node& node = nodes_[expression];
    if (node.operation == Operation::Equal) {
        const Node& first = nodes_[node.operands[0]];
        const Node& second = nodes_[node.operands[1]];
        if (first.operation == Operation::Variable && second.operation == Operation::Constant)
            node = {Operation::VariableIs, Type::Bool, first.operands, second.value};
    }
    if (reads_state(expression)) return;
    try {
        const double folded = value(expression, {});
        details_[expression] = {place_of(expression), exact_value(expression, {})};
        node = {Operation::Constant, node.type, {}, folded};
    } catch (const Fault&) {
        // It may stand in a case that is never taken. If it is taken, the fault comes again.
    }
}

std::vector<VariableValue> Expressions::required_by(Expression condition) const {
    std::vector<VariableValue> required;
    for (std::vector<Expression> open{condition}; !open.empty();) {
        const Node& node = nodes_[open.back()];
        open.pop_back();
        if (node.operation == Operation::And) open.insert(open.end(), {node.operands[1], node.operands[0]});
        if (node.operation == Operation::VariableIs) required.push_back({node.operands[0], node.value});
    }
    return required;
}

/// A loop, since generated models list thousands of cases.
Expression Expressions::case_taken(Expression expression, Valuation state) const {
    while (nodes_[expression].operation == Operation::If) {
        const auto [condition, then, otherwise] = nodes_[expression].operands;
        expression = holds(condition, state) ? then : otherwise;
    }
    return expression;
}

double Expressions::compound_value(Expression expression, Valuation state) const {
    const Node& node = nodes_[expression];
    if (node.operation == Operation::If) return value(case_taken(expression, state), state);
    const double first = value(node.operands[0], state);
    const auto second = [&] { return value(node.operands[1], state); };
    switch (node.operation) {
        case Operation::And:
            return first != 0.0 ? second() : 0.0;
        case Operation::Or:
            return first != 0.0 ? 1.0 : second();
        case Operation::Not:
            return 1.0 - first;
        case Operation::Equal:
            return first == second() ? 1.0 : 0.0;
        case Operation::Less:
            return first < second() ? 1.0 : 0.0;
        case Operation::Least:
            return std::min(first, second());
        case Operation::Most:
            return std::max(first, second());
        case Operation::Floor:
        case Operation::Ceiling:
        case Operation::Round:
            return arithmetic(expression, first, 0.0);
        default:
            return arithmetic(expression, first, second());
    }
}

double Expressions::arithmetic(Expression expression, double first, double second) const {
    const Node& node = nodes_[expression];
    const auto fail = [&](std::string message) {
        throw Fault{place_of(expression), std::move(message), {}, DiagnosticKind::Number};
    };
    double result = 0.0;
    switch (node.operation) {
        case Operation::Add:
            result = first + second;
            break;
        case Operation::Subtract:
            result = first - second;
            break;
        case Operation::Multiply:
            result = first * second;
            break;
        case Operation::Divide:
            if (second == 0.0) fail("this divides by zero");
            result = first / second;
            break;
        case Operation::Power:
            if (node.type == Type::Int && second < 0.0)
                fail(fmt::format("the int {0} has no power {1}: write {0}.0 for a double", first, second));
            result = std::pow(first, second);
            break;
        case Operation::Modulo:
            result = modulo(first, second, place_of(expression));
            break;
        case Operation::Logarithm:
            if (first <= 0.0 || second <= 0.0) fail(fmt::format("log({}, {}) has no value", first, second));
            result = std::log(first) / std::log(second);
            break;
        case Operation::Floor:
            result = std::floor(first);
            break;
        case Operation::Ceiling:
            result = std::ceil(first);
            break;
        default:
            result = std::floor(first) + (first - std::floor(first) >= 0.5 ? 1.0 : 0.0);
    }
    if (node.type == Type::Int && !(std::abs(result) < int_overflow)) fail("this overflows the type int");
    if (!std::isfinite(result)) fail("this has no finite value");
    return result;
}

Fraction Expressions::exact_value(Expression expression, Valuation state) const {
    expression = case_taken(expression, state);
    const Node& node = nodes_[expression];
    if (node.type != Type::Double) return Fraction(static_cast<std::int64_t>(value(expression, state)));
    if (node.operation == Operation::Constant) return details_[expression].exact;
    const Fraction first = exact_value(node.operands[0], state);
    const Fraction second = exact_value(node.operands[1], state);
    const Fraction difference = first - second;
    switch (node.operation) {
        case Operation::Add:
            return first + second;
        case Operation::Subtract:
            return difference;
        case Operation::Multiply:
            return first * second;
        case Operation::Divide:
            return first / second;
        case Operation::Least:
        case Operation::Most:
            if (!difference.is_known()) return {};
            return (difference.value() < 0.0) == (node.operation == Operation::Least) ? first : second;
        case Operation::Power: {
            const double exponent = value(node.operands[1], state);
            if (exponent < 0.0 || exponent > 64.0 || exponent != std::floor(exponent)) return {};
            Fraction power(1);
            for (int i = 0; i < exponent; ++i) power = power * first;
            return power;
        }
        default:
            return {};
    }
}

}  // namespace boundscope::prism
