#pragma once

#include <deque>
#include <functional>

#include "core/formats/prism/scope.hpp"
#include "core/model/sparse.hpp"

namespace boundscope::prism {

struct Variable {
    std::string_view name;
    Type type = Type::Int;
    std::int32_t least = 0;
    std::int32_t most = 1;
    std::int32_t initial = 0;
};

struct Assignment {
    std::uint32_t variable = 0;
    Expression value = 0;
    std::string_view place;
};

struct Branch {
    Expression probability = 0;
    std::vector<Assignment> assignments = {};
};

struct Command {
    std::string_view place;
    Expression guard = 0;
    std::vector<Branch> branches = {};
};

struct Action {
    /// Empty for the commands without a label.
    std::string_view label;
    /// The commands of each module that takes part. Those without a label are all in one list.
    std::vector<std::vector<Command>> commands = {};
};

struct RewardItem {
    /// no_index for a state's reward.
    Index action = no_index;
    Expression guard = 0;
    Expression value = 0;
};

struct NamedExpression {
    std::string_view name;
    Expression value = 0;
};

/// A model with its modules copied and its names resolved. Its expressions are those of a Scope.
struct Program {
    bool is_fully_observed = false;
    std::vector<Variable> variables;
    /// The last is that of the commands without a label.
    std::vector<Action> actions;
    std::vector<NamedExpression> observables;
    std::vector<NamedExpression> labels;
    std::vector<std::vector<RewardItem>> rewards;
    std::deque<Renaming> renamings;
};

/// Takes the faults after which the rest can still be checked.
using FaultSink = std::function<void(Severity, const Fault&)>;

/// The scope has the model's declarations, and gets its variables. Throws Fault.
void compile_program(const ModelSyntax& syntax, Scope& scope, Program& program, const FaultSink& report);

/// "x=1,done=false".
std::string state_name(const std::vector<Variable>& variables, Valuation state);
/// Adds ",name=value" to such a name.
void append_value(std::string& text, std::string_view name, Type type, double value);

}  // namespace boundscope::prism
