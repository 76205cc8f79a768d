#include <fstream>
#include <map>

#include "core/formats/belief_text.hpp"
#include "core/run/bundled_programs.hpp"
#include "core/run/model_source.hpp"
#include "tests/core/formats/reading.hpp"

namespace boundscope::test {

class PrismTest : public QObject {
    Q_OBJECT

    static constexpr std::string_view walk = R"(pomdp
const int N; const double p;
observables x endobservables
module m
  x : [0..N]; h : bool;
  [go] x<N -> p : (x'=x+1) + 1-p : (h'=!h);
  [jump] x=0 -> (x'=N);
endmodule
label "end" = x=N;
label "high" = h;
rewards "time" true : 1; [go] h : 2; [go] true : 4; endrewards
rewards "fee" [jump] true : -7; endrewards
)";

    static ModelChoices walk_with(std::string property, std::string file = {}) {
        return {{{"N", "2"}, {"p", "0.25"}}, std::move(property), std::move(file)};
    }

    /// With x=3, y=-2 and b true, so that nothing is worked out ahead.
    static std::string with_reward(std::string_view expression) {
        return fmt::format(
            "mdp module m x : [0..9] init 3; y : [-5..5] init -2; b : bool init true; endmodule\n"
            "rewards true : {}; endrewards",
            expression);
    }

    struct RandomTerm {
        std::string text;
        std::int64_t value = 0;
        /// How tightly its outermost operator binds.
        int level = 9;

        std::string at(int least) const { return level >= least ? text : '(' + text + ')'; }
    };

    static RandomTerm random_condition(std::mt19937_64& random, int depth) {
        const std::uint64_t kind = depth <= 0 ? 4 + random() % 3 : random() % 8;
        if (kind >= 4 && kind < 7) {
            const RandomTerm a = random_number(random, depth - 1);
            const RandomTerm b = random_number(random, depth - 1);
            if (kind == 4) return {a.at(7) + "<=" + b.at(7), a.value <= b.value, 6};
            if (kind == 5) return {a.at(7) + '>' + b.at(7), a.value > b.value, 6};
            return {a.at(6) + "!=" + b.at(6), a.value != b.value, 5};
        }
        const RandomTerm a = random_condition(random, depth - 1);
        if (kind == 7) return {'!' + a.at(5), 1 - a.value, 4};
        const RandomTerm b = random_condition(random, depth - 1);
        if (kind == 0) return {a.at(3) + '&' + b.at(4), a.value & b.value, 3};
        if (kind == 1) return {a.at(2) + '|' + b.at(3), a.value | b.value, 2};
        if (kind == 2) return {a.at(1) + "<=>" + b.at(2), a.value == b.value, 1};
        return {a.at(1) + "=>" + b.at(0), (1 - a.value) | b.value, 0};
    }

    static RandomTerm random_number(std::mt19937_64& random, int depth) {
        const auto digit = static_cast<std::int64_t>(random() % 4);
        if (depth <= 0)
            return std::array{RandomTerm{"x", 3}, RandomTerm{"y", -2},
                              RandomTerm{std::to_string(digit), digit}}[random() % 3];
        const RandomTerm a = random_number(random, depth - 1);
        const RandomTerm b = random_number(random, depth - 1);
        switch (random() % 7) {
            case 0:
                return {a.at(7) + '+' + b.at(8), a.value + b.value, 7};
            case 1:
                return {a.at(7) + '-' + b.at(8), a.value - b.value, 7};
            case 2:
                return {a.at(8) + '*' + b.at(9), a.value * b.value, 8};
            case 3:
                return {'-' + a.at(9), -a.value};
            case 4:
                return {"max(" + a.text + ',' + b.text + ')', std::max(a.value, b.value)};
            case 5:
                return {"mod(" + a.text + ",3)", (a.value % 3 + 3) % 3};
            default: {
                const RandomTerm condition = random_condition(random, depth - 1);
                return {condition.at(0) + '?' + a.at(0) + ':' + b.text,
                        condition.value != 0 ? a.value : b.value, -1};
            }
        }
    }

private slots:
    void expressions_have_prisms_meaning() {
        const std::map<std::string, double> values{{"1/4", 0.25},
                                                   {"ceil(8/x)", 3},
                                                   {"-x^2", 9},
                                                   {"2^x^2", 64},
                                                   {"x-y-1", 4},
                                                   {"12/x/2", 2},
                                                   {"mod(y,x)", 1},
                                                   {"round(y-0.5)", -2},
                                                   {"round(x-0.5)", 3},
                                                   {"floor(y/x)", -1},
                                                   {"min(x,y,0)", -2},
                                                   {"pow(2.0,y)", 0.25},
                                                   {"log(x+1,2)", 2},
                                                   {"func(max,x,7)", 7},
                                                   {"!x=4 ? 1 : 0", 1},
                                                   {"!b=>b=>!b ? 1 : 0", 1},
                                                   {"b=!b ? 1 : 0", 0},
                                                   {".5e1+1.", 6},
                                                   {"x<0 ? 1/0 : 2", 2},
                                                   {"round(0.49999999999999994)", 0},
                                                   {"2147483647+x", 2147483650.0}};
        for (const auto& [text, value] : values)
            QVERIFY2(model_from(with_reward(text))->reward(0, 0) == value, text.c_str());
    }

