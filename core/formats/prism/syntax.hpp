#pragma once

#include <optional>
#include <utility>

#include "core/formats/prism/tokens.hpp"

/// A text as it is written, before any name has a meaning. All names are views into it.
namespace boundscope::prism {

enum class Type { Bool, Int, Double };

/// "bool", "int" or "double".
std::string_view name_of(Type type);

/// An expression. Runs of operators are flat, so only brackets make it deep.
struct Term {
    enum class Kind {
        Number,
        Name,
        Quoted,
        /// '-' or '!', and one operand.
        Prefix,
        /// Operands between operators that bind equally.
        Chain,
        /// A condition and its value, again and again, and then the value otherwise.
        Cases,
        Call,
    };
    Kind kind = Kind::Number;
    /// The number, name, prefix or function; or where it begins.
    std::string_view text;
    std::vector<Term> operands = {};
    std::vector<std::string_view> operators = {};
};

struct ConstantSyntax {
    std::string_view name;
    Type type = Type::Int;
    std::optional<Term> value = {};
};

/// A formula, a label or an observable.
struct Definition {
    std::string_view name;
    Term value;
};

struct VariableSyntax {
    std::string_view name;
    Type type = Type::Int;
    /// Empty, or the least and the most.
    std::vector<Term> range = {};
    std::optional<Term> initial = {};
};

struct BranchSyntax {
    std::optional<Term> probability;
    std::vector<Definition> assignments;
};

struct CommandSyntax {
    std::string_view place;
    /// Empty without a label.
    std::string_view action;
    Term guard;
    std::vector<BranchSyntax> branches = {};
};

struct ModuleSyntax {
    std::string_view name;
    std::vector<VariableSyntax> variables = {};
    std::vector<CommandSyntax> commands = {};
    /// For a copy of another module: its name, and the old names with their new ones.
    std::string_view base = {};
    std::vector<std::pair<std::string_view, std::string_view>> renaming = {};
};

struct RewardItemSyntax {
    /// Nothing for a state's reward.
    std::optional<std::string_view> action;
    Term guard;
    Term value;
};

struct RewardsSyntax {
    std::string_view name;
    std::vector<RewardItemSyntax> items;
};

/// What a model and a properties file may both declare.
struct Declarations {
    std::vector<ConstantSyntax> constants;
    std::vector<Definition> formulas;
    std::vector<Definition> labels;
};

struct ModelSyntax : Declarations {
    bool is_fully_observed = false;
    std::vector<VariableSyntax> globals;
    std::vector<ModuleSyntax> modules;
    std::vector<std::string_view> observed_variables;
    std::vector<Definition> observables;
    std::vector<RewardsSyntax> rewards;
};

/// These throw Fault.
Term parse_term(Tokens& tokens);
/// False, with nothing taken, where no constant, formula or label comes next.
bool parse_declaration(Tokens& tokens, Declarations& declarations);
ModelSyntax parse_model(std::string_view text);

/// Whether a model may begin with the word.
bool begins_model(std::string_view word);

}  // namespace boundscope::prism
