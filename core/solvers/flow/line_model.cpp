#include "core/solvers/flow/line_model.hpp"

#include <algorithm>
#include <numeric>

#include "core/solvers/flow/tuning.hpp"
#include "core/solvers/search_tiles.hpp"

namespace boundscope::flow {
namespace {

/// Products of smaller chances could be denormal floats, which are slow.
float chance_as_float(double chance) {
    return chance < 1e-10 ? 0.0F : static_cast<float>(chance);
}

Index target_of(const Step& step, Index block) {
    return static_cast<Index>(std::ranges::find(step.targets, block, &Target::block) - step.targets.begin());
}

}  // namespace

Panels::Panels(std::vector<Entry> entries, Index group_count) {
    std::ranges::sort(entries, {}, [](const Entry& entry) {
        return std::pair(entry.row / simd::line_floats, entry.column);
    });
    auto entry = entries.begin();
    for (Index group = 0; group < group_count; ++group) {
        starts_.push_back(static_cast<Index>(size()));
        for (; entry != entries.end() && entry->row / simd::line_floats == group; ++entry) {
            if (size() == starts_.back() || columns_.back() != entry->column) {
                columns_.push_back(entry->column);
                entries_.emplace_back();
            }
            entries_.back().entries[entry->row % simd::line_floats] = entry->value;
        }
    }
    starts_.push_back(static_cast<Index>(size()));
    entries_.shrink_to_fit();
}

std::span<const Index> Target::among(std::span<const Index> places) const {
    if (places.empty() || (places.front() >= first_line && places.back() < first_line + line_count))
        return places;
    return {std::ranges::lower_bound(places, first_line),
            std::ranges::lower_bound(places, first_line + line_count)};
}

simd::PatchView Target::part_of(simd::PatchView next) const {
    const std::span<const Index> places = among(next.places);
    return {places, next.lines + (places.data() - next.places.data()), first_line};
}

float Step::condition(simd::PatchView next, std::size_t branch, Patch& posterior) const {
    const Target& target = targets[branches[branch].first];
    const simd::PatchView part = target.part_of(next);
    posterior.places().resize(part.places.size());
    std::ranges::transform(part.places, posterior.places().begin(),
                           [&](Index place) { return place - part.first; });
    return simd::multiply(part, target.likelihoods[branches[branch].second], posterior.room_for_lines());
}

std::unique_ptr<const LineModel> LineModel::build(const BlockModel& blocks, Budget& budget) {
    // In either direction, each state and action has about a line, and each transition a float.
    const PomdpParts& parts = blocks.model().parts();
    const std::size_t least_bytes = 2 * std::max(sizeof(simd::Line) * parts.rewards.size(),
                                                 sizeof(float) * parts.transitions.entry_count());
    if (least_bytes > tuning.most_table_bytes || !budget.could_spare(4 * least_bytes) ||
        blocks.extreme() > tuning.most_extreme_ratio * blocks.magnitude())
        return nullptr;
    auto model = std::make_unique<LineModel>(blocks);
    std::size_t most_lines = 0;
    for (Index block = 0; block < blocks.block_count(); ++block) {
        for (Index action = 0; action < model->action_count(); ++action) {
            const std::size_t likelihood_lines = std::transform_reduce(
                blocks.branches(block, action).begin(), blocks.branches(block, action).end(), std::size_t{0},
                std::plus(), [&](const Branch& branch) { return model->line_count(branch.block); });
            model->byte_count_ += sizeof(Step) + sizeof(simd::Line) * likelihood_lines;
            if (model->byte_count_ > tuning.most_table_bytes || budget.exhausted()) return nullptr;
            const Step& step = model->steps_.emplace_back(model->make_step(block, action));
            model->byte_count_ += sizeof(simd::Line) * (step.backward.size() + step.forward.size());
            most_lines = std::max<std::size_t>({most_lines, step.next_line_count, step.rewards.size()});
        }
    }
    if (model->byte_count_ > tuning.most_table_bytes) return nullptr;
    model->places_.resize(most_lines);
    std::iota(model->places_.begin(), model->places_.end(), Index{0});
    return model;
}

void LineModel::add_likelihoods(Step& step, std::span<const Branch> branches) const {
    std::size_t line_total = 0;
    for (const Branch& branch : branches) line_total += line_count(branch.block);
    step.likelihoods.resize(line_total);
    std::span<simd::Line> room = step.likelihoods;
    for (const Branch& branch : branches) {
        const Index number = target_of(step, branch.block);
        if (number == step.targets.size()) {
            step.targets.push_back({branch.block, step.next_line_count, line_count(branch.block), {}, {}});
            step.next_line_count += line_count(branch.block);
        }
        Target& target = step.targets[number];
        step.branches.emplace_back(number, static_cast<Index>(target.branches.size()));
        target.branches.push_back(static_cast<Index>(step.branches.size() - 1));
        target.likelihoods.push_back(room.data());
        const SparseView chances = blocks_.likelihoods(branch);
        for (std::size_t i = 0; i < chances.size(); ++i)
            entry_of(room, chances.indices[i] - blocks_.block(branch.block).first) =
                chance_as_float(chances.values[i]);
        room = room.subspan(target.line_count);
    }
}

Step LineModel::make_step(Index number, Index action) const {
    const Block block = blocks_.block(number);
    Step step;
    add_likelihoods(step, blocks_.branches(number, action));
    step.rewards.resize(line_count(number));
    std::vector<Panels::Entry> entries;
    for (Index state = 0; state < block.size; ++state) {
        const double reward = blocks_.model().reward(block.first + state, action) / blocks_.magnitude();
        entry_of(step.rewards, state) = search_float(reward - tuning.float_margin * std::abs(reward));
        const SparseView row = blocks_.model().transition(block.first + state, action);
        for (std::size_t i = 0; i < row.size(); ++i) {
            const Target& target = step.targets[target_of(step, blocks_.block_of_state(row.indices[i]))];
            const Index next = row.indices[i] - blocks_.block(target.block).first;
            entries.push_back({state, target.first_line * simd::line_floats + next,
                               chance_as_float(blocks_.objective().discount() * row.values[i])});
        }
    }
    step.backward = Panels(entries, line_count(number));
    for (Panels::Entry& entry : entries) std::swap(entry.row, entry.column);
    step.forward = Panels(std::move(entries), step.next_line_count);
    for (Index line = 0; line < line_count(number); ++line) {
        Index last = no_index;
        for (const Index next : step.backward.columns(line)) {
            if (std::exchange(last, next / simd::line_floats) != next / simd::line_floats)
                step.reached.push_back(last);
        }
        step.reached.end_list();
    }
    return step;
}

Stepper::Stepper(const LineModel& model)
    : spread_(model.most_lines()), mixed_(model.most_lines()), is_reached_(model.most_lines(), 0) {}

void Stepper::predict(const Step& step, simd::PatchView belief, Patch& next) {
    for (std::size_t i = 0; i < belief.places.size(); ++i) {
        spread_[belief.places[i]] = belief.lines[i];
        for (const Index line : step.reached[belief.places[i]]) is_reached_[line] = 1;
    }
    next.places().clear();
    for (Index line = 0; line < step.next_line_count; ++line) {
        if (std::exchange(is_reached_[line], 0) != 0) next.places().push_back(line);
    }
    simd::multiply_groups(step.forward.view(), next.places(), spread_.data(), next.room_for_lines());
    for (const Index place : belief.places) spread_[place] = {};
    work_ += 40 + step.next_line_count + next.size() * step.forward.size() / step.next_line_count / 2;
}

void Stepper::evaluate(const Step& step, std::span<const Index> links,
                       std::span<simd::Line* const> values_by_node, std::span<const Index> places,
                       std::span<const Index> next_places, simd::Line* values) {
    for (const Target& target : step.targets) {
        const std::span<const Index> lines = target.among(next_places);
        successors_.resize(target.branches.size());
        std::ranges::transform(target.branches, successors_.begin(),
                               [&](Index branch) { return values_by_node[links[branch]]; });
        simd::mix_below(lines, target.first_line, target.likelihoods, successors_, tuning.float_margin,
                        mixed_.data());
        work_ += 20 + successors_.size() * (3 + lines.size());
    }
    simd::update_groups(step.backward.view(), places, mixed_.data(), step.rewards.data(), values);
    work_ += 40 + places.size() * step.backward.size() / step.rewards.size() / 2;
}

}  // namespace boundscope::flow
