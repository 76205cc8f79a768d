#include "core/formats/prism/program.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::prism {
namespace {

std::string_view renamed(std::string_view name, const Renaming* renaming) {
    return renaming != nullptr ? (*renaming)(name) : name;
}

class ProgramCompiler {
public:
    ProgramCompiler(const ModelSyntax& syntax, Scope& scope, Program& program, const FaultSink& report)
        : syntax_(syntax), scope_(scope), program_(program), report_(report) {}

    void compile() {
        program_.is_fully_observed = syntax_.is_fully_observed;
        find_modules();
        declare_variables();
        for (const ConstantSyntax& constant : syntax_.constants)
            scope_.any({Term::Kind::Name, constant.name});
        for (std::size_t i = 0; i < origins_.size(); ++i) check([&] { bound_variable(i); });
        for (const Definition& formula : syntax_.formulas)
            check([&] { scope_.any({Term::Kind::Name, formula.name}); });
        for (std::size_t owner = 0; owner < modules_.size(); ++owner) add_commands(owner);
        action_numbers_.emplace("", program_.actions.size());
        program_.actions.push_back({{}, {std::move(unlabelled_)}});
        add_observables();
        for (const Definition& label : syntax_.labels)
            check([&] { program_.labels.push_back({label.name, scope_.condition(label.value, "a label")}); });
        add_rewards();
    }

private:
    static constexpr std::size_t global = ~std::size_t{0};

    struct Module {
        std::string_view name;
        const ModuleSyntax* body = nullptr;
        const Renaming* renaming = nullptr;
    };
    struct Origin {
        const VariableSyntax* syntax = nullptr;
        std::size_t owner = global;
        const Renaming* renaming = nullptr;
    };

    template <class Step>
    void check(const Step& step) {
        try {
            step();
        } catch (const Fault& fault) {
            if (fault.kind == DiagnosticKind::TooLarge) throw;
            report_(Severity::Error, fault);
        }
    }

    void find_modules() {
        std::unordered_map<std::string_view, const ModuleSyntax*> by_name;
        for (const ModuleSyntax& one : syntax_.modules) {
            if (!by_name.emplace(one.name, &one).second)
                throw Fault{one.name, fmt::format("there are two modules {}", in_quotes(one.name))};
        }
        for (const ModuleSyntax& one : syntax_.modules) {
            if (one.base.empty()) {
                modules_.push_back({one.name, &one});
                continue;
            }
            const auto base = by_name.find(one.base);
            if (base == by_name.end()) {
                throw Fault{one.base,
                            fmt::format("there is no module {}", in_quotes(one.base)),
                            {},
                            DiagnosticKind::UnknownName};
            }
            if (!base->second->base.empty())
                throw Fault{one.base, "a copy of a copy is not supported", "Rename the original module."};
            Renaming& renaming = program_.renamings.emplace_back();
            for (const auto& [old_name, new_name] : one.renaming) {
                if (!renaming.add(old_name, new_name))
                    throw Fault{old_name, fmt::format("{} is renamed twice", in_quotes(old_name))};
            }
            modules_.push_back({one.name, base->second, &renaming});
        }
    }

    void declare_variables() {
        for (const VariableSyntax& variable : syntax_.globals) declare({&variable});
        for (std::size_t owner = 0; owner < modules_.size(); ++owner) {
            const auto& [name, body, renaming] = modules_[owner];
            for (const VariableSyntax& variable : body->variables) {
                if (renaming != nullptr && (*renaming)(variable.name) == variable.name) {
                    throw Fault{name, fmt::format("the module {} must rename the variable {}",
                                                  in_quotes(name), in_quotes(variable.name))};
                }
                declare({&variable, owner, renaming});
            }
        }
    }

    void declare(const Origin& origin) {
        const std::string_view name = renamed(origin.syntax->name, origin.renaming);
        scope_.declare_variable(name, origin.syntax->type, static_cast<std::uint32_t>(origins_.size()));
        origins_.push_back(origin);
        program_.variables.push_back({name, origin.syntax->type});
    }

    void bound_variable(std::size_t number) {
        using Limits = std::numeric_limits<std::int32_t>;
        const VariableSyntax& syntax = *origins_[number].syntax;
        Variable& variable = program_.variables[number];
        const auto value_of = [&](const Term& term, std::string_view role) {
            const double value = scope_.fixed(term, variable.type, role, origins_[number].renaming);
            if (value >= Limits::min() && value <= Limits::max()) return static_cast<std::int32_t>(value);
            throw Fault{term.text,
                        fmt::format("{} overflows a variable, which has 32 bits", value),
                        {},
                        DiagnosticKind::Number};
        };
        if (!syntax.range.empty()) {
            variable.initial = variable.least = value_of(syntax.range[0], "the start of a range");
            variable.most = value_of(syntax.range[1], "the end of a range");
        } else if (variable.type == Type::Int) {
            variable.least = Limits::min();
            variable.most = Limits::max();
        }
        if (variable.least > variable.most) {
            throw Fault{variable.name, fmt::format("the range of {} is empty: {}..{}",
                                                   in_quotes(variable.name), variable.least, variable.most)};
        }
        if (!syntax.initial) return;
        variable.initial = value_of(*syntax.initial, "an initial value");
        if (variable.initial < variable.least || variable.initial > variable.most) {
            throw Fault{syntax.initial->text,
                        fmt::format("{} starts at {}, outside its range {}..{}", in_quotes(variable.name),
                                    variable.initial, variable.least, variable.most)};
        }
    }

