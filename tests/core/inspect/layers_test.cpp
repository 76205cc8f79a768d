#include <set>

#include "core/inspect/episode.hpp"
#include "core/inspect/horizons.hpp"
#include "core/inspect/sections.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class LayersTest : public QObject {
    Q_OBJECT

    using Masses = std::vector<long double>;

    /// By the whole tree, on masses that are not normalised.
    static long double optimum(const Pomdp& model, const Objective& objective, const Masses& masses,
                               Index steps, std::optional<Index> first = {}) {
        long double best = steps == 0 ? 0.0L : -1e300L;
        for (Index state = 0; steps == 0 && state < masses.size(); ++state)
            best += masses[state] * objective.terminal(state);
        for (Index action = 0; steps > 0 && action < model.action_count(); ++action) {
            if (first && action != first) continue;
            long double value = 0.0L;
            std::vector<Masses> seen(model.observation_count(), Masses(masses.size()));
            for (Index state = 0; state < masses.size(); ++state) {
                value += masses[state] * model.reward(state, action);
                for (Index next = 0; next < masses.size(); ++next) {
                    for (Index sign = 0; sign < seen.size(); ++sign)
                        seen[sign][next] += masses[state] * model.transition(state, action).at(next) *
                                            model.emission(action, next).at(sign);
                }
            }
            for (const Masses& after : seen)
                value += objective.discount() * optimum(model, objective, after, steps - 1);
            best = std::max(best, value);
        }
        return best;
    }

private slots:
    void every_layer_holds_its_optimum() {
        for (std::uint64_t seed = 0; seed < 24; ++seed) {
            const ModelPtr model =
                random_model(seed, {.values = seed % 2 == 0 ? ValueKind::Reward : ValueKind::Cost});
            const double scale = std::pow(1e3, static_cast<double>(seed % 4) - 1);
            const RunResult run =
                Run(model, {.solver = seed % 8 < 4 ? SolverKind::Refine : SolverKind::Sarsop,
                            .discount = static_cast<double>(seed % 3) / 2,
                            .limits = {.max_iterations = 20},
                            .horizon = 4,
                            .terminal_values = {scale, -2 * scale, 0.0}})
                    .execute();
            const Belief& start = model->start().front().belief;
            const Masses masses{start.view().at(0), start.view().at(1), start.view().at(2)};
            for (Index steps = 1; steps <= 4; ++steps) {
                const long double truth = optimum(*model, run.objective(), masses, steps);
                QVERIFY(policy_at_start(*model, *run.policy, steps) <= truth);
                QVERIFY(truth <= bound_at_start(*model, *run.bound, steps));
                const long double first = optimum(*model, run.objective(), masses, steps, 1);
                const double value =
                    policy_action_value(*model, run.objective(), *run.policy, start, 1, steps);
                QVERIFY(value <= first);
                if (steps == 1) VERIFY_NEAR(value, static_cast<double>(first), 1e-11 * (scale + 100));
            }
        }
    }

    void an_episode_ends() {
        Episode episode(model_named("tiger"), Objective::finite(0.5, 1, {100.0, 0.0}), 0);
        for (int press = 0; press < 2; ++press) episode.take(0, 0);
        QVERIFY(episode.has_ended() && episode.steps().size() == 1);
        VERIFY_NEAR(episode.discounted_reward(), -1 + 0.5 * 85, 1e-12);
        episode.go_back();
        QVERIFY(episode.steps_to_go() == 1 && episode.discounted_reward() == 0.0);
    }

    void samples_span_the_horizon() {
        for (const Index horizon : {1U, 2U, 33U, 129U, 130U, Objective::most_steps}) {
            const std::vector<Index> samples = horizon_samples(horizon);
            const std::set<Index> sorted(samples.begin(), samples.end());
            QVERIFY(sorted.size() == samples.size() && *sorted.begin() == 1 && *sorted.rbegin() == horizon);
            QVERIFY(horizon <= 129 ? sorted.size() == horizon : sorted.size() <= 161);
        }
    }
};

BOUNDSCOPE_TEST(LayersTest);

}  // namespace boundscope::test

#include "layers_test.moc"
