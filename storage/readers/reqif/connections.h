// What the rest of a ReqIF file says about each object: its relations, and its place in the
// outline. Objects are numbered in the order of the file.
#pragma once

#include <cstdint>
#include <map>
#include <string_view>
#include <vector>

#include "storage/readers/reqif/objects.h"

namespace crosscheck::storage::formats {

/// All objects are added first. The texts that it is given must outlive it. Once it is complete,
/// any threads may call the const members at once.
class Connections {
 public:
  Connections(const Document& document, const ObjectReader& reader)
      : document_(document), reader_(reader) {}

  /// A relation's column must not be one of these.
  void add_attribute_column(std::string_view name) { memory_.columns.add(name); }

  void add_object(std::string_view key, std::size_t member);

  /// Returns false if the source is absent.
  bool add_relation(std::string_view source, std::string_view type, std::string_view target);

  /// An object that stands in several places has the first.
  void add_outline(const Xml& xml, XmlNode specification, std::vector<Absence>& absences);

  std::size_t objects() const { return objects_.size(); }

  /// Whether an earlier member of the archive has it too.
  bool is_repeat(std::size_t object) const { return objects_[object].is_repeat; }

  /// Adds the object's connections to its values, each with the object's own range.
  void add_values(std::size_t object, Range range, Batch& batch, std::vector<Datum>& values) const;

  /// Stands for all that the two above tell of the object.
  Hash hash_of(std::size_t object) const;

 private:
  struct Object {
    std::uint32_t member;
    std::uint32_t first = 0;  // of its connections, from 1
    std::uint32_t last = 0;
    bool is_repeat = false;
    bool is_placed = false;
  };

  struct Connection {
    std::string_view text;
    ColumnId column;
    Datum::Kind kind;
    std::uint32_t next = 0;
  };

  Object* find(std::string_view key);
  ColumnId column_of_relations(std::string_view type);
  void connect(Object& object, ColumnId column, Datum::Kind kind, std::string_view text);
  void place(Object& object, const char* column, Datum::Kind kind, std::string_view text);

  const Document& document_;
  const ObjectReader& reader_;
  Batch memory_;
  std::vector<Object> objects_;
  std::vector<Connection> connections_;
  boost::unordered_flat_map<std::string_view, std::uint32_t, TextHash> objects_by_key_;
  std::map<std::string_view, std::size_t> unnamed_types_;
};

}  // namespace crosscheck::storage::formats
