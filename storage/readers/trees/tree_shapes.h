// What the values of a YAML or JSON file look like: a record, or something that holds records.
#pragma once

#include <optional>
#include <vector>

#include "storage/readers/batch.h"
#include "storage/readers/headers.h"

namespace crosscheck::storage::formats {

inline bool is_map(const Datum& value) {
  return value.is(Datum::Kind::map);
}

/// Whether it has members, and all are maps.
bool holds_maps(const Datum& value);

/// For the values of one batch. One thread uses it.
class TreeShapes {
 public:
  explicit TreeShapes(Batch& batch) : batch_(batch), columns_(batch.columns) {}

  bool is_record(const Datum& map);

  /// A member of a list that is no record itself, but a section with records.
  bool is_section(const Datum& value) {
    return is_map(value) && !has(value, Role::id) && is_wrapper(value);
  }

  /// At any depth.
  bool contains_records(const Datum& value);

  bool may_hold_records(const Datum& value);

  /// As in `R-1: The pump shall start.`
  bool is_map_of_texts(const Datum& map) const;

  /// Its keys are IDs. A version or a name may stand among them.
  bool is_keyed(const Datum& map);

  /// Gives a record columns for the parts of its values. The members of a map become columns such
  /// as "fields.summary", and `links: [{target: B, kind: refines}]` gives "links.target" and
  /// "links.kind".
  void flatten(Datum& record);

 private:
  HeaderSense sense(ColumnId column);
  bool has(const Datum& map, Role role);
  bool is_described(const Datum& value);
  bool is_wrapper(const Datum& map);
  void add_parts(const Datum& map, ColumnId owner);

  Batch& batch_;
  ColumnTable& columns_;
  std::vector<std::optional<HeaderSense>> senses_;  // by column
  std::vector<Datum> values_;                       // of the record that is being flattened
  std::string name_;
};

}  // namespace crosscheck::storage::formats
