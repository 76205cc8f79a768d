#include "core/formats/state_sets.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class StateSetsTest : public QObject {
    Q_OBJECT

    static Pomdp labelled() {
        PomdpParts parts =
            model_from("discount: 0.5\nstates: 6\nactions: 1\nobservations: 1\nT: * identity\nO: * uniform\n")
                ->parts();
        parts.states = Names({"x=1,y=2", "x=1,y=22", "x=1", "goal", "far away", "pit"});
        parts.labels = {{"goal", {0, 1}}, {"a label", {1, 2, 5}}, {"nowhere", {}}};
        return Pomdp(std::move(parts));
    }

private slots:
    void reads_labels_names_and_numbers() {
        const Pomdp model = labelled();
        QCOMPARE(parse_states("x=1,y=22,x=1 far away", model), std::vector<Index>({1, 2, 4}));
        QCOMPARE(parse_states("\"a label\", goal,3, 3", model), std::vector<Index>({0, 1, 2, 3, 5}));
        QVERIFY(parse_states(" , nowhere", model).empty());
        for (const char* wrong : {"6", "x=2", "goals", "x=1,y=3"})
            QVERIFY_THROWS_EXCEPTION(std::invalid_argument, parse_states(wrong, model));
    }

    void every_set_reads_back() {
        const Pomdp model = labelled();
        QCOMPARE(states_text({0, 1, 5}, model), "goal, pit");
        for (unsigned bits = 0; bits < 64; ++bits) {
            std::vector<Index> states;
            for (Index state = 0; state < 6; ++state) {
                if ((bits >> state & 1U) != 0) states.push_back(state);
            }
            QCOMPARE(parse_states(states_text(states, model), model), states);
        }
    }
};

BOUNDSCOPE_TEST(StateSetsTest);

}  // namespace boundscope::test

#include "state_sets_test.moc"