    void add_commands(std::size_t owner) {
        std::set<std::size_t> joined;
        for (const CommandSyntax& syntax : modules_[owner].body->commands) {
            const std::string_view label = renamed(syntax.action, modules_[owner].renaming);
            std::vector<Command>* list = &unlabelled_;
            if (!label.empty()) {
                const auto [entry, is_new] = action_numbers_.emplace(label, program_.actions.size());
                if (is_new) program_.actions.push_back({label});
                Action& action = program_.actions[entry->second];
                if (joined.insert(entry->second).second) action.commands.emplace_back();
                list = &action.commands.back();
            }
            check([&] { list->push_back(command(syntax, label, owner)); });
        }
    }

    Command command(const CommandSyntax& syntax, std::string_view label, std::size_t owner) {
        const Renaming* renaming = modules_[owner].renaming;
        Command made{syntax.place, scope_.condition(syntax.guard, "a guard", renaming)};
        for (const auto& [probability, assignments] : syntax.branches) {
            if (!probability && syntax.branches.size() > 1)
                throw Fault{syntax.place, "each of a command's several updates needs a probability"};
            Branch& branch = made.branches.emplace_back();
            branch.probability = probability ? scope_.number(*probability, "a probability", renaming)
                                             : scope_.any({Term::Kind::Number, "1"});
            std::set<std::uint32_t> written;
            for (const Definition& update : assignments) {
                branch.assignments.push_back(assignment(update, label, owner));
                if (!written.insert(branch.assignments.back().variable).second)
                    throw Fault{update.name,
                                fmt::format("this update sets {} twice", in_quotes(update.name))};
            }
        }
        return made;
    }

    Assignment assignment(const Definition& update, std::string_view label, std::size_t owner) {
        const Renaming* renaming = modules_[owner].renaming;
        const std::string_view name = renamed(update.name, renaming);
        const std::uint32_t variable = scope_.variable_named(name);
        const std::size_t holder = origins_[variable].owner;
        if (holder != global && holder != owner) {
            throw Fault{update.name, fmt::format("the module {} sets {}, which belongs to {}",
                                                 in_quotes(modules_[owner].name), in_quotes(name),
                                                 in_quotes(modules_[holder].name))};
        }
        if (holder == global && !label.empty() &&
            global_writers_.try_emplace({label, variable}, owner).first->second != owner) {
            throw Fault{update.name, fmt::format("two modules set the global {} in the action {}",
                                                 in_quotes(name), in_quotes(label))};
        }
        constexpr std::string_view role = "this variable's new value";
        return {variable,
                program_.variables[variable].type == Type::Bool
                    ? scope_.condition(update.value, role, renaming)
                    : scope_.number(update.value, role, renaming),
                update.name};
    }

    void add_observables() {
        for (const std::string_view name : syntax_.observed_variables) {
            check([&] {
                scope_.variable_named(name);
                program_.observables.push_back({name, scope_.any({Term::Kind::Name, name})});
            });
        }
        std::set<std::string_view> names;
        for (const Definition& observable : syntax_.observables) {
            check([&] {
                if (!names.insert(observable.name).second)
                    throw Fault{observable.name,
                                fmt::format("{} is declared twice", in_quotes(observable.name))};
                scope_.declare_observable(observable);
                program_.observables.push_back({observable.name, scope_.any(observable.value)});
            });
        }
    }

    void add_rewards() {
        std::set<std::string_view> names;
        for (const RewardsSyntax& structure : syntax_.rewards) {
            if (!structure.name.empty() && !names.insert(structure.name).second) {
                report_(Severity::Error, {structure.name, fmt::format("there are two reward structures {}",
                                                                      in_quotes(structure.name))});
            }
            program_.rewards.emplace_back();
            for (const RewardItemSyntax& item : structure.items) check([&] { add_reward(item); });
        }
    }

    void add_reward(const RewardItemSyntax& syntax) {
        RewardItem item{no_index, scope_.condition(syntax.guard, "a reward's guard"),
                        scope_.number(syntax.value, "a reward")};
        if (syntax.action) {
            const auto found = action_numbers_.find(*syntax.action);
            if (found == action_numbers_.end()) {
                std::vector<std::string_view> known;
                known.reserve(program_.actions.size());
                for (const Action& action : program_.actions) known.push_back(action.label);
                return report_(Severity::Warning,
                               {*syntax.action,
                                fmt::format("no command has the action {}, so this reward is never earned",
                                            in_quotes(*syntax.action)),
                                suggest_nearest(*syntax.action, known), DiagnosticKind::UnknownName});
            }
            item.action = static_cast<Index>(found->second);
        }
        program_.rewards.back().push_back(item);
    }

    const ModelSyntax& syntax_;
    Scope& scope_;
    Program& program_;
    const FaultSink& report_;
    std::vector<Module> modules_;
    std::vector<Origin> origins_;
    std::vector<Command> unlabelled_;
    std::unordered_map<std::string_view, std::size_t> action_numbers_;
    std::map<std::pair<std::string_view, std::uint32_t>, std::size_t> global_writers_;
};

}  // namespace

void compile_program(const ModelSyntax& syntax, Scope& scope, Program& program, const FaultSink& report) {
    ProgramCompiler(syntax, scope, program, report).compile();
}

void append_value(std::string& text, std::string_view name, Type type, double value) {
    if (!text.empty()) text += ',';
    text.append(name) += '=';
    if (type == Type::Bool) {
        text += value != 0.0 ? "true" : "false";
    } else if (type == Type::Int) {
        const fmt::format_int digits(static_cast<std::int64_t>(value));
        text.append(digits.data(), digits.size());
    } else {
        text += exact_text(value + 0.0);
    }
}

std::string state_name(const std::vector<Variable>& variables, Valuation state) {
    std::string name;
    for (std::size_t i = 0; i < variables.size(); ++i)
        append_value(name, variables[i].name, variables[i].type, state[i]);
    return name.empty() ? "only" : name;
}

}  // namespace boundscope::prism
