#include "core/formats/text/xml.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/formats/limits.hpp"
#include "core/formats/text/words.hpp"

namespace boundscope {

XmlDocument::XmlDocument(ReadContext& context, std::string_view root_name) : context_(context) {
    const std::string_view text = context.text();
    const pugi::xml_parse_result parsed =
        document_.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (parsed.status == pugi::status_out_of_memory) throw std::bad_alloc();
    if (!parsed) {
        const auto offset = static_cast<std::size_t>(parsed.offset);
        context.fatal(offset, fmt::format("the XML is not well formed ({})", parsed.description()),
                      offset + 2 >= text.size()
                          ? "An element is never closed, or the file is cut short."
                          : "Look for a missing '>', quote or closing tag just before here.");
    }
    if (root().name() != root_name) {
        context.fatal(offset_of(root()),
                      fmt::format("the XML's root is {}, not '{}'", in_quotes(root().name()), root_name));
    }
    if (!root().next_sibling().empty())
        context.fatal(offset_of(root().next_sibling()), "the XML goes on after its root element");
    require_shallow();
}

void XmlDocument::require_shallow() const {
    std::size_t depth = 0;
    for (pugi::xml_node node = root(); !node.empty();) {
        if (!node.first_child().empty()) {
            node = node.first_child();
            if (++depth <= limits::xml_depth) continue;
            context_.fatal(offset_of(node),
                           fmt::format("the XML is nested more than {} deep", limits::xml_depth), {},
                           DiagnosticKind::TooLarge);
        }
        for (; depth > 0 && node.next_sibling().empty(); --depth) node = node.parent();
        node = node.next_sibling();
    }
}

std::size_t XmlDocument::offset_of(pugi::xml_node node) {
    const std::ptrdiff_t bracket = node.type() == pugi::node_element ? 1 : 0;
    return static_cast<std::size_t>(std::max<std::ptrdiff_t>(node.offset_debug() - bracket, 0));
}

std::size_t XmlDocument::offset_of(pugi::xml_node node, std::string_view word) const {
    const pugi::xml_node text = node.first_child();
    const bool is_one_piece = text.type() == pugi::node_pcdata && text.next_sibling().empty();
    if (!is_one_piece || word.empty()) return offset_of(node);
    return offset_of(text) + static_cast<std::size_t>(word.data() - text.value());
}

std::vector<pugi::xml_node> XmlDocument::children(pugi::xml_node parent,
                                                  std::initializer_list<std::string_view> allowed) const {
    std::vector<pugi::xml_node> found;
    for (const pugi::xml_node child : parent) {
        if (child.type() != pugi::node_element) {
            std::string_view stray = child.value();
            context_.warning(offset_of(child), fmt::format("the text {} inside <{}> has no meaning",
                                                           in_quotes(take_word(stray)), parent.name()));
        } else if (std::ranges::find(allowed, std::string_view(child.name())) != allowed.end()) {
            found.push_back(child);
        } else {
            const std::string nearest = suggest_nearest(child.name(), allowed);
            context_.error(
                offset_of(child),
                fmt::format("{} does not belong inside <{}>", in_quotes(child.name()), parent.name()),
                nearest.empty() && allowed.size() > 0 ? fmt::format("It takes {}.", fmt::join(allowed, ", "))
                                                      : nearest);
        }
    }
    return found;
}

pugi::xml_node XmlDocument::only_child(pugi::xml_node parent, const char* name) const {
    const pugi::xml_node child = parent.child(name);
    if (child.empty())
        context_.fatal(offset_of(parent), fmt::format("<{}> has no <{}>", parent.name(), name));
    if (const pugi::xml_node second = child.next_sibling(name); !second.empty()) {
        context_.fatal(offset_of(second), fmt::format("<{}> has a second <{}>", parent.name(), name));
    }
    return child;
}

void XmlDocument::allow_attributes(pugi::xml_node node,
                                   std::initializer_list<std::string_view> allowed) const {
    for (const pugi::xml_attribute attribute : node.attributes()) {
        const std::string_view name = attribute.name();
        if (node.attribute(attribute.name()) != attribute) {
            context_.error(offset_of(node), fmt::format("<{}> has {} twice", node.name(), in_quotes(name)));
        } else if (std::ranges::find(allowed, name) == allowed.end()) {
            context_.error(offset_of(node),
                           fmt::format("<{}> has no attribute {}", node.name(), in_quotes(name)),
                           suggest_nearest(name, allowed));
        }
    }
}

std::string_view XmlDocument::attribute(pugi::xml_node node, const char* name) const {
    const std::vector<std::string_view> words = split_words(node.attribute(name).value());
    if (words.empty())
        context_.fatal(offset_of(node), fmt::format("<{}> needs the attribute '{}'", node.name(), name));
    return {words.front().data(), words.back().data() + words.back().size()};
}

std::string_view XmlDocument::text_of(pugi::xml_node node) {
    const pugi::xml_node first = node.first_child();
    if (first.type() != pugi::node_element && first.next_sibling().empty()) return first.value();
    std::string& joined = joined_texts_.emplace_back();
    for (const pugi::xml_node child : node) {
        if (child.type() == pugi::node_element) {
            context_.fatal(offset_of(child),
                           fmt::format("<{}> holds text, not {}", node.name(), in_quotes(child.name())));
        }
        joined += child.value();
    }
    return joined;
}

}  // namespace boundscope
