// Writes a document's records into a draft, converting each value to the type of its field.
#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <unordered_set>

#include "storage/bind/binding.h"
#include "storage/load/draft.h"

namespace crosscheck::storage {

/// What a whole document says that one value does not.
struct DocumentFacts {
  std::unordered_set<std::string_view> ids;
  std::unordered_map<std::string_view, std::string_view> ids_by_key;
  std::unordered_map<std::string_view, std::string_view> ids_by_other_name;
  std::map<ColumnId, char> decimal_marks;  ///< Of the columns that show theirs.

  /// The ID that a link means.
  std::string_view target_of(const Datum& link) const;
};

class RecordWriter {
 public:
  RecordWriter(const Document& document, const DocumentFacts& facts, const Sheet& sheet,
               std::uint32_t lines_before, Draft& draft)
      : document_(document),
        facts_(facts),
        sheet_(sheet),
        lines_before_(lines_before),
        draft_(draft) {}

  /// What is wrong with it becomes an error of the draft.
  void write(const Datum& record, const Binding& binding, std::string_view id);

 private:
  struct Target {
    const ir::Type& type;
    Draft::CellIndex cell;
    Draft::RowIndex row;
    const ir::Field& field;

    Target part(const ir::Type& part_type, std::size_t part_cell) const {
      return {part_type, static_cast<Draft::CellIndex>(part_cell), row, field};
    }
  };

  Draft::RowIndex record(const Datum& record, const Binding& binding,
                         std::optional<std::string_view> id);
  Draft::RowIndex nested(const Datum& map, const ir::RecordType& type);
  void value(const Datum& value, const Target& target);
  void sequence(std::span<const Datum* const> values, const Target& target);
  void map(const Datum& value, const Target& target);
  void link(const Datum& value, const Target& target);
  void scalar(const Datum& value, const Target& target);
  std::string as_any(const Datum& value, const Target& target) const;
  std::string number(const Datum& value, const Target& target) const;

  /// The members that a value stands for, in a collection of this type.
  void add_members(const Datum& value, const ir::Type& type, std::vector<Datum>& members) const;

  [[noreturn]] void refuse(const Datum& value, const Target& target, std::string help = {}) const;

  const Document& document_;
  const DocumentFacts& facts_;
  const Sheet& sheet_;
  std::uint32_t lines_before_;
  Draft& draft_;
  const Binding* binding_ = nullptr;  // of the outermost record
};

}  // namespace crosscheck::storage
