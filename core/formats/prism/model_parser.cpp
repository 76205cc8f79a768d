#include <fmt/format.h>

#include "core/formats/prism/syntax.hpp"
#include "core/formats/text/words.hpp"

namespace boundscope::prism {
namespace {

constexpr std::string_view read_types = "pomdp mdp nondeterministic";
constexpr std::string_view other_types =
    "dtmc probabilistic ctmc stochastic ctmdp ma pta popta lts smg stpg csg tptg posg posmg idtmc imdp "
    "ipomdp";
constexpr std::string_view section_words =
    "const formula label global module observables observable rewards init system player hole";
/// PRISM reserves more, but Storm's models use those as names.
constexpr std::string_view reserved_words =
    "true false bool int double const formula label global module endmodule rewards endrewards init endinit "
    "observables endobservables";

std::string_view new_name(Tokens& tokens, std::string_view wanted) {
    if (is_among(tokens.peek().text, reserved_words)) tokens.fail(wanted, "That word is reserved.");
    return tokens.expect_name(wanted);
}

Definition definition_of(std::string_view name, Tokens& tokens) {
    tokens.expect("=");
    Definition definition{name, parse_term(tokens)};
    tokens.expect(";");
    return definition;
}

ConstantSyntax parse_constant(Tokens& tokens) {
    ConstantSyntax constant;
    const bool is_old_double =
        (tokens.at("prob") || tokens.at("rate")) && tokens.peek_after(1).kind == Token::Kind::Name;
    if (is_old_double || tokens.at("double")) constant.type = Type::Double;
    if (tokens.at("bool")) constant.type = Type::Bool;
    if (constant.type != Type::Int || tokens.at("int")) tokens.take();
    constant.name = new_name(tokens, "a constant's name");
    if (tokens.take_if("=")) constant.value = parse_term(tokens);
    tokens.expect(";");
    return constant;
}

class ModelParser {
public:
    explicit ModelParser(std::string_view text) : tokens_(text) {}

    ModelSyntax model() && {
        while (!tokens_.at_end()) {
            if (!parse_declaration(tokens_, model_)) section();
        }
        const bool observes = !model_.observed_variables.empty() || !model_.observables.empty();
        model_.is_fully_observed = type_.empty() ? !observes : type_ != "pomdp";
        if (model_.is_fully_observed && observes) {
            throw Fault{type_, "an mdp is fully observed, but this one declares observables",
                        "Write 'pomdp', or remove them."};
        }
        if (model_.modules.empty()) tokens_.fail("a module");
        return std::move(model_);
    }

private:
    void section() {
        refuse_what_is_not_read();
        if (is_among(tokens_.peek().text, read_types)) {
            if (!type_.empty()) throw Fault{tokens_.peek().text, "the model's type is given twice"};
            type_ = tokens_.take().text;
        } else if (tokens_.take_if("global")) {
            model_.globals.push_back(variable());
        } else if (tokens_.take_if("module")) {
            model_.modules.push_back(module_body());
        } else if (tokens_.take_if("observables")) {
            observed_variables();
        } else if (tokens_.take_if("observable")) {
            const std::string_view name = tokens_.expect_quoted("the observable's name");
            model_.observables.push_back(definition_of(name, tokens_));
        } else if (tokens_.take_if("rewards")) {
            model_.rewards.push_back(rewards());
        } else {
            std::vector<std::string_view> known = split_words(section_words);
            known.insert(known.end(), {"pomdp", "mdp"});
            tokens_.fail("a declaration, such as a constant or a module",
                         suggest_nearest(tokens_.peek().text, known));
        }
    }

    void refuse_what_is_not_read() const {
        const std::string_view word = tokens_.peek().text;
        if (is_among(word, other_types)) {
            throw Fault{word, fmt::format("models of the type '{}' are not supported", word),
                        "Boundscope reads 'pomdp' and 'mdp'."};
        }
        if (word == "init") {
            throw Fault{word, "'init ... endinit' is not supported",
                        "Give each variable its 'init', and draw a random start in a first command."};
        }
        if (word == "system") {
            throw Fault{word, "'system ... endsystem' is not supported",
                        "Without it, modules move together on the actions that they share."};
        }
        if (word == "player") throw Fault{word, "games, with a 'player', are not supported"};
        if (word == "hole")
            throw Fault{word, "a sketch's 'hole' is not supported", "Declare it as a constant."};
    }

    void observed_variables() {
        if (tokens_.take_if("endobservables")) return;
        do {
            model_.observed_variables.push_back(new_name(tokens_, "a variable's name"));
        } while (tokens_.take_if(","));
        if (!tokens_.take_if("endobservables")) tokens_.fail("',' or 'endobservables'");
    }

