#include "core/formats/pomdpx/factor.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/formats/text/words.hpp"

namespace boundscope::pomdpx {
namespace {

constexpr std::uint64_t most_cached_rows = 1U << 18U;

std::string_view phrase_of(Role role) {
    constexpr std::array<std::string_view, 4> phrases{"a vnamePrev", "a vnameCurr", "an action",
                                                      "an observation"};
    return phrases.at(static_cast<std::size_t>(role));
}

bool may_be_parent(Role parent, std::optional<Role> output) {
    if (output == Role::Previous) return parent == Role::Previous;
    if (output == Role::Current) return parent != Role::Observation;
    return !output || parent != Role::Previous;
}

}  // namespace

Factor::Factor(XmlDocument& xml, const Variables& variables, pugi::xml_node element,
               std::optional<Role> output)
    : variables_(variables),
      offset_(XmlDocument::offset_of(element)),
      checker_(xml.context(), [this] { return parameter_->looks_transposed(); }) {
    xml.children(element, {"Var", "Parent", "Parameter"});
    read_signature(xml, element, output);
    const pugi::xml_node parameter = xml.only_child(element, "Parameter");
    xml.allow_attributes(parameter, {"type"});
    const std::string_view type =
        parameter.attribute("type").empty() ? "TBL" : xml.attribute(parameter, "type");
    const bool is_diagram = equal_ignoring_case(type, "DD");
    if (!is_diagram && !equal_ignoring_case(type, "TBL")) {
        xml.context().fatal(XmlDocument::offset_of(parameter),
                            fmt::format("the type must be 'TBL' or 'DD', not {}", in_quotes(type)));
    }
    parameter_ = (is_diagram ? read_diagram : read_table)(xml, variables, signature_, parameter);
    if (signature_.parents.size <= most_cached_rows) cached_rows_.assign(signature_.parents.size, no_index);
}

void Factor::read_signature(XmlDocument& xml, pugi::xml_node element, std::optional<Role> output) {
    ReadContext& context = xml.context();
    std::set<Index> named;
    const auto add_to = [&](JointSpace& space, pugi::xml_node list, std::string_view word) {
        const std::size_t offset = xml.offset_of(list, word);
        const Index slot = variables_.find(word, offset);
        const Role role = variables_[slot].role;
        if (&space == &signature_.outputs ? role != output : !may_be_parent(role, output)) {
            context.fatal(
                offset,
                fmt::format("{} is {}, which cannot be a <{}> in <{}>", in_quotes(word), phrase_of(role),
                            list.name(), element.parent().name()),
                variables_[slot].twin == no_index
                    ? ""
                    : fmt::format("Did you mean {}?", in_quotes(variables_[variables_[slot].twin].name)));
        }
        if (!named.insert(slot).second)
            context.fatal(offset, fmt::format("{} is named twice here", in_quotes(word)));
        space.add(slot, variables_[slot].size());
    };
    const pugi::xml_node defined = xml.only_child(element, "Var");
    const std::vector<std::string_view> names = split_words(xml.text_of(defined));
    if (names.empty()) context.fatal(XmlDocument::offset_of(defined), "<Var> names no variable");
    const std::string_view all_names(names.front().data(), names.back().data() + names.back().size());
    if (output) {
        for (const std::string_view word : names) add_to(signature_.outputs, defined, word);
    } else if (!variables_.is_reward(all_names)) {
        context.warning(
            XmlDocument::offset_of(defined),
            fmt::format("{} is not declared as a <RewardVar>; it counts as one", in_quotes(all_names)));
    }
    const pugi::xml_node parents = xml.only_child(element, "Parent");
    for (const std::string_view word : split_words(xml.text_of(parents))) {
        if (word != "null") add_to(signature_.parents, parents, word);
    }
}

bool Factor::depends_on(Role role) const {
    return std::ranges::any_of(signature_.parents.slots,
                               [&](Index slot) { return variables_[slot].role == role; });
}

SparseView Factor::compute(const Assignment& assignment) {
    const std::size_t offset = parameter_->row(assignment, row_);
    if (signature_.outputs.slots.empty()) return row_;
    const auto describe = [&] {
        const std::string given = variables_.describe(signature_.parents.slots, assignment);
        return fmt::format("the probabilities of {}{}{}",
                           in_quotes(variables_[signature_.outputs.slots[0]].name),
                           given.empty() ? "" : " given ", given);
    };
    // One faulty entry with wildcards is one error. A stand-in row lets reading go on to find others.
    if (faulty_offsets_.contains(offset) || !checker_.normalise(row_, offset, describe)) {
        faulty_offsets_.insert(offset);
        row_ = SparseVector::unit(0);
    }
    return row_;
}

FactorProduct::FactorProduct(XmlDocument& xml, const Variables& variables, const char* section, Role output)
    : offset_(XmlDocument::offset_of(xml.root().child(section).empty() ? xml.root()
                                                                       : xml.root().child(section))) {
    ReadContext& context = xml.context();
    std::vector<bool> is_defined(variables.slot_count(), false);
    for (const pugi::xml_node part : xml.root().children(section)) {
        for (const pugi::xml_node element : xml.children(part, {"CondProb"})) {
            const Factor& factor =
                *factors_.emplace_back(std::make_unique<Factor>(xml, variables, element, output));
            for (const Index slot : factor.signature().outputs.slots) {
                if (is_defined[slot])
                    context.fatal(factor.offset(),
                                  fmt::format("{} has a second <CondProb>", in_quotes(variables[slot].name)));
                is_defined[slot] = true;
            }
        }
    }
    is_omitted_ = output == Role::Previous && factors_.empty() && variables.visible_count() > 1 &&
                  variables.visible_count() == variables.count(output);
    for (Index slot = 0; slot < variables.slot_count() && !is_omitted_; ++slot) {
        if (variables[slot].role != output || is_defined[slot] || variables[slot].size() == 1) continue;
        context.error(offset_,
                      fmt::format("{} has no <CondProb> in <{}>", in_quotes(variables[slot].name), section));
    }
    if (!context.has_errors()) order_by_dependence(context, variables, output);
}

void FactorProduct::order_by_dependence(ReadContext& context, const Variables& variables, Role output) {
    std::vector<bool> is_known(variables.slot_count());
    for (Index slot = 0; slot < is_known.size(); ++slot)
        is_known[slot] = variables[slot].role != output || variables[slot].size() == 1;
    for (auto next = factors_.begin(); next != factors_.end(); ++next) {
        const auto ready = std::find_if(next, factors_.end(), [&](const std::unique_ptr<Factor>& factor) {
            return std::ranges::all_of(factor->signature().parents.slots,
                                       [&](Index slot) { return is_known[slot]; });
        });
        if (ready == factors_.end())
            context.fatal((*next)->offset(), "the variables here depend on each other in a circle");
        std::rotate(next, ready, ready + 1);
        for (const Index slot : (*next)->signature().outputs.slots) is_known[slot] = true;
    }
}

void FactorProduct::finish() {
    for (const auto& factor : factors_) factor->finish();
}

}  // namespace boundscope::pomdpx
