#include "core/formats/pomdpx/variables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/formats/limits.hpp"
#include "core/formats/text/words.hpp"
#include "core/formats/validation.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::pomdpx {
namespace {

constexpr std::uint64_t saturated_size = std::uint64_t{1} << 40U;
constexpr std::size_t most_slots = 1000;
constexpr std::uint64_t most_joined_names = 1'000'000;

}  // namespace

void JointSpace::add(Index slot, Index slot_size) {
    slots.push_back(slot);
    sizes.push_back(slot_size);
    size = std::min(size * slot_size, saturated_size);
}

Variables::Variables(XmlDocument& xml) : xml_(xml) {
    const pugi::xml_node section = xml.only_child(xml.root(), "Variable");
    for (const pugi::xml_node node : xml.children(section, {"StateVar", "ActionVar", "ObsVar", "RewardVar"}))
        declare(node);
    for (const char* needed : {"StateVar", "ActionVar"}) {
        if (section.child(needed).empty())
            xml.context().error(XmlDocument::offset_of(section),
                                fmt::format("<Variable> has no <{}>", needed));
    }
    xml.context().end_if_errors();
    build_spaces(XmlDocument::offset_of(section));
}

void Variables::declare(pugi::xml_node node) {
    const std::string_view kind = node.name();
    if (kind != "StateVar") {
        xml_.allow_attributes(node, {"vname"});
        if (kind == "RewardVar") {
            reward_names_.push_back(xml_.attribute(node, "vname"));
        } else {
            const bool is_action = kind == "ActionVar";
            add_slot(node, "vname", is_action ? Role::Action : Role::Observation,
                     read_values(node, is_action ? 'a' : 'o'));
        }
        return;
    }
    xml_.allow_attributes(node, {"vnamePrev", "vnameCurr", "fullyObs"});
    const auto values = read_values(node, 's');
    const Index previous = add_slot(node, "vnamePrev", Role::Previous, values);
    const Index current = add_slot(node, "vnameCurr", Role::Current, values);
    slots_[previous].twin = current;
    slots_[current].twin = previous;
    const std::string_view observed =
        node.attribute("fullyObs").empty() ? "false" : xml_.attribute(node, "fullyObs");
    if (equal_ignoring_case(observed, "true") || observed == "1") {
        visible_.add(current, values->size());
    } else if (equal_ignoring_case(observed, "false") || observed == "0") {
        hidden_slots_.push_back(current);
    } else {
        xml_.context().error(XmlDocument::offset_of(node),
                             fmt::format("fullyObs must be 'true' or 'false', not {}", in_quotes(observed)));
    }
}

std::shared_ptr<const NameTable> Variables::read_values(pugi::xml_node node, char prefix) const {
    ReadContext& context = xml_.context();
    const std::vector<pugi::xml_node> lists = xml_.children(node, {"ValueEnum", "NumValues"});
    if (lists.size() != 1) {
        const bool is_misspelt = lists.empty() && node.first_child().type() == pugi::node_element;
        if (!is_misspelt) {
            context.error(XmlDocument::offset_of(node),
                          fmt::format("<{}> needs one <ValueEnum> or one <NumValues>", node.name()));
        }
        return std::make_shared<NameTable>(1);
    }
    const std::vector<std::string_view> words = split_words(xml_.text_of(lists[0]));
    const std::size_t offset = XmlDocument::offset_of(lists[0]);
    const bool is_count = std::string_view(lists[0].name()) == "NumValues";
    const std::uint64_t count = !is_count           ? words.size()
                                : words.size() == 1 ? parse_count(words[0]).value_or(0)
                                                    : 0;
    if (count == 0 || count > limits::states) {
        context.error(offset, is_count ? fmt::format("<NumValues> needs a whole number from 1 to {}",
                                                     grouped_text(limits::states))
                                       : fmt::format("<ValueEnum> needs from 1 to {} names",
                                                     grouped_text(limits::states)));
        return std::make_shared<NameTable>(1);
    }
    if (is_count) return std::make_shared<NameTable>(static_cast<Index>(count), prefix);
    auto names = std::make_shared<NameTable>();
    for (const std::string_view word : words) {
        if (word == "*" || word == "-")
            context.error(xml_.offset_of(lists[0], word), fmt::format("'{}' cannot be a value", word));
        review_name(context, word, words.size() == 1, xml_.offset_of(lists[0], word));
        if (!names->add(word))
            context.error(xml_.offset_of(lists[0], word),
                          fmt::format("the value {} is listed twice", in_quotes(word)));
    }
    return names;
}

