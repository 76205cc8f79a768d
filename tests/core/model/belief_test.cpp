#include <QTest>
#include <cmath>

#include "core/model/belief_set.hpp"
#include "core/model/belief_update.hpp"
#include "tests/support/random_model.hpp"
#include "tests/support/registry.hpp"

namespace boundscope::test {

class BeliefTest : public QObject {
    Q_OBJECT

private slots:
    void update_follows_bayes_rule() {
        const ModelPtr model =
            random_model(1, {.states = 7, .actions = 2, .observations = 4, .density = 0.4});
        const BeliefView belief = model->start().front().belief;
        BeliefUpdater updater(*model);
        const Outcomes& outcomes = updater.outcomes(belief, 1);
        double total = 0.0;
        for (std::size_t i = 0; i < outcomes.size(); ++i) {
            total += outcomes.probability(i);
            for (Index next = 0; next < 7; ++next) {
                double joint = 0.0;
                for (Index state = 0; state < 7; ++state) {
                    joint += belief.at(state) * model->transition(state, 1).at(next) *
                             model->emission(1, next).at(outcomes.observation(i));
                }
                QVERIFY(std::abs(outcomes.probability(i) * outcomes.posterior(i).at(next) - joint) < 1e-15);
            }
        }
        QCOMPARE(total, 1.0);
    }

    void set_merges_only_rounding_differences() {
        BeliefSet set;
        QVERIFY(set.insert(Belief{{0, 2}, {0.3, 0.7}}).is_new);
        QVERIFY(!set.insert(Belief{{0, 2}, {0.1 + 0.2, 0.7}}).is_new);
        QVERIFY(set.insert(Belief{{0, 2}, {0.3 + 1e-9, 0.7 - 1e-9}}).is_new);
        QVERIFY(set.insert(Belief{{0, 1}, {0.3, 0.7}}).is_new);
        QCOMPARE(set.support_count(), 2U);
    }

    void mixture_and_entropy_match_hand_values() {
        const Belief mixture = mix(Belief::unit(3), Belief{{1, 3}, {0.5, 0.5}}, 0.5);
        QVERIFY(mixture == (Belief{{1, 3}, {0.25, 0.75}}));
        QCOMPARE(entropy(uniform_belief(4)), std::log(4.0));
    }
};

BOUNDSCOPE_TEST(BeliefTest);

}  // namespace boundscope::test

#include "belief_test.moc"
