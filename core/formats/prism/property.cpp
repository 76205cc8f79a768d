#include "core/formats/prism/property.hpp"

#include <fmt/format.h>

namespace boundscope::prism {
namespace {

constexpr std::string_view supported_forms =
    "Boundscope answers Pmax=? and Pmin=? of [ F t ] and [ r U t ], and Rmin=? and Rmax=? of [ F t ].";

[[noreturn]] void refuse(std::string_view place, std::string_view what,
                         std::string_view advice = supported_forms) {
    throw Fault{place, fmt::format("{} not supported", what), std::string(advice)};
}

std::string_view take_property_name(Tokens& tokens) {
    if (tokens.peek().kind != Token::Kind::Quoted || tokens.peek_after(1).text != ":") return {};
    const std::string_view name = tokens.take().unquoted();
    tokens.take();
    return name;
}

class PropertyParser {
public:
    PropertyParser(std::string_view text, const std::function<bool(std::string_view)>& is_declared)
        : tokens_(text), is_declared_(is_declared) {}

    PropertySyntax property() && {
        take_property_name(tokens_);
        const std::string_view first = tokens_.peek().text;
        question();
        tokens_.expect("[");
        path();
        if (tokens_.at("{")) refuse(tokens_.peek().text, "filters are");
        tokens_.expect("]");
        property_.text = tokens_.since(first);
        tokens_.take_if(";");
        if (!tokens_.at_end()) refuse(tokens_.peek().text, "several properties, or sums of them, are");
        return std::move(property_);
    }

private:
    void question() {
        const std::string_view head = tokens_.peek().text;
        if (head == "multi") refuse(head, "multi-objective properties are");
        if (head == "filter") refuse(head, "filters are");
        if (is_among(head, "S Smin Smax LRA LRAmin LRAmax")) refuse(head, "long-run properties are");
        if (is_among(head, "T Tmin Tmax E A quantile"))
            refuse(head, fmt::format("the operator '{}' is", head));
        if (!is_among(head, "P Pmin Pmax R Rmin Rmax"))
            tokens_.fail("a property such as Pmax=? [ F \"goal\" ]");
        tokens_.take();
        if (head[0] == 'R' && tokens_.take_if("{")) {
            if (tokens_.peek().kind != Token::Kind::Quoted && tokens_.peek().kind != Token::Kind::Number)
                tokens_.fail("a reward structure's name in double quotes");
            property_.rewards = tokens_.take();
            tokens_.expect("}");
        }
        if (tokens_.at("/")) refuse(tokens_.peek().text, "ratios of rewards are");
        std::string_view aim = head.substr(1);
        if (aim.empty() && (tokens_.at("min") || tokens_.at("max"))) aim = tokens_.take().text;
        if (is_among(tokens_.peek().text, "< <= > >="))
            refuse(tokens_.peek().text, "thresholds are", "Ask for the value, with min=? or max=?.");
        if (aim.empty())
            throw Fault{head, "the value depends on the policy",
                        "Ask for the least or the most: min=? or max=?."};
        tokens_.expect("=");
        tokens_.expect("?");
        if (head[0] == 'P')
            property_.kind = aim == "max" ? GoalKind::MostProbability : GoalKind::LeastProbability;
        if (head[0] == 'R') property_.kind = aim == "max" ? GoalKind::MostReward : GoalKind::LeastCost;
    }

    void path() {
        const bool is_reward =
            property_.kind == GoalKind::MostReward || property_.kind == GoalKind::LeastCost;
        const std::string_view first = tokens_.peek().text;
        if (is_reward && is_among(first, "C Cdiscount")) {
            refuse(
                first, "cumulative rewards are",
                "Leave out the property, and choose a horizon or a discount for the first reward structure.");
        }
        if (is_reward && first == "I") refuse(first, "instantaneous rewards are");
        if (is_reward && is_among(first, "S LRA")) refuse(first, "long-run rewards are");
        if (is_reward && first != "F") tokens_.fail("'F'", std::string(supported_forms));
        if (first == "G" && !is_declared_(first))
            refuse(first, "the operator 'G' is",
                   "Ask for the opposite: Pmax of G x is 1 minus Pmin of F !x.");
        // A variable may be called F too, and then a U follows.
        if (first != "F" || (!is_reward && is_declared_(first) && has_until())) {
            property_.through = state_condition(true);
            if (!tokens_.at("U")) tokens_.fail("'U'", std::string(supported_forms));
        }
        tokens_.take();
        if (is_among(tokens_.peek().text, "< <= > >= = [ { ^"))
            refuse(tokens_.peek().text, "bounded properties are",
                   "Count the steps in a variable of the model.");
        property_.target = state_condition(false);
        if (tokens_.at("|") || tokens_.at("U")) refuse(tokens_.peek().text, "nested properties are");
    }

    bool has_until() const {
        for (Tokens ahead = tokens_; !ahead.at_end(); ahead.take()) {
            if (ahead.at("U")) return true;
        }
        return false;
    }

    Term state_condition(bool ends_at_until) {
        for (Tokens ahead = tokens_; !ahead.at_end() && !(ends_at_until && ahead.at("U")); ahead.take()) {
            const std::string_view word = ahead.peek().text;
            if (is_declared_(word)) continue;
            if (is_among(word, "X W")) refuse(word, fmt::format("the operator '{}' is", word));
            if (is_among(word, "F G U P Pmin Pmax R Rmin Rmax S E A filter"))
                refuse(word, "nested properties are");
        }
        return parse_term(tokens_);
    }

    Tokens tokens_;
    const std::function<bool(std::string_view)>& is_declared_;
    PropertySyntax property_;
};

/// It ends at a semicolon, or with the line on which its last bracket closes.
void skip_property(Tokens& tokens) {
    int depth = 0;
    for (bool has_closed = false; !tokens.at_end() && !tokens.at(";");) {
        if (has_closed && tokens.at_line_start() && tokens.peek().kind != Token::Kind::Symbol) return;
        const std::string_view word = tokens.take().text;
        if (word == "[" || word == "(") ++depth;
        has_closed = (word == "]" || word == ")") && --depth <= 0;
    }
}

}  // namespace

PropertySyntax parse_property(std::string_view text,
                              const std::function<bool(std::string_view)>& is_declared) {
    return PropertyParser(text, is_declared).property();
}

void parse_properties(std::string_view text, PropertiesFile& file) {
    for (Tokens tokens(text); !tokens.at_end();) {
        if (tokens.take_if(";") || parse_declaration(tokens, file)) continue;
        const std::string_view first = tokens.peek().text;
        const std::string_view name = take_property_name(tokens);
        skip_property(tokens);
        file.properties.push_back({name, tokens.since(first)});
    }
}

}  // namespace boundscope::prism
