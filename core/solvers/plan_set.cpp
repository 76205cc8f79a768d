#include "core/solvers/plan_set.hpp"

#include <numeric>

namespace boundscope {

PlanSet::PlanSet(const BlockModel& blocks, std::span<const QTable> blind)
    : blocks_(&blocks),
      blind_count_(blocks.objective().layer_count() * blocks.block_count() * blocks.model().action_count()),
      best_on_average_(blind.size() * blocks.block_count()) {
    const Objective& objective = blocks.objective();
    const Index actions = blocks.model().action_count();
    for (Index place = 0; place < best_on_average_.size(); ++place) {
        const Index steps = place / blocks.block_count();
        const Index number = place % blocks.block_count();
        const Block block = blocks.block(number);
        tiles_of_block_.emplace_back(block);
        for (Index action = 0; action < actions; ++action) {
            Plan plan{number, action, {}, std::make_shared<std::vector<double>>(block.size), steps};
            for (Index i = 0; i < block.size; ++i) (*plan.values)[i] = blind[steps][block.first + i][action];
            for (const Branch& branch :
                 objective.is_end(steps) ? std::span<const Branch>() : blocks.branches(number, action))
                plan.successors.push_back(
                    static_cast<Index>(place_of(branch.block, objective.steps_after(steps))) * actions +
                    action);
            add(std::move(plan));
        }
    }
    blind_leaders_ = best_on_average_;
}

double PlanSet::value_at(Index id, BeliefView belief) const {
    const double* values = plans_[id].values->data();
    const Index first = blocks_->block(plans_[id].block).first;
    double total = 0.0;
    for (std::size_t i = 0; i < belief.size(); ++i)
        total += belief.values[i] * values[belief.indices[i] - first];
    return total;
}

double PlanSet::promised_at(Index id, BeliefView belief) const {
    const double* values = plans_[id].values->data();
    const Index first = blocks_->block(plans_[id].block).first;
    double total = 0.0;
    bool can_lose = false;
    for (std::size_t i = 0; i < belief.size(); ++i) {
        total += belief.values[i] * blocks_->margin().below(values[belief.indices[i] - first]);
        can_lose = can_lose || values[belief.indices[i] - first] < 0.0;
    }
    return total == 0.0 && !can_lose ? 0.0 : total - blocks_->margin().underflow();
}

double PlanSet::promised_at_start(std::span<const Index> starts) const {
    double total = 0.0;
    for (std::size_t i = 0; i < starts.size(); ++i) {
        const auto& [weight, belief] = blocks_->model().start()[i];
        total += weight * promised_at(starts[i], belief);
    }
    return total;
}

Index PlanSet::add(Plan plan) {
    activate(add_inactive(std::move(plan)));
    return size() - 1;
}

Index PlanSet::add_inactive(Plan plan) {
    plans_.push_back(std::move(plan));
    return size() - 1;
}

void PlanSet::activate(Index id) {
    const Plan& plan = plans_[id];
    const std::size_t place = place_of(plan.block, plan.steps);
    tiles_of_block_[place].append_vector(id, *plan.values, scale());
    ++active_count_;
    const double total = std::reduce(plan.values->begin(), plan.values->end());
    if (total > best_on_average_[place].value) best_on_average_[place] = {id, total};
}

void PlanSet::activate_only(const std::vector<bool>& is_kept) {
    // In a large model the blind plans are most of the entries, so they stay where they are if they can.
    const bool keeps_blind = !blind_leaders_.empty();
    for (SearchTiles& tiles : tiles_of_block_)
        tiles.keep_first(keeps_blind ? blocks_->model().action_count() : 0);
    best_on_average_ = keeps_blind ? blind_leaders_ : std::vector<Match>(tiles_of_block_.size());
    active_count_ = keeps_blind ? blind_count_ : 0;
    for (Index id = 0; !keeps_blind && id < blind_count_; ++id) {
        if (is_alive(id)) activate(id);
    }
    if (active_count_ == blind_count_) blind_leaders_ = best_on_average_;
    for (Index id = blind_count_; id < size(); ++id) {
        if (is_kept[id]) activate(id);
    }
}

void PlanSet::deactivate(Index steps) {
    const Index actions = blocks_->model().action_count();
    for (std::size_t place = place_of(0, steps); place < place_of(0, steps + 1); ++place) {
        active_count_ -= tiles_of_block_[place].size();
        tiles_of_block_[place].clear();
        best_on_average_[place] = {};
        for (Index action = 0; action < actions; ++action)
            activate(static_cast<Index>(place) * actions + action);
    }
}

std::vector<bool> PlanSet::with_successors(std::vector<bool> is_marked) const {
    for (const Index id : successors_first(is_marked)) is_marked[id] = true;
    return is_marked;
}

std::vector<bool> PlanSet::reached_from(std::span<const Index> starts) const {
    std::vector<bool> is_start(size(), false);
    for (const Index id : starts) is_start[id] = true;
    return with_successors(std::move(is_start));
}

std::vector<Index> PlanSet::successors_first(const std::vector<bool>& is_marked) const {
    std::vector<Index> order;
    std::vector<bool> is_seen(size(), false);
    std::vector<std::pair<Index, std::size_t>> path;
    const auto enter = [&](Index id) {
        if (!is_seen[id]) path.emplace_back(id, 0);
        is_seen[id] = true;
    };
    for (Index root = 0; root < size(); ++root) {
        if (is_marked[root]) enter(root);
        while (!path.empty()) {
            const auto [id, next] = path.back();
            if (next < plans_[id].successors.size()) {
                ++path.back().second;
                enter(plans_[id].successors[next]);
            } else {
                order.push_back(id);
                path.pop_back();
            }
        }
    }
    return order;
}

void PlanSet::discard_unless(const std::vector<bool>& is_marked) {
    for (Index id = blind_count_; id < size(); ++id) {
        if (!is_marked[id]) plans_[id] = {};
    }
}

std::vector<bool> PlanSet::active() const {
    std::vector<bool> is_active(size(), false);
    for (const SearchTiles& tiles : tiles_of_block_) {
        for (const Index id : tiles.ids()) is_active[id] = true;
    }
    return is_active;
}

std::vector<bool> PlanSet::best_blind() const {
    std::vector<double> totals(blocks_->model().action_count(), 0.0);
    // A detached copy may lack some.
    for (Index id = 0; id < blind_count_; ++id) {
        double& total = totals[id % totals.size()];
        if (is_alive(id))
            total += std::reduce(plans_[id].values->begin(), plans_[id].values->end());
        else
            total = std::numeric_limits<double>::lowest();
    }
    std::vector<bool> is_chosen(size(), false);
    for (std::size_t id = best_action(totals); id < blind_count_; id += totals.size()) is_chosen[id] = true;
    return is_chosen;
}

std::size_t PlanSet::entry_count(const std::vector<bool>& is_marked) const {
    std::size_t count = 0;
    for (Index id = 0; id < size(); ++id) count += is_marked[id] ? plans_[id].values->size() : 0;
    return count;
}

PlanSet PlanSet::detached(const std::vector<bool>& is_marked) const {
    PlanSet copy(blocks_, blind_count_);
    copy.plans_.resize(is_marked.size());
    copy.best_on_average_.resize(tiles_of_block_.size());
    for (const SearchTiles& tiles : tiles_of_block_) copy.tiles_of_block_.emplace_back(tiles.block());
    for (Index id = 0; id < is_marked.size(); ++id) {
        if (!is_marked[id]) continue;
        copy.plans_[id] = plans_[id];
        copy.plans_[id].values = std::make_shared<std::vector<double>>(*plans_[id].values);
    }
    return copy;
}

PlanSet PlanSet::snapshot() const {
    PlanSet copy = *this;
    for (Index id = blind_count_; id < size(); ++id) {
        if (is_alive(id)) copy.plans_[id].values = std::make_shared<std::vector<double>>(*plans_[id].values);
    }
    return copy;
}

PlanSet PlanSet::only_blind() const {
    const std::vector<bool> is_blind(blind_count_, true);
    PlanSet copy = detached(is_blind);
    copy.activate_only(is_blind);
    return copy;
}

std::vector<Index> PlanSet::adopt(const PlanSet& certified, const std::vector<bool>& is_marked) {
    std::vector<Index> adopted;
    std::vector<Index> numbers(certified.size());
    for (Index id = 0; id < certified.size(); ++id) {
        numbers[id] = id < blind_count_ ? id : size() + static_cast<Index>(adopted.size());
        if (id >= blind_count_ && is_marked[id]) adopted.push_back(id);
    }
    for (Index id = 0; id < blind_count_; ++id) {
        if (!certified.is_alive(id) ||
            std::ranges::equal(*plans_[id].values, *certified[id].values, std::greater_equal()))
            continue;
        const auto raised = std::make_shared<std::vector<double>>(*plans_[id].values);
        std::ranges::transform(*raised, *certified[id].values, raised->begin(), std::ranges::max);
        edit(id).values = raised;
    }
    for (const Index id : adopted) {
        Plan plan = certified[id];
        plan.values = std::make_shared<std::vector<double>>(*plan.values);
        for (Index& successor : plan.successors) successor = numbers[successor];
        add(std::move(plan));
    }
    activate_only(active());
    return adopted;
}

PolicyPtr PlanSet::policy(const std::vector<bool>& is_marked) const {
    std::vector<VectorGroup> empty(blocks_->block_count());
    for (Index number = 0; number < empty.size(); ++number) {
        const Block block = blocks_->block(number);
        for (Index i = 0; i < block.size; ++i)
            empty[number].states.push_back(blocks_->original(block.first + i));
    }
    const Objective& objective = blocks_->objective();
    std::vector groups(objective.layer_count(), empty);
    for (Index id = 0; id < size(); ++id) {
        const Plan& plan = plans_[id];
        if (is_marked[id]) groups[plan.steps][plan.block].vectors.push_back({plan.action, plan.values});
    }
    std::vector<Policy> layers;
    for (Index steps = objective.is_finite() ? 1 : 0; steps < groups.size(); ++steps)
        layers.emplace_back(blocks_->original_state_count(), blocks_->floor(steps), std::move(groups[steps]));
    return std::make_shared<const Policy>(objective.is_finite() ? Policy::by_steps(std::move(layers))
                                                                : std::move(layers[0]));
}

proof::Controller PlanSet::as_proof(const std::vector<bool>& is_marked, std::span<const Index> starts) const {
    proof::Controller controller;
    for (Index number = 0; number < blocks_->block_count(); ++number) {
        const Block block = blocks_->block(number);
        for (Index i = 0; i < block.size; ++i)
            controller.supports.push_back(blocks_->original(block.first + i));
        controller.supports.end_list();
    }
    std::vector<Index> nodes(size());
    std::exclusive_scan(is_marked.begin(), is_marked.end(), nodes.begin(), Index{0},
                        [](Index sum, Index more) { return sum + more; });
    for (Index id = 0; id < size(); ++id) {
        if (!is_marked[id]) continue;
        const Plan& plan = plans_[id];
        const std::span<const Branch> groups = blocks_->branches(plan.block, plan.action);
        const std::span<const Branch> branches = blocks_->ungrouped().branches(plan.block, plan.action);
        std::vector<proof::Link> successors(plan.successors.empty() ? 0 : branches.size());
        for (std::size_t i = 0; i < successors.size(); ++i) {
            const auto group = std::ranges::lower_bound(
                groups, blocks_->group_of(plan.action, branches[i].observation), {}, &Branch::observation);
            successors[i] = {branches[i].observation,
                             nodes[plan.successors[static_cast<std::size_t>(group - groups.begin())]]};
        }
        controller.nodes.push_back({plan.action, plan.block, plan.values, std::move(successors), plan.steps});
    }
    for (const Index id : starts) controller.starts.push_back(nodes[id]);
    return controller;
}

}  // namespace boundscope