    void random_expressions_equal_their_trees() {
        std::mt19937_64 random(1);
        for (int i = 0; i < 600; ++i) {
            const RandomTerm term = random_number(random, 1 + i % 4);
            QVERIFY2(model_from(with_reward(term.text))->reward(0, 0) == static_cast<double>(term.value),
                     term.text.c_str());
        }
    }

    void modules_move_together_on_shared_actions() {
        const ModelPtr model = model_from(R"(mdp
            module a x : [0..2]; [go] x=0 -> 0.5 : (x'=1) + 0.25 : (x'=2) + 0.25 : (x'=1); [own] x=0 -> (x'=2); endmodule
            module b y : [0..1]; [go] y=0 -> 0.2 : (y'=1-x) + 0.8 : true; [] x=2 & y=0 -> (y'=1); endmodule)");
        QCOMPARE(row_text(*model, "x=0,y=0", "go"), "x=1,y=0 0.6, x=1,y=1 0.15, x=2,y=0 0.2, x=2,y=1 0.05");
        QCOMPARE(row_text(*model, "x=0,y=0", "own"), "x=2,y=0 1");
        QCOMPARE(row_text(*model, "x=2,y=0", "step"), "x=2,y=1 1");
        QCOMPARE(row_text(*model, "x=1,y=0", "step"), "x=1,y=0 1");
        QCOMPARE(row_text(*model, "x=1,y=0", "go"), "not offered");
        QCOMPARE(model->choice_count(), 6U);
        QCOMPARE(model->observations(), model->states());
    }

