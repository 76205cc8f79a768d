#include "core/solvers/flow/flow_graph.hpp"

#include <numeric>

#include "core/solvers/flow/tuning.hpp"

namespace boundscope::flow {
namespace {

/// Less is lost in the floats of the lines that it is spread over.
constexpr float least_mass = 1e-11F;
constexpr Index nodes_between_polls = 64;

Index lines_per_part(Index line_count) {
    return (line_count + 63) / 64;
}

/// A small block is always taken whole.
std::uint64_t parts_of(simd::PatchView patch, Index line_count) {
    if (line_count <= tuning.most_lines_kept_whole) return (std::uint64_t{1} << line_count) - 1;
    std::uint64_t parts = 0;
    for (const Index place : patch.places)
        parts |= std::uint64_t{1} << ((place - patch.first) / lines_per_part(line_count));
    return parts;
}

Belief uniform_in(Block block) {
    Belief belief;
    for (Index i = 0; i < block.size; ++i) belief.push_back(block.first + i, 1.0 / block.size);
    return belief;
}

}  // namespace

void drop_light_lines(Patch& belief, float mass, Index line_count) {
    // Even a belief that is spread evenly must keep its lines.
    const float share =
        std::min(tuning.light_line_share, 0.1F / static_cast<float>(line_count * simd::line_floats));
    if (line_count > tuning.most_lines_kept_whole) belief.trim(share * mass);
}

FlowGraph::FlowGraph(const LineModel& model, const FoundPlans& found)
    : model_(model),
      start_count_(found.starts.size()),
      stepper_(model),
      helpers_([&model] { return Stepper(model); }) {
    const BlockModel& blocks = model.blocks();
    std::vector<bool> is_root = found.plans.best_blind();
    const std::vector<bool> is_active = found.plans.active();
    for (Index id = found.plans.blind_count(); id < found.plans.size(); ++id) is_root[id] = is_active[id];
    for (const Index id : found.starts) is_root[id] = true;
    std::vector<Index> ids = found.plans.successors_first(is_root);
    std::ranges::reverse(ids);
    std::vector<Index> numbers(found.plans.size());
    for (Index i = 0; i < ids.size(); ++i) numbers[ids[i]] = i;

    for (const Index id : ids) {
        const Plan& plan = found.plans[id];
        const Block block = blocks.block(plan.block);
        const BeliefView belief = id < found.plans.blind_count() ? BeliefView() : found.belief_of(id);
        Node node{plan.block,
                  {plan.action, plan.successors},
                  belief.empty() ? Patch(block, uniform_in(block), 1.0) : Patch(block, belief, 1.0)};
        for (Index& link : node.choice.links) link = numbers[link];
        const std::span<simd::Line> values = edit_values(append(std::move(node)));
        for (Index i = 0; i < block.size; ++i)
            entry_of(values, i) = search_float((*plan.values)[i] / blocks.magnitude());
    }
    for (std::size_t i = 0; i < start_count_; ++i) {
        const auto& [weight, belief] = blocks.model().start()[i];
        sources_.push_back(
            {Patch(blocks.block(blocks.block_of(belief)), belief, weight), numbers[found.starts[i]]});
    }
    work_ += 4 * entry_count_;
}

float FlowGraph::typical_mass() const {
    return static_cast<float>(model_.blocks().objective().effective_steps() / size());
}

double FlowGraph::value() const {
    double total = 0.0;
    for (const Source& start : starts()) total += value_at(start.node, start.belief);
    return total * model_.blocks().magnitude();
}

Index FlowGraph::append(Node node) {
    const std::size_t line_count = model_.line_count(node.block);
    order_.push_back(size());
    nodes_.push_back(std::move(node));
    values_.push_back(storage_.emplace_back(2 * line_count).data());
    inflows_.emplace_back();
    entry_count_ += line_count * simd::line_floats;
    work_ += 400 + 20 * line_count;
    return size() - 1;
}

Index FlowGraph::add(Node node) {
    const Index id = append(std::move(node));
    evaluate_whole(id, stepper_, values_[id]);
    return id;
}

void FlowGraph::change(Index id, Choice choice) {
    Node& node = nodes_[id];
    node.choice = std::move(choice);
    if (node.mass > 0.0F) stepper_.predict(step_of(id), node.belief.view(), node.next);
}

void FlowGraph::sort() {
    std::ranges::sort(order_, {}, [&](Index id) { return std::pair(nodes_[id].time, id); });
    work_ += 150 * order_.size();
}

void FlowGraph::renumber(std::span<const Index> heirs) {
    std::erase_if(order_, [&](Index id) { return heirs[id] != no_index; });
    std::vector<Index> numbers(size());
    for (Index i = 0; i < order_.size(); ++i) numbers[order_[i]] = i;
    for (Index id = 0; id < size(); ++id) {
        if (heirs[id] == no_index) continue;
        numbers[id] = numbers[heirs[id]];
        entry_count_ -= edit_values(id).size() * simd::line_floats;
    }
    const auto reorder = [&]<class T>(std::vector<T>& items) {
        std::vector<T> kept;
        kept.reserve(order_.size() + order_.size() / 4);
        for (const Index id : order_) kept.push_back(std::move(items[id]));
        items = std::move(kept);
    };
    reorder(nodes_);
    reorder(storage_);
    reorder(values_);
    reorder(inflows_);
    for (Node& node : nodes_) {
        for (Index& link : node.choice.links) link = numbers[link];
    }
    for (Source& source : sources_) source.node = numbers[source.node];
    std::iota(order_.begin(), order_.end(), Index{0});
    work_ += 200 * order_.size();
}

void FlowGraph::receive(Index id) {
    Node& node = nodes_[id];
    const Inflow inflow = std::exchange(inflows_[id], {});
    const Index line_count = model_.line_count(node.block);
    const Index width = lines_per_part(line_count);
    received_.places().clear();
    for_each_lane(inflow.parts, [&](std::size_t part) {
        const Index first = static_cast<Index>(part) * width;
        for (Index line = first; line < std::min(first + width, line_count); ++line)
            received_.places().push_back(line);
    });
    node.mass = simd::drain(received_.places(), inflow_lines(id, line_count), received_.room_for_lines());
    work_ += 60 + 4 * received_.size();
    if (inflow.mass > 0.0F) node.time = inflow.timed_mass / inflow.mass;
    drop_light_lines(received_, node.mass, line_count);
    if (node.mass < least_mass || received_.empty()) {
        node.mass = 0.0F;
        node.next.places().clear();
        return;
    }
    node.belief.assign(received_.view());
    stepper_.predict(step_of(id), node.belief.view(), node.next);
}

void FlowGraph::send(Index id, float lightest) {
    const Node& node = nodes_[id];
    for (const Target& target : step_of(id).targets) {
        const simd::PatchView part = target.part_of(node.next.view());
        if (part.places.empty()) continue;
        const std::uint64_t parts = parts_of(part, target.line_count);
        for (std::size_t i = 0; i < target.branches.size(); ++i) {
            const Index link = node.choice.links[target.branches[i]];
            const float mass =
                simd::pour(part, target.likelihoods[i], lightest, inflow_lines(link, target.line_count));
            if (mass <= lightest) continue;
            inflows_[link].parts |= parts;
            inflows_[link].mass += mass;
            inflows_[link].timed_mass += mass * (node.time + 1.0F);
        }
        work_ += target.branches.size() * (12 + 3 * part.places.size());
    }
}

void FlowGraph::sweep_mass(Budget& budget) {
    for (const Source& source : sources_) {
        const simd::PatchView belief = source.belief.view();
        const Index line_count = model_.line_count(nodes_[source.node].block);
        for (std::size_t i = 0; i < belief.places.size(); ++i) {
            auto& entries = inflow_lines(source.node, line_count)[belief.places[i]].entries;
            std::ranges::transform(entries, belief.lines[i].entries, entries.begin(), std::plus());
        }
        inflows_[source.node].parts |= parts_of(belief, line_count);
    }
    // Sweeps begin at the start, even if much mass comes back to it.
    for (const Source& start : starts()) inflows_[start.node].mass += 1e6F;
    const float lightest = tuning.lightest_link * typical_mass();
    for (std::size_t i = 0; i < order_.size() && (i % nodes_between_polls != 0 || !budget.exhausted()); ++i) {
        receive(order_[i]);
        send(order_[i], lightest);
    }
}

void FlowGraph::evaluate_whole(Index id, Stepper& stepper, simd::Line* out) const {
    const Step& step = step_of(id);
    stepper.evaluate(step, nodes_[id].choice.links, values_, model_.first_places(step.rewards.size()),
                     model_.first_places(step.next_line_count), out);
}

double FlowGraph::sweep_whole_values(Budget& budget, const ChangeListener& on_change) {
    const std::size_t width = model_.most_lines();
    const bool is_shared = width > tuning.most_lines_kept_whole;
    const std::size_t batch =
        is_shared ? std::clamp<std::size_t>(size() / tuning.batches_per_sweep, 1, 64) : 1;
    Lines fresh(batch * width);
    double change = 0.0;
    for (std::size_t end = order_.size(), count = 0; end > 0 && (count++ % 16 != 0 || !budget.exhausted());) {
        const std::span<const Index> ids = std::span(order_).first(end).last(std::min(batch, end));
        end -= ids.size();
        parallel_ranges(ids.size(), 4, [&](std::size_t first, std::size_t last) {
            for (std::size_t i = first; i < last; ++i)
                evaluate_whole(ids[i], helpers_.local(), &fresh[i * width]);
        });
        for (std::size_t i = 0; i < ids.size(); ++i) {
            const Node& node = nodes_[ids[i]];
            const auto values = std::span(fresh).subspan(i * width, model_.line_count(node.block));
            if (on_change) on_change(ids[i], values);
            if (node.mass > 0.0F)
                change += simd::dot(node.belief.view(), values.data()) - value_at(ids[i], node.belief);
            std::ranges::copy(values, values_[ids[i]]);
        }
    }
    work_ += 100 * order_.size() + entry_count_ / 4;
    return change;
}

double FlowGraph::sweep_values(const std::function<bool(Index)>& is_whole, Budget& budget) {
    double change = 0.0;
    for (std::size_t i = order_.size(); i-- > 0 && (i % nodes_between_polls != 0 || !budget.exhausted());) {
        const Index id = order_[i];
        const Node& node = nodes_[id];
        const float before = value_at(id, node.belief);
        if (is_whole(id)) {
            evaluate_whole(id, stepper_, values_[id]);
        } else if (node.mass > 0.0F) {
            stepper_.evaluate(step_of(id), node.choice.links, values_, node.belief.view().places,
                              node.next.view().places, values_[id]);
        }
        if (node.mass > 0.0F) change += value_at(id, node.belief) - before;
    }
    work_ += 80 * order_.size();
    return change;
}

}  // namespace boundscope::flow