    VariableSyntax variable() {
        VariableSyntax variable{new_name(tokens_, "a variable's name")};
        tokens_.expect(":");
        if (tokens_.at("clock")) throw Fault{tokens_.peek().text, "a 'clock' is not supported"};
        if (tokens_.take_if("bool")) {
            variable.type = Type::Bool;
        } else if (tokens_.take_if("[")) {
            variable.range.push_back(parse_term(tokens_));
            tokens_.expect("..");
            variable.range.push_back(parse_term(tokens_));
            tokens_.expect("]");
        } else if (!tokens_.take_if("int")) {
            tokens_.fail("a range such as [0..3], or 'bool'");
        }
        if (tokens_.take_if("init")) variable.initial = parse_term(tokens_);
        tokens_.expect(";");
        return variable;
    }

    ModuleSyntax module_body() {
        ModuleSyntax made{new_name(tokens_, "a module's name")};
        if (tokens_.take_if("=")) {
            renaming(made);
            tokens_.expect("endmodule");
            return made;
        }
        while (!tokens_.take_if("endmodule")) {
            if (tokens_.at("[")) {
                made.commands.push_back(command());
            } else if (tokens_.peek().kind == Token::Kind::Name && tokens_.peek_after(1).text == ":") {
                made.variables.push_back(variable());
            } else if (tokens_.at("invariant")) {
                throw Fault{tokens_.peek().text, "an 'invariant' is not supported"};
            } else {
                tokens_.fail("a variable, a command or 'endmodule'");
            }
        }
        return made;
    }

    void renaming(ModuleSyntax& made) {
        made.base = new_name(tokens_, "the name of the module to copy");
        tokens_.expect("[");
        if (tokens_.take_if("]")) return;
        do {
            const std::string_view old_name = new_name(tokens_, "a name to replace");
            tokens_.expect("=");
            made.renaming.emplace_back(old_name, new_name(tokens_, "the new name"));
        } while (tokens_.take_if(","));
        tokens_.expect("]");
    }

    std::string_view action() {
        tokens_.expect("[");
        const std::string_view name = tokens_.at("]") ? "" : tokens_.expect_name("an action's name, or ']'");
        tokens_.expect("]");
        return name;
    }

    CommandSyntax command() {
        CommandSyntax command{tokens_.peek().text, action(), parse_term(tokens_)};
        tokens_.expect("->");
        do {
            command.branches.push_back(branch());
        } while (tokens_.take_if("+"));
        tokens_.expect(";");
        return command;
    }

    BranchSyntax branch() {
        if (tokens_.at("[")) throw Fault{tokens_.peek().text, "intervals of probabilities are not supported"};
        BranchSyntax branch;
        const bool is_update = (tokens_.at("(") && tokens_.peek_after(2).text == "'") ||
                               (tokens_.at("true") && tokens_.peek_after(1).text != "?");
        if (!is_update) {
            branch.probability = parse_term(tokens_);
            if (!tokens_.take_if(":"))
                tokens_.fail("':' after the probability", "An update is written (x'=1), or true.");
        }
        if (tokens_.take_if("true")) return branch;
        do {
            if (!tokens_.take_if("(")) tokens_.fail("an update such as (x'=1)");
            const std::string_view name = tokens_.expect_name("a variable's name");
            if (!tokens_.take_if("'")) tokens_.fail(fmt::format("a prime, as in ({}'=1)", name));
            tokens_.expect("=");
            branch.assignments.push_back({name, parse_term(tokens_)});
            tokens_.expect(")");
        } while (tokens_.take_if("&"));
        return branch;
    }

    RewardsSyntax rewards() {
        RewardsSyntax structure;
        if (tokens_.peek().kind == Token::Kind::Quoted) structure.name = tokens_.take().unquoted();
        while (!tokens_.take_if("endrewards")) {
            if (tokens_.at_end() || is_among(tokens_.peek().text, "rewards label module const formula"))
                tokens_.fail("'endrewards'");
            RewardItemSyntax& item = structure.items.emplace_back();
            if (tokens_.at("[")) item.action = action();
            item.guard = parse_term(tokens_);
            tokens_.expect(":");
            item.value = parse_term(tokens_);
            tokens_.expect(";");
        }
        return structure;
    }

    Tokens tokens_;
    ModelSyntax model_;
    std::string_view type_;
};

}  // namespace

std::string_view name_of(Type type) {
    if (type == Type::Bool) return "bool";
    return type == Type::Int ? "int" : "double";
}

bool parse_declaration(Tokens& tokens, Declarations& declarations) {
    if (tokens.take_if("const")) {
        declarations.constants.push_back(parse_constant(tokens));
    } else if (tokens.take_if("formula")) {
        declarations.formulas.push_back(definition_of(new_name(tokens, "a formula's name"), tokens));
    } else if (tokens.take_if("label")) {
        declarations.labels.push_back(definition_of(tokens.expect_quoted("the label's name"), tokens));
    } else {
        return false;
    }
    return true;
}

ModelSyntax parse_model(std::string_view text) {
    return ModelParser(text).model();
}

bool begins_model(std::string_view word) {
    return is_among(word, read_types) || is_among(word, other_types) || is_among(word, section_words);
}

}  // namespace boundscope::prism
