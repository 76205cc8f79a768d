#pragma once

#include <deque>
#include <initializer_list>
#include <pugixml.hpp>

#include "core/formats/read_context.hpp"

namespace boundscope {

/// An XML document whose faults are reported with their place. Nothing in it is passed over unseen.
class XmlDocument {
public:
    /// Throws ReadingEnded unless the text is well formed and has the one root element `root_name`.
    XmlDocument(ReadContext& context, std::string_view root_name);

    ReadContext& context() const { return context_; }
    pugi::xml_node root() const { return document_.document_element(); }
    static std::size_t offset_of(pugi::xml_node node);

    /// The child elements. Others than the `allowed` ones are errors.
    std::vector<pugi::xml_node> children(pugi::xml_node parent,
                                         std::initializer_list<std::string_view> allowed) const;
    /// Exactly one such child; otherwise a fatal error.
    pugi::xml_node only_child(pugi::xml_node parent, const char* name) const;
    void allow_attributes(pugi::xml_node node, std::initializer_list<std::string_view> allowed) const;
    /// Trimmed; a fatal error when it is missing.
    std::string_view attribute(pugi::xml_node node, const char* name) const;

    /// The element's text without its comments. It lives as long as the document.
    std::string_view text_of(pugi::xml_node node);
    /// The place of a word from text_of(node), or failing that of the node.
    std::size_t offset_of(pugi::xml_node node, std::string_view word) const;

private:
    void require_shallow() const;

    ReadContext& context_;
    pugi::xml_document document_;
    std::deque<std::string> joined_texts_;
};

}  // namespace boundscope
