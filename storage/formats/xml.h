// An XML document, read by local names whatever their prefixes. Entities that a document defines
// are never expanded, and nothing outside it is ever loaded.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <pugixml.hpp>

namespace crosscheck::storage::formats {

using XmlNode = pugi::xml_node;

class Xml {
 public:
  /// `is_unicode` overrules the encoding that it declares. Throws InputError.
  Xml(const std::string& path, std::string_view bytes, bool is_unicode = false);

  XmlNode root() const { return document_.document_element(); }
  std::uint32_t line_of(XmlNode node) const;

 private:
  pugi::xml_document document_;
  std::vector<std::size_t> line_starts_;
};

std::string_view local_name(XmlNode node);
std::string_view attribute(XmlNode node, std::string_view name);

/// The first child element of that name, or with none the first at all.
XmlNode child(XmlNode node, std::string_view name = {});
std::vector<XmlNode> children(XmlNode node, std::string_view name = {});

/// Its own text, without that of its elements.
std::string text_of(XmlNode node);

/// Visits all that is inside `top`, in order and without recursion. `enter` returns whether to go
/// into a node.
template <class Enter, class Leave>
void walk(XmlNode top, Enter enter, Leave leave) {
  for (XmlNode node = top.first_child(); !node.empty() && node != top;) {
    if (enter(node) && !node.first_child().empty()) {
      node = node.first_child();
      continue;
    }
    leave(node);
    while (node.next_sibling().empty() && node.parent() != top) {
      node = node.parent();
      leave(node);
    }
    node = node.next_sibling();
  }
}

}  // namespace crosscheck::storage::formats