Index Variables::add_slot(pugi::xml_node node, const char* attribute, Role role,
                          std::shared_ptr<const NameTable> values) {
    const std::string_view name = xml_.attribute(node, attribute);
    const std::size_t offset = XmlDocument::offset_of(node);
    if (slots_.size() >= most_slots)
        xml_.context().fatal(offset, "there are too many variables", {}, DiagnosticKind::TooLarge);
    if (!by_name_.emplace(name, slot_count()).second) {
        xml_.context().error(offset, fmt::format("the variable name {} is used twice", in_quotes(name)));
    }
    slots_.push_back({name, role, std::move(values), no_index, offset});
    return slot_count() - 1;
}

void Variables::build_spaces(std::size_t offset) {
    const auto add = [&](Index slot) {
        spaces_.at(static_cast<std::size_t>(slots_[slot].role)).add(slot, slots_[slot].size());
    };
    for (const std::vector<Index>* group : {&visible_.slots, &hidden_slots_}) {
        for (const Index current : *group) {
            add(current);
            add(slots_[current].twin);
        }
    }
    // The fully observed variables join the observation.
    spaces_.at(static_cast<std::size_t>(Role::Observation)) = visible_;
    for (Index slot = 0; slot < slot_count(); ++slot) {
        if (slots_[slot].twin == no_index) add(slot);
    }
    const auto require = [&](Role role, std::string_view noun, std::size_t limit) {
        if (space(role).size <= limit) return;
        xml_.context().fatal(offset,
                             fmt::format("the variables combine into {}{}; the limit is {}",
                                         space(role).size == saturated_size ? "at least " : "",
                                         counted(space(role).size, noun), grouped_text(limit)),
                             {}, DiagnosticKind::TooLarge);
    };
    require(Role::Current, "state", limits::states);
    require(Role::Action, "action", limits::actions);
    require(Role::Observation, "observation", limits::observations);
}

bool Variables::is_reward(std::string_view name) const {
    return std::ranges::find(reward_names_, name) != reward_names_.end();
}

Index Variables::find(std::string_view name, std::size_t offset) const {
    if (const auto found = by_name_.find(name); found != by_name_.end()) return found->second;
    std::vector<std::string_view> known;
    known.reserve(slots_.size());
    for (const Slot& slot : slots_) known.push_back(slot.name);
    xml_.context().fatal(offset, fmt::format("unknown variable {}", in_quotes(name)),
                         suggest_nearest(name, known), DiagnosticKind::UnknownName);
}

std::optional<Index> Variables::find_value(Index slot, std::string_view word, std::size_t offset) const {
    const NameTable& values = *slots_[slot].values;
    const std::optional<Index> value = values.find(word);
    if (!value) {
        xml_.context().error(
            offset, fmt::format("{} is not a value of {}", in_quotes(word), in_quotes(slots_[slot].name)),
            values.advice_on(word), DiagnosticKind::UnknownName);
    }
    return value;
}

Names Variables::names(Role role) const {
    // A variable with one unnamed value adds nothing to a name.
    JointSpace joint;
    for (const Index slot : space(role).slots) {
        if (slots_[slot].size() > 1 || !slots_[slot].values->labels().empty())
            joint.add(slot, slots_[slot].size());
    }
    if (joint.slots.size() == 1) return slots_[joint.slots[0]].values->names();
    if (joint.slots.empty() || joint.size > most_joined_names) return Names(count(role));
    std::vector<std::string> labels(joint.size);
    Assignment assignment(slot_count());
    for (Index index = 0; index < labels.size(); ++index) {
        joint.assign(index, assignment);
        for (const Index slot : joint.slots) {
            if (slot != joint.slots[0]) labels[index] += '_';
            labels[index] += slots_[slot].values->name_of(assignment[slot]);
        }
    }
    return Names(std::move(labels));
}

std::string Variables::describe(const std::vector<Index>& slots, const Assignment& assignment) const {
    std::string text;
    for (const Index slot : slots) {
        text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", slots_[slot].name,
                            slots_[slot].values->name_of(assignment[slot]));
    }
    return text;
}

}  // namespace boundscope::pomdpx
