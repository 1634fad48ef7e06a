// The objects of ReqIF, by themselves: their values, as the file's definitions name them.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <boost/unordered/unordered_flat_map.hpp>

#include "storage/readers/document.h"
#include "storage/readers/xml/xml.h"

namespace crosscheck::storage::formats {

/// What an element such as TYPE or SOURCE refers to.
std::string_view reference_in(XmlNode owner, std::string_view role, Scratch& memory);

/// A reference to something that the file lacks.
struct Absence {
  /// In the order in which they are reported.
  enum class Kind : std::uint8_t { relation_source, attribute, enumeration_value, outline_object };

  Kind kind;
  std::size_t offset;
  std::string_view id;
};

/// Any threads may call the const members at once. The documents must outlive it.
class ObjectReader {
 public:
  explicit ObjectReader(Document& document) : document_(document) {}

  /// For each member of an archive in turn. `content` is its REQ-IF-CONTENT.
  void add_definitions(XmlNode content);

  /// Follows once all definitions are added.
  void read_defaults(const Xml& xml, XmlNode content, std::vector<Absence>& absences);

  /// Empty if it has none.
  std::string_view name_of(std::string_view id) const;

  /// Adds the object's values to `values`, and returns its record without them.
  Datum read(const Xml& xml, XmlNode object, Batch& batch, std::vector<Datum>& values,
             std::vector<Absence>& absences) const;

 private:
  struct Default {
    std::string_view attribute;
    Datum value;  // in the document's batch
  };

  struct Definition {
    XmlNode node;
    std::string_view name;
    bool is_multi_valued = false;
    std::vector<Default> defaults{};  // of a type's attributes
  };

  const Definition* find(std::string_view id) const;
  std::string_view name_or_id(std::string_view id, Batch& batch) const;
  Datum read_value(const Xml& xml, XmlNode written, std::string_view id, Batch& batch,
                   std::vector<Absence>& absences) const;
  void read_enumeration(const Xml& xml, XmlNode written, std::string_view id, Datum& value,
                        Batch& batch, std::vector<Absence>& absences) const;
  void add_defaults(const Definition& type, std::span<std::string_view> given, Range range,
                    Batch& batch, std::vector<Datum>& values) const;

  Document& document_;
  boost::unordered_flat_map<std::string_view, Definition, TextHash> definitions_;
};

/// Adds a value that the format gives each object, unless its text is empty.
void add_extra(std::string_view column, Datum value, Batch& batch, std::vector<Datum>& values);

}  // namespace crosscheck::storage::formats
