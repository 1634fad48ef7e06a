// An XML document, read by local names whatever their prefixes. Entities that a document defines
// are never expanded, and nothing outside it is ever loaded.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <pugixml.hpp>

#include "storage/readers/text/cutting.h"
#include "storage/readers/text/file_text.h"
#include "storage/values/scratch.h"

namespace crosscheck::storage::formats {

using XmlNode = pugi::xml_node;

/// An XML file's bytes as valid UTF-8. `is_unicode` overrules the encoding that they declare. If
/// they have to be converted, `converted` holds the result. Throws InputError.
std::string_view decode_xml(const std::string& path, std::string_view bytes, bool is_unicode,
                            PaddedText& converted);

/// It refers to the decoded text, and its own texts last as long as it does unless they are said to
/// last longer.
class Xml {
 public:
  /// Parses all but the gaps. Throws InputError, whose place is right only if there are none.
  Xml(const std::string& path, std::string_view text, std::span<const Range> gaps = {});

  /// Parses a run of elements, which become the root's children. Their texts lie in `memory`.
  /// Throws NeedsWholeFile unless the run is well-formed by itself.
  Xml(std::string_view text, Range run, Scratch& memory);

  XmlNode root() const { return document_.document_element(); }

  /// Of an element, from its first '<' to its last '>'.
  std::size_t begin_of(XmlNode element) const { return offset_of(element) - 1; }
  Range range_of(XmlNode element) const;

  /// Of its '<' and its name, which is far quicker to find.
  Range range_of_name(XmlNode element) const {
    const std::size_t begin = begin_of(element);
    return {begin, begin + 1 + std::string_view(element.name()).size()};
  }

 private:
  std::size_t offset_of(XmlNode node) const;

  std::string_view text_;
  std::optional<Skeleton> skeleton_;
  std::size_t shift_ = 0;  // of a run
  pugi::xml_document document_;
};

/// The offset after the tag that starts at `begin`, or else the end of the text.
std::size_t end_of_tag(std::string_view text, std::size_t begin);

std::string_view local_name(XmlNode node);
std::string_view attribute(XmlNode node, std::string_view name);

/// Whether it is an element of that name, or with none any element.
bool is_element(XmlNode node, std::string_view name = {});

/// The first such child.
XmlNode child(XmlNode node, std::string_view name = {});

template <class Visit>
void for_each_child(XmlNode node, std::string_view name, Visit visit) {
  for (XmlNode each = node.first_child(); !each.empty(); each = each.next_sibling()) {
    if (is_element(each, name)) {
      visit(each);
    }
  }
}

/// Its own text, without that of its elements. If that has several parts, they are joined in
/// `memory`.
std::string_view text_of(XmlNode node, Scratch& memory);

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
