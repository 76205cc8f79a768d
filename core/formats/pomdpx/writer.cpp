#include "core/formats/pomdpx/writer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "core/formats/pomdpx/reader.hpp"
#include "core/formats/portable_names.hpp"
#include "core/formats/text/escape.hpp"
#include "core/support/atomic_file.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::pomdpx {
namespace {

class XmlWriter {
public:
    XmlWriter(const Pomdp& model, std::ostream& out)
        : model_(model),
          out_(out),
          names_(model, true),
          visible_count_(model.start().size() > 1 ? model.parts().visible_count : 1),
          hidden_count_(model.state_count() / visible_count_),
          signal_count_(model.observation_count() / visible_count_) {
        if (is_split()) require_visible_in_observations();
    }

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
        if (is_split())
            names_.losses.emplace_back("States and observations are numbered, and lose their names.");
        if (is_cost)
            names_.losses.emplace_back("POMDPX has only rewards, so other tools will see the costs negated.");
        if (model_.map()) names_.losses.emplace_back("POMDPX has no place for the map.");
        return names_.losses;
    }

private:
    bool is_split() const { return visible_count_ > 1; }

    void require_visible_in_observations() const {
        bool is_joined = signal_count_ * visible_count_ == model_.observation_count();
        for (std::size_t row = 0; is_joined && row < model_.parts().emissions.row_count(); ++row) {
            for (const Index observation : model_.parts().emissions[row].indices) {
                is_joined =
                    is_joined && observation / signal_count_ == row % model_.state_count() / hidden_count_;
            }
        }
        if (!is_joined)
            throw FileError("POMDPX cannot hold a variable that is seen at the start but not afterwards");
    }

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

    std::string hidden(Index state) const {
        return is_split() ? fmt::format("s{}", state % hidden_count_) : names_.states[state];
    }
    std::string state_fields(Index state) const {
        return is_split() ? fmt::format("s{} {}", state / hidden_count_, hidden(state)) : hidden(state);
    }
    std::string parents(char side) const {
        return fmt::format(fmt::runtime(is_split() ? "action visible_{0} state_{0}" : "action state_{0}"),
                           side);
    }

    template <class Visit>
    void for_each_row(Visit visit) const {
        for (Index action = 0; action < model_.action_count(); ++action) {
            for (Index state = 0; state < model_.state_count(); ++state) {
                visit(action, state, names_.actions[action] + ' ' + state_fields(state));
            }
        }
    }

    void write_variables() {
        const auto values = [](bool is_named, const std::vector<std::string>& spelt, Index count) {
            return is_named ? fmt::format("<ValueEnum>{}</ValueEnum>", fmt::join(spelt, " "))
                            : fmt::format("<NumValues>{}</NumValues>", count);
        };
        const auto state_variable = [&](std::string_view name, bool is_visible, const std::string& list) {
            out_ << fmt::format(
                "  <StateVar vnamePrev=\"{0}_0\" vnameCurr=\"{0}_1\" fullyObs=\"{1}\">{2}</StateVar>\n", name,
                is_visible, list);
        };
        if (is_split()) state_variable("visible", true, values(false, {}, visible_count_));
        state_variable("state", false,
                       values(!is_split() && model_.states().has_labels(), names_.states, hidden_count_));
        out_ << fmt::format("  <ObsVar vname=\"observation\">{}</ObsVar>\n",
                            values(!is_split() && model_.observations().has_labels(), names_.observations,
                                   signal_count_))
             << fmt::format("  <ActionVar vname=\"action\">{}</ActionVar>\n",
                            values(model_.actions().has_labels(), names_.actions, model_.action_count()))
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
            entry(fmt::format("{}s{}", given, visible), std::min(mass, 1.0));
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
            for (Index visible = 0; is_split() && visible < visible_count_; ++visible) {
                if (!marginal.contains(visible)) entry(fmt::format("s{} s0", visible), 1.0);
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
        function("CondProb", "state_1", parents('0') + (is_split() ? " visible_1" : ""), [&] {
            // Impossible visible values need a distribution too. The possible ones override it.
            if (is_split()) entry("* * * * s0", 1.0);
            for_each_row([&](Index action, Index state, const std::string& given) {
                for (const auto& [visible, mass] : visible_marginal(model_.transition(state, action))) {
                    if (is_split()) entry(fmt::format("{} s{} s0", given, visible), 0.0);
                }
                write_hidden(given + ' ', model_.transition(state, action));
            });
        });
    }

    void write_emissions() {
        function("CondProb", "observation", parents('1'), [&] {
            for_each_row([&](Index action, Index state, const std::string& given) {
                const SparseView row = model_.emission(action, state);
                for (std::size_t i = 0; i < row.size(); ++i) {
                    const Index observation = row.indices[i];
                    entry(given + ' ' +
                              (is_split() ? fmt::format("o{}", observation % signal_count_)
                                          : names_.observations[observation]),
                          row.values[i]);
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
    PortableNames names_;
    Index visible_count_;
    Index hidden_count_;
    /// The observations apart from the fully observed values.
    Index signal_count_;
};

}  // namespace

std::vector<std::string> write(const Pomdp& model, std::string_view title, std::ostream& out) {
    return XmlWriter(model, out).write(title);
}

}  // namespace boundscope::pomdpx
