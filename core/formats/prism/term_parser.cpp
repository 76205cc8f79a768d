#include <fmt/format.h>

#include <array>

#include "core/formats/limits.hpp"
#include "core/formats/prism/syntax.hpp"

namespace boundscope::prism {
namespace {

/// The loosest first. '!' binds between '&' and '='.
constexpr std::array<std::string_view, 9> operators_by_level{
    "=>", "<=>", "|", "&", "= !=", "< <= >= >", "+ -", "* /", "^"};
constexpr int level_of_negated = 4;

class TermParser {
public:
    explicit TermParser(Tokens& tokens) : tokens_(tokens) {}

    Term term() {
        descend();
        Term first = chain(0);
        if (tokens_.at("?")) first = cases(std::move(first));
        --depth_;
        return first;
    }

private:
    void descend() {
        if (++depth_ <= limits::expression_depth) return;
        throw Fault{tokens_.peek().text,
                    fmt::format("this expression is nested more than {} deep", limits::expression_depth),
                    {},
                    DiagnosticKind::TooLarge};
    }

    Term cases(Term condition) {
        Term all{Term::Kind::Cases, condition.text};
        all.operands.push_back(std::move(condition));
        while (tokens_.take_if("?")) {
            all.operands.push_back(term());
            tokens_.expect(":");
            all.operands.push_back(chain(0));
        }
        return all;
    }

    /// Negative where no operator comes next.
    int next_level() const {
        if (tokens_.peek().kind != Token::Kind::Symbol) return -1;
        for (std::size_t level = 0; level < operators_by_level.size(); ++level) {
            if (is_among(tokens_.peek().text, operators_by_level[level])) return static_cast<int>(level);
        }
        return -1;
    }

    Term chain(int least_level) {
        Term left = operand();
        for (int level = next_level(); level >= least_level; level = next_level()) {
            Term run{Term::Kind::Chain, left.text};
            run.operands.push_back(std::move(left));
            while (next_level() == level) {
                run.operators.push_back(tokens_.take().text);
                run.operands.push_back(chain(level + 1));
            }
            left = std::move(run);
        }
        return left;
    }

    Term operand() {
        if (tokens_.at("-") || tokens_.at("!")) {
            descend();
            Term prefixed{Term::Kind::Prefix, tokens_.take().text};
            prefixed.operands.push_back(prefixed.text == "-" ? operand() : chain(level_of_negated));
            --depth_;
            return prefixed;
        }
        if (tokens_.take_if("(")) {
            Term inner = term();
            tokens_.expect(")");
            return inner;
        }
        const Token::Kind kind = tokens_.peek().kind;
        if (kind == Token::Kind::Number) return {Term::Kind::Number, tokens_.take().text};
        if (kind == Token::Kind::Quoted) return {Term::Kind::Quoted, tokens_.take().unquoted()};
        const std::string_view name = tokens_.expect_name("an expression");
        return tokens_.take_if("(") ? call(name) : Term{Term::Kind::Name, name};
    }

    Term call(std::string_view function) {
        if (function == "func") {  // the old spelling: func(max, a, b)
            function = tokens_.expect_name("a function's name");
            tokens_.expect(",");
        }
        Term called{Term::Kind::Call, function};
        do {
            called.operands.push_back(term());
        } while (tokens_.take_if(","));
        tokens_.expect(")");
        return called;
    }

    Tokens& tokens_;
    std::size_t depth_ = 0;
};

}  // namespace

Term parse_term(Tokens& tokens) {
    return TermParser(tokens).term();
}

}  // namespace boundscope::prism
