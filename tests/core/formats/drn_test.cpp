#include <map>

#include "tests/core/formats/reading.hpp"

namespace boundscope::test {

class DrnTest : public QObject {
    Q_OBJECT

    static constexpr std::string_view door = R"(// two rooms
@type: POMDP
@parameters

@reward_models
time fee
@nr_states
3
@nr_choices
5
@model
state 0 {7} [1, 0] init
	action wait [0, 0]
		0 : 1
	action (go) [2, -3]
		2 : 1/4
		1 : 0.5
		2 : 0.25
state 1 {7} "dead end"
	action (go)
		1 : 1
	action wait [0.5, 0]
		0 : 1
state 2 {2} [0, 0] out
	action __NOLABEL__ [0, 0]
		2 : 1
)";

    /// The same tables in both languages. State s is observed as s % 3, and offers the actions up to that.
    static std::pair<std::string, std::string> written_twice(const Pomdp& source) {
        const Index count = source.state_count();
        std::string prism =
            fmt::format("pomdp observable \"o\" = mod(s,3); module m s : [0..{}];\n", count - 1);
        std::string rewards = "endmodule rewards\n";
        std::string drn = fmt::format("@type: POMDP\n@nr_states\n{}\n@model\n", count);
        for (Index state = 0; state < count; ++state) {
            drn +=
                fmt::format("state {0} {{{1}}} {2}\n//[s={0}]\n", state, state % 3, state == 0 ? "init" : "");
            for (Index action = state % 3 + 1; action-- > 0;) {
                const SparseView row = source.transition(state, action);
                prism += fmt::format("[a{}] s={} -> 0 : true", action, state);
                rewards += fmt::format("[a{}] s={} : {};\n", action, state, source.reward(state, action));
                drn += fmt::format("action a{} [{}]\n", action, source.reward(state, action));
                for (std::size_t i = row.size(); i-- > 0;) {
                    prism += fmt::format(" + {} : (s'={})", row.values[i], row.indices[i]);
                    drn += fmt::format("{} : {}\n", row.indices[i], row.values[i]);
                }
                prism += ";\n";
            }
        }
        return {prism + rewards + "endrewards", drn};
    }

    static void require_tables(const Pomdp& model, const Pomdp& source) {
        const auto number = [&](Index state) {
            return static_cast<Index>(std::stoul(model.states()[state].substr(2)));
        };
        for (Index state = 0; state < model.state_count(); ++state) {
            for (Index action = 0; action < model.action_count(); ++action) {
                const auto own = static_cast<Index>(model.actions()[action][1] - '0');
                QCOMPARE(model.is_available(state, action), own <= number(state) % 3);
                QVERIFY(model.observations()[model.emission(action, state).indices[0]].ends_with(
                    std::to_string(number(state) % 3)));
                if (!model.is_available(state, action)) continue;
                QCOMPARE(model.reward(state, action), source.reward(number(state), own));
                for (Index next = 0; next < model.state_count(); ++next)
                    VERIFY_NEAR(model.transition(state, action).at(next),
                                source.transition(number(state), own).at(number(next)), 1e-15);
            }
        }
    }

private slots:
    void it_has_its_tables_labels_and_rewards() {
        const ModelPtr model = read_with(door, {.property = R"(R{"time"}min=? [ F "out" | "dead end" ])"});
        QCOMPARE(row_text(*model, "0", "(go)"), "1 0.5, 2 0.5");
        QCOMPARE(row_text(*model, "1", "wait"), "0 1");
        QCOMPARE(row_text(*model, "2", "wait"), "not offered");
        QCOMPARE(model->observations(), Names(std::vector<std::string>{"o2", "o7"}));
        QCOMPARE(model->goal()->reach, (std::vector<Index>{1, 2}));
        QVERIFY(model->reward(0, 1) == -3.0 && model->reward(1, 0) == -0.5 && model->reward(1, 1) == 0.0);
        QCOMPARE(read_with(door, {.property = R"(R{"fee"}max=? [ F "out" ])"})->reward(0, 1), -3.0);
        const std::string unnamed = replaced(std::string(door), "@reward_models\ntime fee\n", "");
        QCOMPARE(read_with(unnamed, {.property = R"(R{"rew1"}max=? [ F "out" ])"})->reward(0, 1), -3.0);
        QCOMPARE(read_with(door, {.property = R"(Pmax=? [ "init" U "out" ])"})->goal()->avoid,
                 std::vector<Index>{1});
    }

    void random_tables_come_back_from_both_languages() {
        for (std::uint64_t seed = 0; seed < 30; ++seed) {
            const ModelPtr source =
                random_model(seed, {.states = 3 + static_cast<Index>(seed), .actions = 3, .density = 0.3});
            const auto [prism, drn] = written_twice(*source);
            require_tables(*model_from(prism), *source);
            require_tables(*model_from(drn), *source);
        }
    }

    void faults_have_their_place_and_cause() {
        const std::vector<std::array<std::string, 3>> faults{
            {"POMDP", "CTMC", "m:2:8: error: models of the type 'CTMC' are not supported"},
            {"POMDP", "MDP", "have no observation"},
            {"@parameters\n", "@parameters\np q", "parameters are not supported"},
            {"@parameters\n", "@placeholders\n", "'@placeholders' are not supported"},
            {"@parameters\n", "@value_type: parametric\n", "'parametric' are not supported"},
            {"1 : 0.5", "1 : [0.4, 0.6]", "m:17:7: error: intervals are not supported"},
            {"1 : 0.5", "1 : 0.4", "m:15:2: error: this action's probabilities sum to 0.9"},
            {"1 : 0.5", "1 : -0.5", "cannot be negative"},
            {"1 : 0.5", "1 : nan", "not a finite number"},
            {"1 : 0.5", "3 : 0.5", "there is no state 3"},
            {"state 1", "state 2", "expected state 1"},
            {"\n3\n", "\n4\n", "declares 4 states, but the model has 3"},
            {"\n3\n", "\n99999999999\n", "from 1 to 5,000,000 states"},
            {"\n5\n", "\n6\n", "declares 6 choices"},
            {" init", "", "no state has the label 'init'"},
            {" out", " init", "several initial states"},
            {"{2} ", "", "needs its observation"},
            {"{2}", "{7}", "must offer the same actions"},
            {"[2, -3]", "[2]", "this has 1 reward, but the model has 2"},
            {"(go) [2", "wait [2", "offers the action 'wait' twice"}};
        for (const auto& [old, wrong, cause] : faults)
            VERIFY_CONTAINS(error_of(replaced(std::string(door), old, wrong)), cause);
        for (std::size_t length = 14; length + 1 < door.size(); ++length)
            QVERIFY2(error_of(door.substr(0, length)) != "no error", std::to_string(length).c_str());
    }
};

BOUNDSCOPE_TEST(DrnTest);

}  // namespace boundscope::test

#include "drn_test.moc"
