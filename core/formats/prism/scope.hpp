#pragma once

#include <map>
#include <unordered_map>

#include "core/formats/prism/expressions.hpp"

namespace boundscope::prism {

/// The names that a copy of a module has in place of its base's.
class Renaming {
public:
    /// False for a name that is replaced already.
    bool add(std::string_view old_name, std::string_view new_name) {
        return names_.emplace(old_name, new_name).second;
    }
    std::string_view operator()(std::string_view name) const {
        const auto found = names_.find(name);
        return found == names_.end() ? name : found->second;
    }

private:
    std::unordered_map<std::string_view, std::string_view> names_;
};

/// Gives names their meaning, and turns terms into expressions. What is declared must outlive it, and so must
/// a renaming. All of it throws Fault.
class Scope {
public:
    void declare(const Declarations& declarations);
    void declare_variable(std::string_view name, Type type, std::uint32_t variable);
    /// For properties, which quote them: an observable, and a label that is held like a variable.
    void declare_observable(const Definition& observable);
    void declare_flag(std::string_view name, std::uint32_t variable);
    /// Gives a constant a value from outside, in place of any that it has.
    void define(std::string_view name, Term value);

    bool has(std::string_view name) const { return names_.contains(name); }
    /// Throws unless it is a variable.
    std::uint32_t variable_named(std::string_view name) const;

    /// `role` is for the fault: "a guard".
    Expression condition(const Term& term, std::string_view role, const Renaming* renaming = nullptr);
    Expression number(const Term& term, std::string_view role, const Renaming* renaming = nullptr);
    Expression any(const Term& term, const Renaming* renaming = nullptr);
    /// The value of a term that reads no variable.
    double fixed(const Term& term, Type type, std::string_view role, const Renaming* renaming = nullptr);
    /// From now on terms may quote labels and observables.
    void allow_quotes() { allows_quotes_ = true; }

    const Expressions& expressions() const { return expressions_; }

private:
    struct Symbol {
        enum class Kind { Constant, Formula, Label, Variable };
        Kind kind = Kind::Variable;
        std::string_view name;
        Type type = Type::Int;
        const Term* term = nullptr;
        std::uint32_t variable = 0;
        /// For each renaming that it was used under. Nothing while it is being worked out.
        std::map<const Renaming*, std::optional<Expression>> meanings = {};
    };
    using Symbols = std::unordered_map<std::string_view, Symbol>;

    static void add(Symbols& symbols, const Symbol& symbol);
    [[noreturn]] static void fail_unknown(std::string_view name, const Symbols& symbols,
                                          std::string_view noun);

    Expression compiled(const Term& term, const Renaming* renaming);
    Expression literal(std::string_view text);
    Expression named(const Term& term, const Renaming* renaming);
    Expression meaning(Symbol& symbol, const Renaming* renaming);
    Expression constant_meaning(const Symbol& symbol);
    Expression prefixed(const Term& term, const Renaming* renaming);
    Expression chained(const Term& term, const Renaming* renaming);
    Expression joined(Operation operation, std::span<const Expression> conditions, std::string_view place);
    Expression binary(std::string_view symbol, Expression left, Expression right);
    Expression cases(const Term& term, const Renaming* renaming);
    Expression called(const Term& term, const Renaming* renaming);
    Expression negated(Expression condition, std::string_view place);
    Type wider_type(Expression first, Expression second) const;
    void require(Expression expression, bool is_condition, std::string_view role,
                 std::string_view place) const;
    double fixed_value(Expression expression, Type type, std::string_view role, std::string_view place) const;

    Expressions expressions_;
    Symbols names_;
    Symbols quoted_;
    std::map<std::string_view, Term> given_;
    bool allows_quotes_ = false;
    std::size_t depth_ = 0;
    std::size_t work_ = 0;
};

}  // namespace boundscope::prism
