#include "core/formats/pomdpx/writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/formats/pomdpx/reader.hpp"
#include "core/formats/pomdpx/written_variables.hpp"
#include "core/formats/text/escape.hpp"
#include "core/formats/validation.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::pomdpx {
namespace {

class XmlWriter {
public:
    XmlWriter(const Pomdp& model, std::ostream& out)
        : model_(model), out_(out), variables_(model), hidden_count_(variables_.hidden.size()) {}

    std::vector<std::string> write(std::string_view title) {
        const bool is_cost = model_.values() == ValueKind::Cost;
        out_ << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<pomdpx version=\"1.0\" id=\"model\">\n"
             << fmt::format("<Description>{} {}</Description>\n", xml_escaped(title),
                            is_cost ? cost_marker : "");
        if (model_.discount())
            out_ << fmt::format("<Discount>{}</Discount>\n", exact_text(*model_.discount()));
        section("Variable", [&] { write_variables(); });
        section("InitialStateBelief", [&] { write_start(); });
        section("StateTransitionFunction", [&] { write_transitions(); });
        section("ObsFunction", [&] { write_emissions(); });
        section("RewardFunction", [&] { write_rewards(); });
        out_ << "</pomdpx>\n";
        std::vector<std::string> losses = variables_.losses;
        if (model_.horizon())
            losses.push_back(
                fmt::format("POMDPX has no horizon, so give --horizon {} with this file", *model_.horizon()));
        if (is_cost)
            losses.emplace_back("POMDPX has only rewards, so other tools will see the costs negated.");
        if (model_.map()) losses.emplace_back("POMDPX has no place for the map.");
        return losses;
    }

private:
    bool is_split() const { return variables_.is_split(); }

    template <class Body>
    void section(std::string_view tag, Body body) {
        out_ << '<' << tag << ">\n";
        body();
        out_ << "</" << tag << ">\n";
    }

    template <class Body>
    void function(std::string_view tag, std::string_view variable, std::string_view parents, Body body) {
        section(tag, [&] {
            out_ << fmt::format("  <Var>{}</Var>\n  <Parent>{}</Parent>\n  <Parameter type=\"TBL\">\n",
                                variable, parents);
            body();
            out_ << "  </Parameter>\n";
        });
    }

    void entry(std::string_view instance, double value, std::string_view table = "ProbTable") {
        out_ << fmt::format("    <Entry><Instance>{0}</Instance><{1}>{2}</{1}></Entry>\n", instance, table,
                            exact_text(value));
    }

    static std::string value(const Names& names, Index index, char prefix) {
        return names.has_labels() ? xml_escaped(names[index]) : prefix + names[index];
    }
    std::string visible_value(Index visible) const { return value(variables_.visible, visible, 's'); }
    std::string hidden_value(Index state) const {
        return value(variables_.hidden, state % hidden_count_, 's');
    }
    std::string state_fields(Index state) const {
        return (is_split() ? visible_value(state / hidden_count_) + ' ' : "") + hidden_value(state);
    }
    std::string parents(char side) const {
        return fmt::format(fmt::runtime(is_split() ? "action visible_{0} state_{0}" : "action state_{0}"),
                           side);
    }

    template <class Visit>
    void for_each_row(Visit visit) const {
        for (Index action = 0; action < model_.action_count(); ++action) {
            for (Index state = 0; state < model_.state_count(); ++state) {
                visit(action, state, value(variables_.actions, action, 'a') + ' ' + state_fields(state));
            }
        }
    }

    void write_variables() {
        const auto values = [](const Names& names) {
            if (!names.has_labels()) return fmt::format("<NumValues>{}</NumValues>", names.size());
            std::string list;
            for (Index i = 0; i < names.size(); ++i) list += (i == 0 ? "" : " ") + xml_escaped(names[i]);
            return fmt::format("<ValueEnum>{}</ValueEnum>", list);
        };
        const auto state_variable = [&](std::string_view name, bool is_visible, const std::string& list) {
            out_ << fmt::format(
                "  <StateVar vnamePrev=\"{0}_0\" vnameCurr=\"{0}_1\" fullyObs=\"{1}\">{2}</StateVar>\n", name,
                is_visible, list);
        };
        if (is_split()) state_variable("visible", true, values(variables_.visible));
        state_variable("state", false, values(variables_.hidden));
        out_ << fmt::format("  <ObsVar vname=\"observation\">{}</ObsVar>\n", values(variables_.signals))
             << fmt::format("  <ActionVar vname=\"action\">{}</ActionVar>\n", values(variables_.actions))
             << "  <RewardVar vname=\"reward\"/>\n";
    }

    std::map<Index, double> visible_marginal(SparseView distribution) const {
        std::map<Index, double> marginal;
        for (std::size_t i = 0; i < distribution.size(); ++i)
            marginal[distribution.indices[i] / hidden_count_] += distribution.values[i];
        return marginal;
    }