    void a_renaming_is_simultaneous_and_reaches_into_formulas() {
        const ModelPtr model =
            model_from(R"(mdp const c=1; const d=2; formula free = y=0; formula f = c; formula g = c+1;
            module a x : [0..3]; [one] free & x=0 -> (x'=f); endmodule
            module b = a [x=y, y=x, one=two, c=d, f=g] endmodule)");
        QCOMPARE(row_text(*model, "x=0,y=0", "one"), "x=1,y=0 1");
        QCOMPARE(row_text(*model, "x=0,y=0", "two"), "x=0,y=3 1");
        QCOMPARE(row_text(*model, "x=1,y=0", "two"), "not offered");
    }

    void choices_with_one_label_become_numbered_actions() {
        const ModelPtr model = model_from(
            "mdp global g : [0..3]; module m [] g=0 -> (g'=1); [] g=0 -> (g'=2);"
            "[step] g=0 -> (g'=3); [step] g=0 -> true; endmodule");
        QCOMPARE(model->actions(), Names({"step", "step#2", "step_", "step_#2"}));
        QCOMPARE(row_text(*model, "g=0", "step_#2"), "g=2 1");
    }

    void a_probability_that_is_all_rounding_opens_no_path() {
        for (const std::string rest : {"1-0.7-0.3", "1-0.9-0.1", "1-0.7-0.3*(1-x)"}) {
            QCOMPARE(
                model_from("mdp module m x : [0..1]; [] x=0 -> 1 : true + " + rest + " : (x'=1); endmodule")
                    ->state_count(),
                1U);
        }
        QCOMPARE(
            row_text(
                *model_from("mdp module m x : [0..1]; [] true -> 1-1e-30 : true + 1e-30 : (x'=1); endmodule"),
                "x=0", "step"),
            "x=0 1, x=1 1e-30");
    }

    void properties_give_the_goal_and_the_rewards() {
        const ModelPtr until = read_with(walk, walk_with(R"(Pmin=? [ !"high" U "end" ] // why)"));
        QCOMPARE(until->goal()->text, "Pmin=? [ !\"high\" U \"end\" ]");
        QCOMPARE(until->goal()->kind, GoalKind::LeastProbability);
        QCOMPARE(names_of(*until, until->goal()->reach), "x=2,h=false x=2,h=true");
        QCOMPARE(names_of(*until, until->goal()->avoid), "x=0,h=true x=1,h=true");
        QCOMPARE(until->values(), ValueKind::Cost);

        const ModelPtr time = read_with(walk, walk_with("Rmin=?[F \"deadlock\"]"));
        QCOMPARE(time->goal()->reach, until->goal()->reach);
        QCOMPARE(time->reward(state_named(*time, "x=0,h=true"), 0), -7.0);
        QCOMPARE(time->reward(0, 1), -1.0);
        for (const char* fee : {"R{\"fee\"}max=? [F x=N]", "R{2}max=? [F x=N];"}) {
            const ModelPtr model = read_with(walk, walk_with(fee));
            QVERIFY(model->goal()->kind == GoalKind::MostReward && model->reward(0, 1) == -7.0 &&
                    model->reward(0, 0) == 0.0);
        }
        const ModelPtr plain = read_with(walk, walk_with(""));
        QVERIFY(!plain->goal() && plain->values() == ValueKind::Reward && plain->reward(0, 0) == 5.0);
    }

    void a_properties_file_offers_and_names_them() {
        const std::string file =
            "const int k;\nlabel \"mid\" = x=1;\n\"a\": Pmax=? [ F \"mid\" ]\nPmax=? [ F<=k x=1 ]\n"
            "\"c\" : Rmin=? [\n F x=k ];";
        const LoadResult loaded = read_model(walk, {{}, {}, false, walk_with("", file)});
        QVERIFY(loaded.model && !loaded.model->goal());
        QCOMPARE(loaded.offered.properties[0], "\"a\": Pmax=? [ F \"mid\" ]");
        QCOMPARE(loaded.offered.properties[1], "\"c\" : Rmin=? [ F x=k ]");
        for (const std::string& choice : {std::string("a"), std::string("1"), loaded.offered.properties[0]})
            QCOMPARE(read_with(walk, walk_with(choice, file))->goal()->reach.size(), 2U);
        VERIFY_CONTAINS(error_of(walk, walk_with("c", file)), "'k' has no value");
        VERIFY_CONTAINS(error_of(walk, walk_with("2", file)), "properties file, line 4, column 11: bounded");
        VERIFY_CONTAINS(error_of(walk, walk_with("b", file)), "The names are a, c.");
        QVERIFY(read_with(walk, walk_with("", "Pmax=? [F x=1]"))->goal());
        QVERIFY(!read_with(walk, walk_with("none", "Pmax=? [F x=1]"))->goal());
        QVERIFY(!read_with(walk, walk_with("", "Pmax=? [G x=1]"))->goal());
        for (const std::string& property : std::span(loaded.offered.properties).subspan(2))
            QVERIFY2(read_with(walk, walk_with(property))->goal(), property.c_str());
    }

    void constants_are_asked_for_and_checked() {
        const LoadResult lacking = read_model(walk);
        QVERIFY(!lacking.model && lacking.offered.constants.size() == 2 &&
                !lacking.offered.properties.empty());
        QCOMPARE(error_of(walk), "m:2:11: error: the constants N (int), p (double) need values");
        VERIFY_CONTAINS(error_of(walk, {{{"N", "2.5"}, {"p", "1"}}}), "'N' needs a whole number, not '2.5'");
        VERIFY_CONTAINS(error_of(walk, {{{"N", "2"}, {"p", "true"}}}), "'p' needs a number");
        VERIFY_CONTAINS(error_of(walk, {{{"N", "2"}, {"p", "1"}, {"q", "1"}}}),
                        "no constant 'q'. It leaves open N, p.");
        const std::string fixed = replaced(std::string(walk), "int N;", "int N = 3;");
        ModelChoices choices = walk_with("");
        VERIFY_CONTAINS(error_of(fixed, choices), "'N' has its value in the model");
        choices.may_redefine = true;
        QCOMPARE(read_with(fixed, choices)->state_count(), 6U);
        const std::string usual = std::string(walk) + "//@ default N = 4\n//@ default p = 1/4 // a comment\n";
        QCOMPARE(read_with(usual, {})->state_count(), 10U);
        QCOMPARE(read_with(usual, {{{"N", "1"}, {"p", ""}}})->state_count(), 4U);
    }

    void faults_have_their_place_and_cause() {
        const std::string start = "pomdp observables x endobservables\nmodule m x : [0..2]; h : bool;\n";
        const std::map<std::string, std::string> faults{
            {"[] true -> (x'=x+1);",
             "3:13: error: this sets 'x' to 3, outside its range 0..2, in the state x=2,h=false"},
            {"[] true -> (x'=(x+1)/2);", "to 0.5, which is no whole number"},
            {"[] true -> 0.5 : true + 0.499 : true;",
             "3:1: error: this command's probabilities sum to 0.999"},
            {"[] true -> 1.5 : true + -0.5 : true;", "the probability -0.5"},
            {"[] true -> 1/x : true;", "3:13: error: this divides by zero"},
            {"[] true -> (x'=1) + (x'=2);", "needs a probability"},
            {"[] true -> (x'=1) & (x'=2);", "sets 'x' twice"},
            {"[] true -> [0.1,0.9] : true;", "intervals"},
            {"[] x -> true;", "3:4: error: a guard must be true or false"},
            {"[] x=h -> true;", "compares a number"},
            {"[] true -> (h'=1);", "must be true or false"},
            {"[] hh -> true;", "Did you mean 'h'?"},
            {"[] x==1 -> true;", "Write one '='"},
            {"[] true -> (x=1);", "An update is written (x'=1)"},
            {"[] true -> true\n[] h -> true;", "3:16: error: expected ';'"},
            {"[] pow(x+2,60)>0 -> true;", "overflows the type int"},
            {"[] 99999999999999999999>0 -> true;", "overflows the type int"},
            {"y : [0..4294967296];", "has 32 bits"},
            {"y : [1..0];", "is empty"},
            {"y : [0..1] init 2;", "starts at 2"},
            {"y : [0..x];", "may not depend on a variable"},
            {"y : clock;", "'clock' is not supported"},
            {"h : bool;", "'h' is declared twice"},
            {"[a] true -> true; [a] x=0 -> true;",
             "3:19: error: this command and an earlier one both offer the action 'a'"},
            {"[a] true -> (h'=true); [b] h -> true;",
             "3:24: error: states that share the observation x=0 must offer the same"},
            {"[] true -> (h'=true); [] h -> true; [] !h -> true;", "different commands without a label"},
            {"endmodule module n y : bool; [] true -> (x'=1);", "which belongs to 'm'"},
            {"endmodule module n = m [x=y]", "must rename the variable 'h'"},
            {"endmodule formula f = g; formula g = f; module n", "is defined by itself"},
            {"endmodule const k = 3/2; module n", "must be a whole number, but is 1.5"},
            {"endmodule global g : bool; module a [go] true -> (g'=true); endmodule module b [go] true -> "
             "(g'=false);",
             "two modules set the global"},
            {"endmodule init x=0 endinit module n", "'init ... endinit' is not supported"},
            {"endmodule system m endsystem module n", "'system ... endsystem' is not supported"}};
        for (const auto& [body, cause] : faults)
            VERIFY_CONTAINS(error_of(start + body + "\nendmodule"), cause);
        for (const std::string type : {"dtmc", "ctmc", "pta", "popta", "smg"})
            VERIFY_CONTAINS(error_of(type + " module m endmodule"), "'" + type + "' are not supported");
        VERIFY_CONTAINS(error_of("pomdb\nmodule m endmodule"), "Did you mean 'pomdp'?");
    }

    void other_properties_are_refused_by_name() {
        const std::map<std::string, std::string> refusals{
            {"Pmax=? [F<=3 x=1]", "column 10: bounded"},
            {"Pmax=? [h U[1,2] x=1]", "bounded"},
            {"Pmax=? [G h]", "'G'"},
            {"Pmax=? [X h]", "'X'"},
            {"Pmax=? [h W x=1]", "'W'"},
            {"Pmax=? [F G h]", "nested"},
            {"Pmax=? [F h & F x=1]", "nested"},
            {"Pmax=? [F P>0.5 [F h]]", "nested"},
            {"Pmax=? [h U h U x=1]", "nested"},
            {"multi(Pmax=? [F h], Pmax=? [F x=1])", "multi-objective"},
            {"P>=0.5 [F h]", "thresholds"},
            {"P=? [F h]", "min=? or max=?"},
            {"Rmax=? [C<=5]", "cumulative"},
            {"Rmin=? [h U x=1]", "expected 'F'"},
            {"Rmax=? [LRA]", "long-run"},
            {"Pmax=? [F h] + 1", "sums"},
            {"Pmax=? [F end]", "in double quotes"},
            {"Pmax=? [F \"edn\"]", "no label 'edn'"},
            {"Pmax=? [F x]", "true or false"},
            {"R{\"tim\"}min=? [F h]", R"(has "time", "fee")"}};
        for (const auto& [property, cause] : refusals)
            VERIFY_CONTAINS(error_of(walk, walk_with(property)), cause);
    }

    void long_lists_are_read_and_deep_nests_refused() {
        std::string cases;
        std::string any = "false";
        std::string doubling = " formula f0 = x;";
        std::string chain = " ";
        std::string sum = "x";
        for (int i = 0; i < 20'000; ++i) {
            cases += fmt::format("x={0} ? {0} : ", 19'999 - i);
            any += fmt::format("|x={}", i + 3);
            if (i < 60) doubling += fmt::format("formula f{} = f{}+f{};", i + 1, i, i);
            chain += fmt::format("formula g{} = g{};", i, i + 1);
            sum += "+x";
        }
        QCOMPARE(model_from(with_reward(cases + '0'))->reward(0, 0), 3.0);
        QCOMPARE(model_from(with_reward(any + " ? 5 : 0"))->reward(0, 0), 5.0);
        for (const char* opening : {"(", "-", "!", "min(1,", "b?"}) {
            std::string nest;
            for (int i = 0; i < 50'000; ++i) nest += opening;
            VERIFY_CONTAINS(error_of(with_reward(nest)), "nested more than 200 deep");
        }
        VERIFY_CONTAINS(error_of(with_reward(sum)), "nested more than 5,000");
        VERIFY_CONTAINS(error_of(with_reward("f60") + doubling), "more than 1,000,000 parts");
        VERIFY_CONTAINS(error_of(with_reward("g0") + chain + "formula g20000 = 1;"),
                        "nested more than 1000 deep");
    }

    void building_can_be_stopped() {
        std::stop_source stop;
        const LoadResult loaded = read_model("mdp module m x : int; [] true -> (x'=x+1); endmodule",
                                             {stop.get_token(), [&](double done) {
                                                  if (done > 0.0) stop.request_stop();
                                              }});
        QVERIFY(stop.stop_requested() && !loaded.model && loaded.diagnostics.empty());
    }

    void a_comment_draws_the_map() {
        const std::string text =
            std::string(walk) + "//@ map \"it\" x, h ? 1 : 0, x>0\n//@ mark \"E\" N+1, 0\n";
        const ModelPtr model = read_with(text, walk_with(""));
        QVERIFY(model->map()->columns == 4 && model->map()->rows == 2 && model->map()->marks[0].cell == 3);
        QCOMPARE(model->map()->layers[0].cells[0], no_index);
        QCOMPARE(model->map()->layers[0].cells[state_named(*model, "x=1,h=true")], 5U);
        QVERIFY(!read_with(replaced(text, "\"it\" x", "\"it\" x-5"), walk_with(""))->map());
    }

    void beliefs_take_names_and_numbers() {
        const ModelPtr model = read_with(walk, walk_with(""));
        const Belief typed = parse_belief("x=1,h=true: 0.25, 0: 0.75", model->states()).belief;
        QCOMPARE(typed, (Belief{{0, state_named(*model, "x=1,h=true")}, {0.75, 0.25}}));
    }

    void bundled_models_need_no_choices() {
        QCOMPARE(all_bundled_programs().size(), 3U);
        for (const BundledProgram& program : all_bundled_programs()) {
            const LoadResult loaded = open_model(program.key);
            QVERIFY(loaded.model && loaded.model->goal() && loaded.diagnostics.empty() &&
                    !program.description.empty());
            for (const std::string& property : loaded.offered.properties)
                QVERIFY2(read_with(program.text, {.property = property})->goal(), property.c_str());
        }
        QVERIFY(model_named("thin-ice")->map());
    }

    void public_models_have_prisms_sizes() {
        SKIP_WITHOUT_SHARED();
        std::ifstream table(shared_path("goals/reference.tsv"));
        std::string line;
        std::getline(table, line);
        int count = 0;
        for (; std::getline(table, line); ++count) {
            const QStringList row = QString::fromStdString(line).split('\t');
            ModelChoices choices{.property = row[3].toStdString()};
            if (row[2] != "-") add_constants(row[2].toStdString(), choices);
            const ModelPtr model =
                load_model(shared_path("goals") / row[1].toStdString(), {{}, {}, false, choices}).model;
            QVERIFY2(model && model->goal(), line.c_str());
            QCOMPARE(fmt::format("{} {} {}", model->state_count(), model->choice_count(),
                                 model->observation_count()),
                     row.mid(4, 3).join(' ').toStdString());
        }
        QVERIFY(count >= 35);
    }
};

BOUNDSCOPE_TEST(PrismTest);

}  // namespace boundscope::test

#include "prism_test.moc"
