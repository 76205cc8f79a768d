#include "core/bounds/one_step_beliefs.hpp"

#include "core/model/belief_update.hpp"
#include "core/support/budget.hpp"

namespace boundscope {

std::shared_ptr<const OneStepBeliefs> OneStepBeliefs::build(const Pomdp& model, const std::stop_token& stop) {
    Budget budget(stop);
    return build(model, budget);
}

std::shared_ptr<const OneStepBeliefs> OneStepBeliefs::build(const Pomdp& model, Budget& budget) {
    constexpr double certain = 1.0;
    auto beliefs = std::make_shared<OneStepBeliefs>();
    beliefs->state_count_ = model.state_count();
    for (Index state = 0; state < model.state_count(); ++state) {
        if (state % 4096 == 0 && budget.exhausted()) return nullptr;
        beliefs->add({{&state, 1}, {&certain, 1}}, {Origin::Kind::Unit, state});
    }
    for (Index part = 0; part < model.start().size(); ++part) {
        beliefs->start_members_.push_back(
            beliefs->add(model.start()[part].belief, {Origin::Kind::Start, part}));
    }
    BeliefUpdater updater(model);
    for (Index action = 0; action < model.action_count(); ++action) {
        for (Index state = 0; state < model.state_count(); ++state) {
            if (state % 16 == 0 && budget.exhausted()) return nullptr;
            const Outcomes& outcomes = updater.outcomes({{&state, 1}, {&certain, 1}}, action);
            for (std::size_t i = 0; i < outcomes.size(); ++i) {
                const Origin origin{Origin::Kind::OneStep, state, action, outcomes.observation(i)};
                beliefs->chances_.push_back(outcomes.observation(i), outcomes.probability(i));
                beliefs->successors_.push_back(beliefs->add(outcomes.posterior(i), origin));
            }
            beliefs->chances_.end_row();
        }
    }
    return beliefs;
}

Index OneStepBeliefs::add(BeliefView belief, const Origin& origin) {
    if (belief.size() == 1 && origin.kind != Origin::Kind::Unit) return belief.indices[0];
    const auto [member, is_new] = members_.insert(belief);
    if (is_new) origins_.push_back(origin);
    return member;
}

}  // namespace boundscope
