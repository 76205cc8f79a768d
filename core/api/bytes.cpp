#include <algorithm>

#include "core/api/internals.hpp"
#include "core/api/packing.hpp"
#include "core/formats/limits.hpp"
#include "core/model/posing.hpp"

namespace boundscope::api {

/// A policy for one number of steps to go.
struct PackedLayer {
    struct Vector {
        Index action = 0;
        std::vector<double> values;
        std::vector<PolicyLink> links;
    };
    struct Group {
        std::vector<Index> states;
        std::vector<Vector> vectors;
    };

    double floor = 0.0;
    std::vector<Group> groups;
    bool is_controller = false;
    std::vector<Index> starts;
};

using PackedConstant = std::pair<std::string, std::string>;

// The last parameter picks the struct, whether `one` is being written or read.
void fields(auto& io, auto& one, const SparseVector* /*kind*/) {
    io(one.indices, one.values);
}
void fields(auto& io, auto& one, const StartBelief* /*kind*/) {
    io(one.weight, one.belief);
}
void fields(auto& io, auto& one, const MapLayer* /*kind*/) {
    io(one.name, one.cells);
}
void fields(auto& io, auto& one, const MapMark* /*kind*/) {
    io(one.cell, one.text);
}
void fields(auto& io, auto& one, const StateMap* /*kind*/) {
    io(one.columns, one.rows, one.layers, one.marks);
}
void fields(auto& io, auto& one, const Goal* /*kind*/) {
    io(one.kind, one.reach, one.avoid, one.text);
}
void fields(auto& io, auto& one, const StateLabel* /*kind*/) {
    io(one.name, one.states);
}
void fields(auto& io, auto& one, const PomdpParts* /*kind*/) {
    io(one.states, one.actions, one.observations, one.discount, one.values, one.transitions, one.emissions,
       one.rewards, one.start, one.visible_count, one.map, one.declares_visible, one.horizon, one.goal,
       one.unavailable, one.labels);
}
void fields(auto& io, auto& one, const RunSpec* /*kind*/) {
    io(one.discount, one.horizon, one.terminal_values, one.reach, one.avoid);
}
void fields(auto& io, auto& one, const PackedConstant* /*kind*/) {
    io(one.first, one.second);
}
void fields(auto& io, auto& one, const Interval* /*kind*/) {
    io(one.lower, one.upper);
}
void fields(auto& io, auto& one, const PolicyLink* /*kind*/) {
    io(one.observation, one.node);
}
void fields(auto& io, auto& one, const PackedLayer::Vector* /*kind*/) {
    io(one.action, one.values, one.links);
}
void fields(auto& io, auto& one, const PackedLayer::Group* /*kind*/) {
    io(one.states, one.vectors);
}
void fields(auto& io, auto& one, const PackedLayer* /*kind*/) {
    io(one.floor, one.groups, one.is_controller, one.starts);
}

void fields(Packer& out, const Names& names, const Names* /*kind*/) {
    out(names.size(), names.has_labels() ? listed(names) : std::vector<std::string>());
}

void fields(Unpacker& in, Names& names, const Names* /*kind*/) {
    const auto count = in.next<Index>();
    auto labels = in.next<std::vector<std::string>>();
    require_intact((labels.empty() || labels.size() == count) && count <= limits::states);
    names = labels.empty() ? Names(count) : Names(std::move(labels));
}

void fields(Packer& out, const SparseRows& rows, const SparseRows* /*kind*/) {
    out(rows.row_count());
    for (std::size_t i = 0; i < rows.row_count(); ++i) {
        const SparseView row = rows[i];
        out(static_cast<Index>(row.size()));
        for (std::size_t j = 0; j < row.size(); ++j) out(row.indices[j], row.values[j]);
    }
}

void fields(Unpacker& in, SparseRows& rows, const SparseRows* /*kind*/) {
    for (auto count = in.next<std::size_t>(); count > 0; --count) {
        for (auto entries = in.next<Index>(); entries > 0; --entries) {
            const auto index = in.next<Index>();
            rows.push_back(index, in.next<double>());
        }
        rows.end_row();
    }
}

void fields(Packer& out, const Program& program, const Program* /*kind*/) {
    const ModelChoices& choices = program.choices;
    out(program.text, std::vector<PackedConstant>(choices.constants.begin(), choices.constants.end()),
        choices.property, choices.properties_file);
}

void fields(Unpacker& in, Program& program, const Program* /*kind*/) {
    std::vector<PackedConstant> constants;
    in(program.text, constants, program.choices.property, program.choices.properties_file);
    program.choices.constants.insert(constants.begin(), constants.end());
}

namespace {

/// Each ends in its version.
constexpr std::string_view model_signature = "Boundscope model 1\n";
constexpr std::string_view policy_signature = "Boundscope policy 1\n";

Unpacker after_signature(std::string_view bytes, std::string_view signature) {
    if (bytes.starts_with(signature)) return Unpacker(bytes.substr(signature.size()));
    const std::string_view kind = signature.substr(0, signature.rfind(' '));
    throw Error(bytes.starts_with(kind) ? "the bytes are from a later release of Boundscope"
                                        : "the bytes are not those of a " + std::string(kind));
}

bool ascend_below(const std::vector<Index>& indices, Index count) {
    return std::ranges::adjacent_find(indices, std::greater_equal()) == indices.end() &&
           (indices.empty() || indices.back() < count);
}

/// What the model's constructor does not check.
void require_sound_extras(const PomdpParts& parts) {
    const Index states = parts.states.size();
    require_intact(parts.values == ValueKind::Reward || parts.values == ValueKind::Cost);
    for (const StateLabel& label : parts.labels) require_intact(ascend_below(label.states, states));
    if (const std::optional<Goal>& goal = parts.goal)
        require_intact(goal->kind <= GoalKind::Total && ascend_below(goal->reach, states) &&
                       ascend_below(goal->avoid, states));
    if (!parts.map) return;
    require_intact(parts.map->columns > 0 && parts.map->rows > 0);
    for (const MapLayer& layer : parts.map->layers) require_intact(layer.cells.size() == states);
}

void pack_model(Packer& out, const Model& model) {
    const auto& contents = Internals::of(model);
    out(contents.model->parts(), contents.name, contents.warnings, contents.asked,
        contents.program != nullptr);
    if (contents.program) out(*contents.program);
    out(contents.is_generated);
}

Model unpack_model(Unpacker& in) {
    auto parts = in.next<PomdpParts>();
    require_sound_extras(parts);
    return Internals::make<Model>(
        {.model = with_public_errors([&] { return std::make_shared<const Pomdp>(std::move(parts)); }),
         .name = in.next<std::string>(),
         .warnings = in.next<std::vector<std::string>>(),
         .asked = in.next<RunSpec>(),
         .program = in.next<bool>() ? std::make_shared<const Program>(in.next<Program>()) : nullptr,
         .is_generated = in.next<bool>()});
}

PackedLayer packed(const CorePolicy& policy) {
    PackedLayer layer{policy.floor(), {}, policy.is_controller(), policy.starts()};
    for (const VectorGroup& group : policy.groups()) {
        layer.groups.push_back({group.states, {}});
        for (const AlphaVector& vector : group.vectors)
            layer.groups.back().vectors.push_back({vector.action, *vector.values, vector.successors});
    }
    return layer;
}

CorePolicy unpacked(PackedLayer layer, const Pomdp& model) {
    std::vector<VectorGroup> groups;
    for (auto& [states, vectors] : layer.groups) {
        require_intact(ascend_below(states, model.state_count()));
        groups.push_back({std::move(states), {}});
        for (auto& [action, values, links] : vectors) {
            require_intact(action < model.action_count());
            for (const PolicyLink& link : links) require_intact(link.observation < model.observation_count());
            groups.back().vectors.push_back(
                {action, std::make_shared<const std::vector<double>>(std::move(values)), std::move(links)});
        }
    }
    if (!layer.is_controller) return {model.state_count(), layer.floor, std::move(groups)};
    require_intact(layer.starts.size() == model.start().size());
    return CorePolicy::controller(model.state_count(), layer.floor, std::move(groups),
                                  std::move(layer.starts));
}

}  // namespace

std::string Model::to_bytes() const {
    Packer out(model_signature);
    pack_model(out, *this);
    return out.take();
}

Model Model::from_bytes(std::string_view bytes) {
    Unpacker in = after_signature(bytes, model_signature);
    Model model = unpack_model(in);
    require_intact(in.is_done());
    return model;
}

std::string Policy::to_bytes() const {
    const CorePolicy& policy = *contents_->policy;
    Packer out(policy_signature);
    pack_model(out, contents_->model);
    out(policy.horizon());
    for (Index steps = 1; steps <= policy.horizon().value_or(1); ++steps) out(packed(policy.at_steps(steps)));
    out(policy.has_guarantee(), contents_->optimum);
    return out.take();
}

Policy Policy::from_bytes(std::string_view bytes) {
    return with_public_errors([&] {
        Unpacker in = after_signature(bytes, policy_signature);
        const Model model = unpack_model(in);
        const CoreObjective objective = Internals::of(model).objective();
        const ModelPtr posed_model = posed(Internals::of(model).model, objective);
        const auto horizon = in.next<std::optional<Index>>();
        require_intact(horizon != 0U);
        std::vector<CorePolicy> layers;
        while (layers.size() < horizon.value_or(1))
            layers.push_back(unpacked(in.next<PackedLayer>(), *posed_model));
        CorePolicy policy = horizon ? CorePolicy::by_steps(std::move(layers)) : std::move(layers[0]);
        if (!in.next<bool>()) policy = policy.without_guarantee();
        const auto optimum = in.next<Interval>();
        require_intact(in.is_done() && !policy_misfit(policy, objective));
        return Internals::make<Policy>(
            {model, objective, posed_model, std::make_shared<const CorePolicy>(std::move(policy)), optimum});
    });
}

}  // namespace boundscope::api
