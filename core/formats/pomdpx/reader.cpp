#include "core/formats/pomdpx/reader.hpp"

#include <algorithm>
#include <cmath>

#include "core/formats/limits.hpp"
#include "core/formats/pomdpx/rewards.hpp"
#include "core/formats/text/words.hpp"

namespace boundscope::pomdpx {
namespace {

class Flattener {
public:
    explicit Flattener(XmlDocument& xml)
        : xml_(xml),
          context_(xml.context()),
          variables_(xml),
          start_(xml, variables_, "InitialStateBelief", Role::Previous),
          transitions_(xml, variables_, "StateTransitionFunction", Role::Current),
          emissions_(xml, variables_, "ObsFunction", Role::Observation),
          rewards_(xml, variables_),
          assignment_(variables_.slot_count(), 0) {}

    ModelPtr flatten() {
        PomdpParts parts;
        read_settings(parts);
        context_.end_if_errors();
        parts.visible_count = variables_.visible_count();
        parts.declares_visible = true;
        parts.start = split_start(start(), state_count(), parts.visible_count);
        parts.transitions = table(transitions_, Role::Previous, Role::Current, "transitions", 0.1);
        parts.emissions = table(emissions_, Role::Current, Role::Observation, "observations", 0.4);
        context_.end_if_errors();
        parts.states = variables_.names(Role::Current);
        parts.actions = variables_.names(Role::Action);
        parts.observations = variables_.names(Role::Observation);
        parts.rewards = rewards_.expectations(parts);
        const std::size_t offset = XmlDocument::offset_of(xml_.root().child("Variable"));
        if (!std::ranges::all_of(parts.rewards, [](double reward) { return std::isfinite(reward); })) {
            context_.fatal(offset, "the rewards are too large to add up", "Scale them down.");
        }
        for (FactorProduct* product : {&start_, &transitions_, &emissions_}) product->finish();
        auto model = std::make_shared<const Pomdp>(std::move(parts));
        review_model(context_, *model, offset, discount_offset_);
        return model;
    }

private:
    Index state_count() const { return variables_.count(Role::Current); }
    Index action_count() const { return variables_.count(Role::Action); }
    void assign(Role role, Index index) { variables_.space(role).assign(index, assignment_); }

    void read_settings(PomdpParts& parts) {
        const std::string_view description = xml_.root().child_value("Description");
        if (description.find(cost_marker) != std::string_view::npos) parts.values = ValueKind::Cost;
        if (xml_.root().child("Discount").empty()) return;
        const pugi::xml_node discount = xml_.only_child(xml_.root(), "Discount");
        const std::vector<std::string_view> words = split_words(xml_.text_of(discount));
        if (words.size() != 1)
            context_.fatal(XmlDocument::offset_of(discount), "<Discount> needs one number");
        discount_offset_ = xml_.offset_of(discount, words[0]);
        parts.discount = read_discount(context_, words[0], discount_offset_);
    }

    SparseView start() {
        if (!start_.is_omitted()) return distribution(start_, Role::Previous);
        context_.warning(start_.offset(),
                         "there is no <InitialStateBelief>, so the start is taken as uniform",
                         "Add one if some states are likelier than others.");
        row_ = uniform_belief(state_count());
        return row_;
    }

    SparseView distribution(FactorProduct& product, Role role) {
        const JointSpace& space = variables_.space(role);
        outcomes_.clear();
        product.for_each_outcome(assignment_, [&](double probability) {
            outcomes_.emplace_back(static_cast<Index>(space.index_of(assignment_)), probability);
        });
        collect_row(outcomes_, row_);
        return row_;
    }

    /// A few rows, spread over the table, show a dense one before it is built.
    double estimate_entries(FactorProduct& product, Role given, Role drawn) {
        constexpr std::uint64_t samples = 61;
        const std::uint64_t rows = std::uint64_t{state_count()} * action_count();
        double entries = 0.0;
        for (std::uint64_t i = 0; i < samples && entries <= static_cast<double>(limits::non_zeros); ++i) {
            const std::uint64_t row = (2 * i + 1) * rows / (2 * samples);
            assign(Role::Action, static_cast<Index>(row / state_count()));
            assign(given, static_cast<Index>(row % state_count()));
            entries += static_cast<double>(distribution(product, drawn).size() * rows) / samples;
        }
        return entries;
    }

    SparseRows table(FactorProduct& product, Role given, Role drawn, std::string_view name, double progress) {
        const double row_count = static_cast<double>(state_count()) * action_count();
        context_.require_room(product.offset(), name, row_count, row_count);
        const double estimate = estimate_entries(product, given, drawn);
        context_.require_room(product.offset(), name, estimate, row_count);
        SparseRows rows;
        rows.reserve(static_cast<std::size_t>(row_count), static_cast<std::size_t>(1.1 * estimate));
        for (Index action = 0; action < action_count(); ++action) {
            assign(Role::Action, action);
            for (Index state = 0; state < state_count(); ++state) {
                context_.poll(progress + 0.3 * action / action_count());
                assign(given, state);
                rows.append_row(distribution(product, drawn));
                if (rows.entry_count() <= limits::non_zeros) continue;
                context_.require_room(product.offset(), name, static_cast<double>(rows.entry_count()), 0.0);
            }
        }
        return rows;
    }

    XmlDocument& xml_;
    ReadContext& context_;
    Variables variables_;
    FactorProduct start_;
    FactorProduct transitions_;
    FactorProduct emissions_;
    RewardSum rewards_;
    Assignment assignment_;
    std::size_t discount_offset_ = 0;
    std::vector<std::pair<Index, double>> outcomes_;
    SparseVector row_;
};

}  // namespace

ModelPtr read(ReadContext& context) {
    XmlDocument xml(context, "pomdpx");
    xml.children(xml.root(), {"Description", "Discount", "Variable", "InitialStateBelief",
                              "StateTransitionFunction", "ObsFunction", "RewardFunction"});
    return Flattener(xml).flatten();
}

}  // namespace boundscope::pomdpx
