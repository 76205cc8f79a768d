#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "core/formats/prism/fraction.hpp"
#include "core/formats/prism/syntax.hpp"

namespace boundscope::prism {

/// A value for each variable. False is 0, and true is 1.
using Valuation = std::span<const std::int32_t>;

/// The number of an expression among all of a model's.
using Expression = std::uint32_t;

enum class Operation : std::uint8_t {
    Constant,
    Variable,
    /// A variable and a constant. Most guards are made of these, so they have a short way.
    VariableIs,
    If,
    And,
    Or,
    Not,
    Equal,
    Less,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Modulo,
    Logarithm,
    Least,
    Most,
    Floor,
    Ceiling,
    Round,
};

struct VariableValue {
    std::uint32_t variable = 0;
    double value = 0.0;
};

/// Typed expressions, with all that is constant worked out. An int is exact, or else a fault.
class Expressions {
public:
    Expression constant(Type type, double value, std::string_view place, Fraction exact = {});
    Expression variable(Type type, std::uint32_t variable, std::string_view place);
    /// The operands' types are the caller's to check. Throws Fault for an expression past the limits.
    Expression apply(Operation operation, Type type, std::string_view place,
                     std::initializer_list<Expression> operands);

    Type type_of(Expression expression) const { return nodes_[expression].type; }
    std::string_view place_of(Expression expression) const { return details_[expression].place; }
    bool reads_state(Expression expression) const { return details_[expression].reads_state; }
    /// How many operations it takes at most.
    std::size_t size_of(Expression expression) const { return details_[expression].size; }
    /// Values that variables must have for the condition to hold.
    std::vector<VariableValue> required_by(Expression condition) const;

    /// These throw Fault where there is no finite value.
    double value(Expression expression, Valuation state) const {
        const Node& node = nodes_[expression];
        if (node.operation == Operation::Constant) return node.value;
        if (node.operation == Operation::Variable) return state[node.operands[0]];
        if (node.operation == Operation::VariableIs) return state[node.operands[0]] == node.value ? 1.0 : 0.0;
        return compound_value(expression, state);
    }
    bool holds(Expression condition, Valuation state) const { return value(condition, state) != 0.0; }
    Fraction exact_value(Expression expression, Valuation state) const;

private:
    struct Node {
        Operation operation = Operation::Constant;
        Type type = Type::Int;
        std::array<std::uint32_t, 3> operands = {};
        double value = 0.0;
    };
    /// What evaluation does not read, kept apart from what it does.
    struct Details {
        std::string_view place;
        Fraction exact = {};
        std::size_t size = 1;
        std::size_t depth = 1;
        bool reads_state = false;
    };

    Expression add(const Node& node, const Details& details);
    void simplify(Expression expression);
    Expression case_taken(Expression expression, Valuation state) const;
    double compound_value(Expression expression, Valuation state) const;
    double arithmetic(Expression expression, double first, double second) const;

    std::vector<Node> nodes_;
    std::vector<Details> details_;
};

}  // namespace boundscope::prism
