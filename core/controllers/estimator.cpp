#include "core/controllers/estimator.hpp"

#include <algorithm>
#include <numeric>

#include "core/controllers/draft_steps.hpp"
#include "core/controllers/linear_systems.hpp"

namespace boundscope::controllers {
namespace {

using NodeField = std::vector<double> DraftNode::*;

void gather(Draft& draft, NodeField field, Index states, NodeTable& table) {
    table.clear();
    for (DraftNode& node : draft.nodes) {
        (node.*field).resize(states, 0.0);
        table.insert(table.end(), (node.*field).begin(), (node.*field).end());
    }
}

void scatter(const NodeTable& table, NodeField field, Index slice, Draft& draft) {
    const std::size_t states = table.size() / draft.size();
    for (std::size_t node = 0; node < draft.size(); ++node)
        std::copy_n(&table[node * states], states, &(draft.nodes[node].*field)[slice * states]);
}

/// Sweeps from the old estimates. The score adds the last sweep's changes at the old masses. Its error is the
/// product of the errors of both, and so falls as fast as the chain mixes, whatever the discount.
class SweepEstimator : public Estimator {
public:
    SweepEstimator(const Pomdp& model, const Objective& objective)
        : model_(model),
          objective_(objective),
          steps_(model, objective.discount()),
          most_sweeps_(objective.steps_until(1e-9) + 1) {}

    void value(Draft& draft, const Score& rival, Budget& budget) override {
        if (draft.nodes[0].masses.empty()) weigh(draft, budget);
        gather(draft, &DraftNode::masses, model_.state_count(), masses_);
        gather(draft, &DraftNode::values, model_.state_count(), old_);
        NodeTable start(old_.size(), 0.0);
        steps_.add_start(draft, start);
        const double total_mass = std::reduce(masses_.begin(), masses_.end());
        double mean = 0.0;
        for (std::size_t sweep = 0; sweep < most_sweeps_; ++sweep) {
            steps_.back_up(draft, old_, new_);
            old_.swap(new_);
            if (sweep % 3 != 2 && sweep + 1 < most_sweeps_) continue;
            if (budget.exhausted()) return void(draft.score = {});
            mean = weighted_change() / total_mass;
            draft.score = {true, std::transform_reduce(start.begin(), start.end(), new_.begin(), 0.0) +
                                     objective_.effective_steps() * mean};
            const double error = objective_.effective_steps() * spread_around(mean, total_mass);
            if (error <= tolerance_of(draft.score) || draft.score.value + error < rival.value) break;
        }
        for (double& value : old_) value += objective_.later_steps() * mean;
        scatter(old_, &DraftNode::values, 0, draft);
    }

    void weigh(Draft& draft, Budget& budget) override {
        constexpr double mass_precision = 3e-4;
        gather(draft, &DraftNode::masses, model_.state_count(), old_);
        for (std::size_t sweep = 0; sweep < most_sweeps_; ++sweep) {
            steps_.push(draft, old_, new_);
            steps_.add_start(draft, new_);
            old_.swap(new_);
            if (sweep % 4 != 3) continue;
            const auto distance = [](double first, double second) { return std::abs(first - second); };
            const double change =
                std::transform_reduce(old_.begin(), old_.end(), new_.begin(), 0.0, std::plus(), distance);
            if (change <= mass_precision || budget.exhausted()) break;
        }
        scatter(old_, &DraftNode::masses, 0, draft);
    }

private:
    double weighted_change() const {
        double total = 0.0;
        for (std::size_t i = 0; i < old_.size(); ++i) total += masses_[i] * (old_[i] - new_[i]);
        return total;
    }

    /// A change moves a share of the mass, mostly to where mass was before, and some anywhere.
    double spread_around(double mean, double total_mass) const {
        constexpr double moved_nearby = 0.15;
        constexpr double moved_anywhere = 0.05;
        double weighted = 0.0;
        double plain = 0.0;
        for (std::size_t i = 0; i < old_.size(); ++i) {
            const double deviation = std::abs(old_[i] - new_[i] - mean);
            weighted += masses_[i] * deviation;
            plain += deviation;
        }
        return moved_nearby * weighted / total_mass +
               moved_anywhere * plain / static_cast<double>(old_.size());
    }