    void write_visible(const std::string& given, SparseView distribution) {
        for (const auto& [visible, mass] : visible_marginal(distribution))
            entry(given + visible_value(visible), std::min(mass, 1.0));
    }

    void write_hidden(const std::string& given, SparseView distribution) {
        const std::map<Index, double> marginal = visible_marginal(distribution);
        for (std::size_t i = 0; i < distribution.size(); ++i) {
            const Index state = distribution.indices[i];
            entry(given + state_fields(state),
                  distribution.values[i] / (is_split() ? marginal.at(state / hidden_count_) : 1.0));
        }
    }

    void write_start() {
        const Belief start = model_.mixed_start();
        if (is_split()) function("CondProb", "visible_0", "null", [&] { write_visible("", start); });
        function("CondProb", "state_0", is_split() ? "visible_0" : "null", [&] {
            // APPL adds up the start's entries, so here none may override another.
            const std::map<Index, double> marginal = visible_marginal(start);
            for (Index visible = 0; is_split() && visible < variables_.visible.size(); ++visible) {
                if (!marginal.contains(visible)) entry(state_fields(visible * hidden_count_), 1.0);
            }
            write_hidden("", start);
        });
    }

    void write_transitions() {
        if (is_split()) {
            function("CondProb", "visible_1", parents('0'), [&] {
                for_each_row([&](Index action, Index state, const std::string& given) {
                    write_visible(given + ' ', model_.transition(state, action));
                });
            });
        }
        if (hidden_follows_visible()) return write_hidden_given_visible();
        function("CondProb", "state_1", parents('0'), [&] {
            for_each_row([&](Index action, Index state, const std::string& given) {
                const SparseVector next = hidden_given(model_.transition(state, action)).front();
                for (std::size_t i = 0; i < next.size(); ++i)
                    entry(given + ' ' + hidden_value(next.indices[i]), next.values[i]);
            });
        });
    }

    /// The distribution of the hidden value, for each visible value that is possible.
    std::vector<SparseVector> hidden_given(SparseView distribution) const {
        std::vector<SparseVector> parts;
        for (StartBelief& part : split_start(distribution, model_.state_count(), variables_.visible.size())) {
            for (Index& state : part.belief.indices) state %= hidden_count_;
            parts.push_back(std::move(part.belief));
        }
        return parts;
    }

    /// Whether the next hidden value depends on the next visible one, by more than the rounding of their
    /// product. That extra parent makes the table many times larger for APPL, so it is written only where it
    /// is needed.
    bool hidden_follows_visible() const {
        const auto is_same = [](double first, double second) {
            return std::abs(first - second) <= 1e-15 * first;
        };
        for (std::size_t row = 0; is_split() && row < model_.parts().transitions.row_count(); ++row) {
            const std::vector<SparseVector> parts = hidden_given(model_.parts().transitions[row]);
            for (const SparseVector& part : parts) {
                if (part.indices != parts[0].indices ||
                    !std::ranges::equal(part.values, parts[0].values, is_same))
                    return true;
            }
        }
        return false;
    }

    void write_hidden_given_visible() {
        function("CondProb", "state_1", parents('0') + " visible_1", [&] {
            // Impossible visible values need a distribution too. The possible ones override it.
            entry("* * * * " + hidden_value(0), 1.0);
            for_each_row([&](Index action, Index state, const std::string& given) {
                for (const auto& [visible, mass] : visible_marginal(model_.transition(state, action)))
                    entry(given + ' ' + state_fields(visible * hidden_count_), 0.0);
                write_hidden(given + ' ', model_.transition(state, action));
            });
        });
    }

    void write_emissions() {
        function("CondProb", "observation", parents('1'), [&] {
            for_each_row([&](Index action, Index state, const std::string& given) {
                const SparseView row = model_.emission(action, state);
                for (std::size_t i = 0; i < row.size(); ++i) {
                    const Index signal = row.indices[i] % variables_.signals.size();
                    entry(given + ' ' + value(variables_.signals, signal, 'o'), row.values[i]);
                }
            });
        });
    }

    void write_rewards() {
        function("Func", "reward", parents('0'), [&] {
            entry(is_split() ? "* * *" : "* *", 0.0, "ValueTable");  // APPL needs an entry
            for_each_row([&](Index action, Index state, const std::string& given) {
                if (model_.reward(state, action) != 0.0)
                    entry(given, model_.reward(state, action), "ValueTable");
            });
        });
    }

    const Pomdp& model_;
    std::ostream& out_;
    WrittenVariables variables_;
    Index hidden_count_;
};

}  // namespace

std::vector<std::string> write(const Pomdp& model, std::string_view title, std::ostream& out) {
    return XmlWriter(model, out).write(title);
}

}  // namespace boundscope::pomdpx
