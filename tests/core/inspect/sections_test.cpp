#include <random>

#include "core/inspect/sections.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class SectionsTest : public QObject {
    Q_OBJECT

private slots:
    /// With one vector, the value is a sum that long doubles give to eleven more bits.
    void an_actions_value_is_rounded_down() {
        std::mt19937 random(4);
        const ModelPtr model = model_named("hallway");
        const Index states = model->state_count();
        const Belief belief = uniform_belief(states);
        for (int trial = 0; trial < 200; ++trial) {
            const double scale = std::pow(10.0, trial % 25 - 10);
            const auto values = std::make_shared<std::vector<double>>();
            VectorGroup group{{}, {{0, values}}};
            for (Index state = 0; state < states; ++state) {
                group.states.push_back(state);
                values->push_back(std::uniform_real_distribution(-scale, scale)(random));
            }
            const auto action = static_cast<Index>(trial) % model->action_count();
            long double truth = 0.0L;
            for (Index state = 0; state < states; ++state) {
                const SparseView next = model->transition(state, action);
                long double mass = 0.0L;
                long double future = 0.0L;
                for (std::size_t i = 0; i < next.size(); ++i) {
                    mass += next.values[i];
                    future += static_cast<long double>(next.values[i]) * (*values)[next.indices[i]];
                }
                truth += (model->reward(state, action) + 0.5L * future / mass) / states;
            }
            const double value = policy_action_value(*model, Objective::discounted(0.5),
                                                     Policy(states, -scale, {group}), belief, action);
            QVERIFY(value <= truth);
            VERIFY_NEAR(value, static_cast<double>(truth), 1e-12 * (scale + 1));
        }
    }
};

BOUNDSCOPE_TEST(SectionsTest);

}  // namespace boundscope::test

#include "sections_test.moc"
