#include "core/controllers/search.hpp"
#include "core/model/posing.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class ControllersTest : public QObject {
    Q_OBJECT

    /// What it earns, by carrying the chances of nodes and states forward on the model as written.
    static double earned(const Pomdp& model, const Objective& objective, const Policy& controller) {
        const std::size_t states = model.state_count();
        std::vector<long double> chances(controller.vector_count() * states, 0.0L);
        for (std::size_t start = 0; start < model.start().size(); ++start) {
            for (Index state = 0; state < states; ++state)
                chances[controller.start_node(start) * states + state] +=
                    model.start()[start].weight * model.start()[start].belief.view().at(state);
        }
        long double total = 0.0L;
        long double left = 1.0L;
        const Index steps = objective.horizon().value_or(objective.has_goal() ? 30'000 : 400);
        for (Index step = 0; step <= steps && (left > 1e-14L || objective.is_finite()); ++step) {
            std::vector<long double> next(chances.size(), 0.0L);
            left = 0.0L;
            for (std::size_t i = 0; i < chances.size(); ++i) {
                const auto node = static_cast<Index>(i / states);
                const auto state = static_cast<Index>(i % states);
                if (objective.has_ended(state) || step == objective.horizon()) {
                    total += chances[i] * objective.terminal(state);
                    continue;
                }
                const Index action = controller.vector(node).action;
                if (!objective.is_probability()) total += chances[i] * model.reward(state, action);
                left += chances[i];
                for (const Index to : model.transition(state, action).indices) {
                    for (const Index seen : model.emission(action, to).indices) {
                        next[controller.next_node(node, seen) * states + to] +=
                            chances[i] * objective.discount() * model.transition(state, action).at(to) *
                            model.emission(action, to).at(seen);
                    }
                }
            }
            chances = next;
        }
        const bool misses = objective.has_goal() && !objective.is_probability() && left > 1e-9L;
        return misses ? objective.value_of_missing() : static_cast<double>(total);
    }

    /// The controller whose actions and links are the digits of `code`.
    static Policy numbered(const Pomdp& model, Index size, std::uint64_t code) {
        const auto digit = [&code](Index base) {
            return static_cast<Index>(std::exchange(code, code / base) % base);
        };
        std::vector<AlphaVector> nodes(size);
        for (AlphaVector& node : nodes) {
            node.action = digit(model.action_count());
            for (Index seen = 0; seen < model.observation_count(); ++seen)
                node.successors.push_back({seen, digit(size)});
        }
        return Policy::bare_controller(model.state_count(), nodes,
                                       std::vector<Index>(model.start().size(), 0));
    }

    struct Case {
        ModelPtr model;
        Objective objective;
    };

    /// Each objective in turn, on models of four states.
    static Case random_case(std::uint64_t seed, Index start_beliefs = 1) {
        const bool is_least_cost = seed % 6 == 4;
        const bool is_most_reward = seed % 12 == 5;
        PomdpParts parts = random_model(seed, {.states = 4,
                                               .discount = 0.9,
                                               .density = seed % 12 < 6 ? 0.35 : 0.7,
                                               .start_beliefs = start_beliefs})
                               ->parts();
        for (double& reward : parts.rewards)
            reward = is_least_cost ? std::min(reward, 0.0) : is_most_reward ? std::max(reward, 0.0) : reward;
        if (is_least_cost) parts.values = ValueKind::Cost;
        const std::array objectives{
            Objective::discounted(0.9),
            Objective::finite(seed % 4 == 1 ? 1.0 : 0.8, 2 + static_cast<Index>(seed % 23), {3, -1, 0, 2}),
            Objective::until({GoalKind::MostProbability, {3}, {2}}, 4),
            Objective::until({GoalKind::LeastProbability, {3}, {2}}, 4),
            Objective::until({GoalKind::LeastCost, {3}}, 4),
            is_most_reward ? Objective::until({GoalKind::MostReward, {3}}, 4) : Objective::discounted(0.3)};
        return {std::make_shared<const Pomdp>(std::move(parts)), objectives.at(seed % 6)};
    }

    static PolicyPtr solved(const ModelPtr& model, RunSpec spec = {}) {
        spec.solver = default_solver;
        spec.limits.max_iterations = 30;
        spec.threads = 1;
        return Run(model, spec).execute().policy;
    }

    /// By solving the four equations of its five nodes.
    static constexpr double tigers_optimum = 19.371368374891;

private slots:
    void a_value_is_what_the_controller_earns() {
        std::mt19937_64 random(5);
        for (std::uint64_t seed = 0; seed < 90; ++seed) {
            const auto [model, objective] = random_case(seed, 1 + static_cast<Index>(seed % 5 == 0));
            const Policy controller = numbered(*model, 3, random());
            const double truth = earned(*model, objective, controller);
            Budget budget;
            const double value =
                evaluate_controller(*posed(model, objective), objective, controller, budget).value;
            VERIFY_AT_MOST(value, truth + 1e-12);
            if (value != truth) VERIFY_NEAR(value, truth, 1e-7);
        }
    }

    void extreme_models_and_a_stop_leave_a_bound() {
        std::mt19937_64 random(6);
        std::stop_source stopped;
        stopped.request_stop();
        for (std::uint64_t seed = 0; seed < 60; ++seed) {
            const ModelPtr model = extreme_model(seed);
            const Objective objective =
                seed % 2 == 0 ? Objective::finite(1.0, 40) : Objective::discounted(0.5);
            const Policy controller = numbered(*model, 2, random());
            const double truth = earned(*model, objective, controller);
            // The truth leaves out what follows a mass of 1e-14.
            const double slack =
                objective.is_finite() ? 0.0 : 1e-13 * std::max(-model->min_reward(), model->max_reward());
            for (const std::stop_token& stop : {std::stop_token(), stopped.get_token()}) {
                Budget budget(stop);
                VERIFY_AT_MOST(evaluate_controller(*model, objective, controller, budget).value,
                               truth + slack);
            }
        }
    }

    void the_search_matches_all_controllers_of_two_nodes() {
        for (std::uint64_t seed = 0; seed < 24; ++seed) {
            const auto [model, objective] = random_case(seed);
            double best = -HUGE_VAL;
            for (std::uint64_t code = 0; code < 64; ++code)
                best = std::max(best, earned(*model, objective, numbered(*model, 2, code)));
            const ModelPtr asked = posed(model, objective);
            Budget budget;
            const PolicyPtr poor =
                evaluate_controller(*asked, objective, numbered(*model, 1, 0), budget).policy;
            const ValuedController found =
                find_controllers(*asked, objective, *poor, {.most_nodes = 2, .threads = 1}, budget).back();
            QVERIFY(found.size() <= 2);
            VERIFY_AT_MOST(found.value, earned(*model, objective, *found.policy) + 1e-12);
            if (found.value != best) VERIFY_NEAR(found.value, best, 1e-3 * std::abs(best) + 1e-7);
        }
    }

    void tiger_needs_five_nodes() {
        const ModelPtr tiger = model_named("tiger");
        const Objective objective = Objective::discounted(0.95);
        Budget budget;
        const ControllerLadder ladder =
            find_controllers(*tiger, objective, *solved(tiger),
                             {.most_nodes = 7, .wants_all_sizes = true, .threads = 1}, budget);
        QCOMPARE(ladder.front().size(), 1U);
        VERIFY_NEAR(ladder.front().value, -20.0, 1e-7);
        QCOMPARE(ladder.back().size(), 5U);
        VERIFY_NEAR(ladder.back().value, tigers_optimum - 1e-7, 1e-7);
    }

    void a_search_without_time_still_has_a_certified_result() {
        const ModelPtr grid = model_named("grid");
        const Objective objective = Objective::discounted(0.95);
        Budget budget({}, 1e-9);
        const ValuedController found = find_controllers(*grid, objective, *solved(grid), {}, budget).back();
        VERIFY_NEAR(found.value, earned(*grid, objective, *found.policy), 1e-6);
    }

    void an_unchanged_policy_is_valued_in_another_model() {
        const ModelPtr tiger = model_named("tiger");
        const Objective objective = Objective::discounted(0.95);
        Budget budget;
        const PolicyPtr controller = as_controller(*tiger, objective, solved(tiger), budget);
        VERIFY_NEAR(evaluate_controller(*tiger, objective, *controller, budget).value, tigers_optimum, 1e-6);
        // With perfect hearing it still listens twice, and then gains 10.
        PomdpParts parts = tiger->parts();
        parts.emissions.clear();
        for (Index row = 0; row < 6; ++row) parts.emissions.append_row(SparseVector::unit(row % 2));
        VERIFY_NEAR(evaluate_controller(Pomdp(parts), objective, *controller, budget).value,
                    (-1.95 + 10 * 0.95 * 0.95) / (1 - 0.95 * 0.95 * 0.95), 1e-6);

        // Three steps allow two listens, and a door if they agree.
        const PolicyPtr brief = as_controller(*tiger, Objective::finite(1.0, 3),
                                              solved(tiger, {.discount = 1.0, .horizon = 3}), budget);
        VERIFY_NEAR(evaluate_controller(*tiger, Objective::finite(1.0, 3), *brief, budget).value, 2.72, 1e-9);
    }

    void a_discount_near_one_is_valued_closely() {
        const ModelPtr tiger = model_named("tiger");
        Budget budget;
        const double value =
            evaluate_controller(*tiger, Objective::discounted(1 - 0x1p-20), numbered(*tiger, 1, 0), budget)
                .value;
        VERIFY_NEAR(value, -0x1p20 - 0.5, 0.5);
    }
};

BOUNDSCOPE_TEST(ControllersTest);

}  // namespace boundscope::test

#include "controllers_test.moc"