    const Pomdp& model_;
    const Objective& objective_;
    DraftSteps steps_;
    std::size_t most_sweeps_;
    NodeTable masses_;
    NodeTable old_;
    NodeTable new_;
};

/// Works backward from the terminal values, and forward from the start.
class HorizonEstimator : public Estimator {
public:
    HorizonEstimator(const Pomdp& model, const Objective& objective)
        : model_(model), objective_(objective), steps_(model, objective.discount()) {
        // More steps or stages aim better, and cost in proportion.
        constexpr Index most_steps = 1000;
        constexpr Index most_stages = 10;
        length_ = std::min(*objective.horizon(), most_steps);
        if (objective.discount() < 1.0) {
            const std::size_t telling = Objective::discounted(objective.discount()).steps_until(1e-6);
            length_ = static_cast<Index>(std::min<std::size_t>(length_, telling));
        }
        width_ = (length_ + most_stages - 1) / most_stages;
    }

    Index stage_count() const override { return (length_ + width_ - 1) / width_; }
    Index slice_after(Index stage) const override { return stage + 1; }
    Index stage_after(Index stage) const override { return width_ == 1 ? stage + 1 : stage; }

    void value(Draft& draft, const Score& /*rival*/, Budget& budget) override {
        old_.clear();
        for (DraftNode& node : draft.nodes) {
            node.values.resize(std::size_t{stage_count() + 1} * model_.state_count());
            for (Index state = 0; state < model_.state_count(); ++state)
                old_.push_back(objective_.terminal(state));
        }
        for (Index step = length_; step-- > 0;) {
            if (budget.exhausted()) return void(draft.score = {});
            const Index stage = step / width_;
            if (step == std::min(stage * width_ + width_ / 2, length_ - 1))
                scatter(old_, &DraftNode::values, slice_after(stage), draft);
            steps_.back_up(draft, old_, new_);
            old_.swap(new_);
        }
        scatter(old_, &DraftNode::values, 0, draft);
        draft.score = {true, estimate_at_start(model_, draft)};
    }

    void weigh(Draft& draft, Budget& budget) override {
        const std::size_t states = model_.state_count();
        for (DraftNode& node : draft.nodes) node.masses.assign(stage_count() * states, 0.0);
        old_.assign(draft.size() * states, 0.0);
        steps_.add_start(draft, old_);
        for (Index step = 0; step < length_ && !budget.exhausted(); ++step) {
            for (std::size_t node = 0; node < draft.size(); ++node) {
                double* masses = &draft.nodes[node].masses[step / width_ * states];
                std::transform(masses, masses + states, &old_[node * states], masses, std::plus());
            }
            steps_.push(draft, old_, new_);
            old_.swap(new_);
        }
    }

private:
    const Pomdp& model_;
    const Objective& objective_;
    DraftSteps steps_;
    Index length_ = 1;
    /// Steps to a stage.
    Index width_ = 1;
    NodeTable old_;
    NodeTable new_;
};

}  // namespace

std::unique_ptr<Estimator> make_estimator(const Pomdp& model, const Objective& objective, double size) {
    if (objective.is_finite()) return std::make_unique<HorizonEstimator>(model, objective);
    if (suits_linear_systems(model, objective)) return make_chain_estimator(model, objective, size);
    return std::make_unique<SweepEstimator>(model, objective);
}

double estimate_at_start(const Pomdp& model, const Draft& draft) {
    double total = 0.0;
    for (std::size_t start = 0; start < draft.starts.size(); ++start) {
        const auto& [weight, belief] = model.start()[start];
        total += weight * belief.view().dot(draft.nodes[draft.starts[start]].values);
    }
    return total;
}

}  // namespace boundscope::controllers
