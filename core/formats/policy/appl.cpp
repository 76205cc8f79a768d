#include "core/formats/policy/appl.hpp"

#include <fmt/format.h>

#include "core/formats/policy/dense_vectors.hpp"
#include "core/formats/text/escape.hpp"
#include "core/formats/text/words.hpp"
#include "core/formats/text/xml.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

std::vector<double> sparse_values(XmlDocument& xml, pugi::xml_node vector, const DenseVectorReader& reader,
                                  Index length) {
    std::vector<double> values(length, 0.0);
    for (const pugi::xml_node entry : xml.children(vector, {"Entry"})) {
        const std::vector<std::string_view> words = split_words(xml.text_of(entry));
        const std::size_t offset = XmlDocument::offset_of(entry);
        if (words.size() != 2) xml.context().fatal(offset, "an <Entry> needs a state's number and a value");
        values[reader.index_below(words[0], length, "state", offset)] = reader.number(words[1], offset);
    }
    return values;
}

/// For each block of `length` states, the groups that have states in it.
std::vector<std::vector<const VectorGroup*>> groups_by_block(const Policy& policy, Index length) {
    std::vector<std::vector<const VectorGroup*>> blocks(policy.state_count() / length);
    for (const VectorGroup& group : policy.groups()) {
        if (group.vectors.empty()) continue;
        for (const Index state : group.states) {
            std::vector<const VectorGroup*>& groups = blocks[state / length];
            if (groups.empty() || groups.back() != &group) groups.push_back(&group);
        }
    }
    return blocks;
}

}  // namespace

PolicyPtr read_appl_policy(ReadContext& context, const Pomdp& model) {
    XmlDocument xml(context, "Policy");
    xml.children(xml.root(), {"AlphaVector"});
    const pugi::xml_node list = xml.only_child(xml.root(), "AlphaVector");
    const std::size_t offset = XmlDocument::offset_of(list);
    const std::uint64_t given_length = parse_count(xml.attribute(list, "vectorLength")).value_or(0);
    const std::uint64_t blocks = parse_count(list.attribute("numObsValue").as_string("1")).value_or(0);
    if ((blocks != 1 && blocks != model.parts().visible_count) ||
        given_length != model.state_count() / blocks) {
        refuse_misfit(context, offset,
                      fmt::format("the policy is for {} x {} states, but the model has {}", blocks,
                                  given_length, model.state_count()));
    }
    const std::vector<pugi::xml_node> vectors = xml.children(list, {"Vector", "SparseVector"});
    if (parse_count(list.attribute("numVectors").value()).value_or(vectors.size()) != vectors.size()) {
        context.error(
            offset, fmt::format("numVectors does not match the {} here", counted(vectors.size(), "vector")));
    }
    const auto length = static_cast<Index>(given_length);
    DenseVectorReader reader(context, model, length);
    for (const pugi::xml_node vector : vectors) {
        const std::size_t place = XmlDocument::offset_of(vector);
        const Index block = reader.index_below(vector.attribute("obsValue").as_string("0"),
                                               static_cast<Index>(blocks), "fully observed value", place);
        const Index action =
            reader.index_below(xml.attribute(vector, "action"), model.action_count(), "action", place);
        const bool is_sparse = std::string_view(vector.name()) == "SparseVector";
        reader.add(block, action,
                   is_sparse ? sparse_values(xml, vector, reader, length)
                             : reader.values(xml.text_of(vector), place));
    }
    return reader.finish(std::string_view(xml.root().attribute("guarantee").value()) != "none");
}

void write_appl_policy(const Policy& policy, const Pomdp& model, std::string_view model_name,
                       std::ostream& out) {
    const Index length =
        model.state_count() / (model.parts().declares_visible ? model.parts().visible_count : 1);
    std::vector<std::vector<const VectorGroup*>> blocks = groups_by_block(policy, length);
    // APPL crashes at a block without vectors, where the policy promises only its floor.
    const VectorGroup floor_only{{}, {AlphaVector{}}};
    std::size_t count = 0;
    for (std::vector<const VectorGroup*>& groups : blocks) {
        if (groups.empty()) groups.push_back(&floor_only);
        for (const VectorGroup* group : groups) count += group->vectors.size();
    }
    out << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        << fmt::format("<Policy version=\"0.1\" type=\"value\" model=\"{}\"{}>\n", xml_escaped(model_name),
                       policy.has_guarantee() ? "" : " guarantee=\"none\"")
        << fmt::format("<AlphaVector vectorLength=\"{}\" numObsValue=\"{}\" numVectors=\"{}\">\n", length,
                       blocks.size(), count);
    for (Index block = 0; block < blocks.size(); ++block) {
        for (const VectorGroup* group : blocks[block]) {
            for (const AlphaVector& vector : group->vectors) {
                out << fmt::format(R"(<Vector action="{}" obsValue="{}">)", vector.action, block);
                write_dense_values(policy, *group, vector, block * length, length, exact_text, out);
                out << "</Vector>\n";
            }
        }
    }
    out << "</AlphaVector> </Policy>\n";
}

}  // namespace boundscope
