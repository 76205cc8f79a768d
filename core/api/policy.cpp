#include <fmt/format.h>

#include "core/api/internals.hpp"
#include "core/controllers/search.hpp"
#include "core/decisions/advice.hpp"
#include "core/decisions/simulation_text.hpp"
#include "core/formats/policy/policy_file.hpp"
#include "core/model/margin.hpp"
#include "core/model/posing.hpp"
#include "core/policy/simulation.hpp"
#include "core/run/value_text.hpp"

namespace boundscope::api {
namespace {

/// As the command line has them.
constexpr std::size_t most_episodes = 100'000'000;
constexpr std::size_t most_controller_nodes = 2000;

/// Poses the model, and hands it to `get`, which gives a policy that is yet to be checked and valued.
template <class Get>
Policy policy_for(const Model& model, Get get) {
    return with_public_errors([&] {
        const CoreObjective objective = Internals::of(model).objective();
        const ModelPtr posed_model = posed(Internals::of(model).model, objective);
        std::vector<std::string> warnings;
        const PolicyPtr policy = get(*posed_model, warnings);
        if (const auto misfit = policy_misfit(*policy, objective)) throw Error(*misfit);
        Budget budget;
        return Internals::make<Policy>({.model = model,
                                        .objective = objective,
                                        .posed = posed_model,
                                        .policy = ready_policy(*posed_model, objective, policy, budget),
                                        .warnings = std::move(warnings)});
    });
}

/// Its actions and links, without the values that another model gave it.
PolicyPtr stripped(const CorePolicy& controller, const Pomdp& model) {
    std::vector<AlphaVector> nodes;
    for (std::size_t node = 0; node < controller.vector_count(); ++node) {
        nodes.push_back(controller.vector(node));
        std::erase_if(nodes.back().successors,
                      [&](const PolicyLink& link) { return link.observation >= model.observation_count(); });
    }
    const bool starts_fit = controller.starts().size() == model.start().size();
    return std::make_shared<const CorePolicy>(CorePolicy::bare_controller(
        model.state_count(), std::move(nodes), starts_fit ? controller.starts() : std::vector<Index>()));
}

}  // namespace

Policy Policy::load(const Model& model, const std::filesystem::path& path) {
    return policy_for(model, [&](const Pomdp& posed_model, std::vector<std::string>& warnings) {
        const PolicyLoadResult loaded = load_policy(path, posed_model);
        if (!loaded.policy) throw error_of(loaded.diagnostics, path.string());
        warnings = described(loaded.diagnostics, Severity::Warning, path.string());
        return loaded.policy;
    });
}

Policy Policy::applied_to(const Model& other) const {
    const auto sizes_of = [](const Model& model) {
        return fmt::format("{}, {} and {}", model.state_count(), model.action_count(),
                           model.observation_count());
    };
    if (sizes_of(other) != sizes_of(model())) {
        throw Error(fmt::format("the policy is for {} states, actions and observations, but the model has {}",
                                sizes_of(model()), sizes_of(other)));
    }
    return policy_for(other, [&](const Pomdp& posed_model, std::vector<std::string>& /*warnings*/) {
        return is_controller() ? stripped(*contents_->policy, posed_model)
                               : std::make_shared<const CorePolicy>(contents_->policy->without_guarantee());
    });
}

std::vector<std::string> Policy::save(const std::filesystem::path& path) const {
    return with_public_errors(
        [&] { return save_policy(*contents_->policy, *contents_->posed, model().name(), path); });
}

Model Policy::model() const {
    return contents_->model;
}

std::vector<std::string> Policy::observations() const {
    return listed(contents_->posed->observations());
}

std::vector<std::string> Policy::warnings() const {
    return contents_->warnings;
}

bool Policy::is_controller() const {
    return contents_->policy->is_controller();
}

std::size_t Policy::size() const {
    return contents_->policy->vector_count_in_all_steps();
}

std::optional<double> Policy::value() const {
    const Pomdp& model = *contents_->posed;
    const CoreObjective& objective = contents_->objective;
    const CorePolicy& policy = *contents_->policy;
    if (!keeps_promises(policy, objective)) return std::nullopt;
    if (policy.is_controller()) return model.in_file_terms(promise_at_start(model, objective, policy));
    const Margin margin(model, model.start().size());
    double total = 0.0;
    for (const auto& [weight, belief] : model.start())
        total += weight * margin.below(policy.choose(belief).value);
    return model.in_file_terms(total);
}

std::vector<Policy::Node> Policy::nodes() const {
    std::vector<Node> all(is_controller() ? size() : 0);
    for (std::size_t node = 0; node < all.size(); ++node) {
        const AlphaVector& vector = contents_->policy->vector(node);
        all[node].action = vector.action;
        for (const PolicyLink& link : vector.successors) all[node].links[link.observation] = link.node;
    }
    return all;
}

std::vector<std::size_t> Policy::start_nodes() const {
    return {contents_->policy->starts().begin(), contents_->policy->starts().end()};
}

std::vector<Policy::Vector> Policy::vectors(std::optional<std::size_t> steps_to_go) const {
    const Pomdp& model = *contents_->posed;
    const Index steps = checked_steps(steps_to_go, contents_->objective);
    Budget budget;
    const PolicyPtr valued = valued_at_steps(model, contents_->objective, contents_->policy, steps, budget);
    const CorePolicy& layer = valued->at_steps(steps);
    std::vector<Vector> all;
    for (const VectorGroup& group : layer.groups()) {
        for (const AlphaVector& vector : group.vectors) {
            all.push_back(
                {vector.action, std::vector(model.state_count(), model.in_file_terms(layer.floor()))});
            for (std::size_t i = 0; i < group.states.size(); ++i)
                all.back().values[group.states[i]] = model.in_file_terms((*vector.values)[i]);
        }
    }
    return all;
}

Policy::Advice Policy::ask(const Query& query) const {
    const Pomdp& model = *contents_->posed;
    boundscope::Question question;
    if (!query.belief.empty()) question.belief = checked_belief(query.belief, model);
    if (query.steps_to_go) question.steps = checked_steps(query.steps_to_go, contents_->objective);
    for (const Move& move : query.history) {
        question.history.push_back({checked_index(move.action, model.actions(), "action"),
                                    checked_index(move.observation, model.observations(), "observation")});
    }
    Budget budget;
    const boundscope::Advice advice = with_public_errors(
        [&] { return advise(model, contents_->objective, contents_->policy, question, budget); });
    return {.belief = dense_of(advice.belief, model.state_count()),
            .action = advice.action,
            .value = advice.value ? std::optional(model.in_file_terms(*advice.value)) : std::nullopt,
            .node = advice.node,
            .has_ended = advice.has_ended,
            .remark = advice.remark};
}

std::size_t Policy::action(std::span<const double> belief, std::optional<std::size_t> steps_to_go) const {
    if (belief.empty()) checked_belief(belief, *contents_->posed);  // in a query it would mean the start
    const Advice advice = ask({.belief = {belief.begin(), belief.end()}, .steps_to_go = steps_to_go});
    if (!advice.action) throw Error(advice.remark);
    return *advice.action;
}

Policy::Estimate Policy::simulate(const SimulateOptions& options) const {
    if (options.episodes == 0 || options.episodes > most_episodes)
        throw Error(fmt::format("the episodes must be from 1 to {}", most_episodes));
    if (options.steps == 0U) throw Error("an episode needs a step");
    const CoreObjective& objective = contents_->objective;
    const SimulationSummary summary = with_public_errors([&] {
        return boundscope::simulate(*contents_->posed, *contents_->policy,
                                    {.objective = objective,
                                     .episodes = options.episodes,
                                     .steps = options.steps,
                                     .seed = options.seed,
                                     .threads = options.threads,
                                     .timeout_seconds = checked_timeout(options.timeout_seconds)},
                                    options.stop);
    });
    if (summary.episodes == 0) throw Error("the simulation ended before its first episode did");
    return {.mean = contents_->posed->in_file_terms(summary.mean),
            .standard_error = summary.standard_error,
            .episodes = summary.episodes,
            .stop = public_reason(summary.stop),
            .arrived = summary.endings.arrived,
            .remark = objective.has_goal() ? endings_text(summary, objective) : ""};
}

Policy Policy::controller(const ControllerOptions& options) const {
    if (options.nodes == 0 || options.nodes > most_controller_nodes)
        throw Error(fmt::format("a controller needs from 1 to {} nodes", most_controller_nodes));
    Contents found = *contents_;
    const Pomdp& model = *found.posed;
    ControllerSearch search{
        .most_nodes = static_cast<Index>(options.nodes), .seed = options.seed, .threads = options.threads};
    if (const auto bound = bound_of(found.optimum, model.values()))
        search.upper = model.in_file_terms(*bound);
    Budget budget(options.stop, checked_timeout(options.timeout_seconds));
    found.policy = with_public_errors([&] {
        return find_controllers(model, found.objective, *contents_->policy, search, budget).back().policy;
    });
    found.warnings.clear();
    return Internals::make<Policy>(std::move(found));
}

}  // namespace boundscope::api
