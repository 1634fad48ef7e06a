// An XML document whose long lists, such as a worksheet's rows, are parsed a piece at a time.
//
// The lists and their members are found by searching for their tags, which a comment can mislead.
// The guess was right if the rest of the document and each piece are well-formed by themselves.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "storage/readers/xml/xml.h"

namespace crosscheck::storage::formats {

/// Local names.
struct XmlListName {
  std::string_view list;
  std::string_view member;
};

/// Some members of a list.
struct XmlPiece {
  XmlNode list;
  std::optional<Range> range;  ///< None if the list is not cut, and holds its members itself.
};

/// Any threads may call the const members at once.
class XmlLists {
 public:
  /// Cuts the first list of each name, which come in the order of the text. Throws as Xml does.
  XmlLists(const std::string& path, std::string_view text, std::span<const XmlListName> names,
           Cutting cutting);

  /// In it, a list that is cut is empty.
  const Xml& rest() const { return *rest_; }

  /// None for an absent list.
  std::vector<XmlPiece> pieces_of(XmlNode list);

  /// Throws NeedsWholeFile if a list was cut that `pieces_of` was not asked for.
  void require_all_taken() const;

  /// Calls `visit(xml, list)` with a list that holds the piece's members. Throws NeedsWholeFile.
  template <class Visit>
  void parse(const XmlPiece& piece, Scratch& memory, Visit visit) const {
    if (piece.range) {
      const Xml xml(text_, *piece.range, memory);
      visit(xml, xml.root());
    } else {
      visit(*rest_, piece.list);
    }
  }

  /// Empty unless the list is cut.
  std::string_view bytes_of(const XmlPiece& piece) const {
    return piece.range.value_or(Range()).in(text_);
  }

 private:
  struct CutList {
    std::size_t tag;
    std::vector<Range> pieces;
    bool is_taken = false;
  };

  std::optional<CutList> cut(XmlListName name, std::size_t from, Cutting cutting) const;

  std::string_view text_;
  std::vector<CutList> lists_;
  std::unique_ptr<Xml> rest_;
};

}  // namespace crosscheck::storage::formats
