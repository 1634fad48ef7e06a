// Writes a document's records into a row builder, converting each value to the type of its field.
#pragma once

#include <map>
#include <string>
#include <vector>

#include <boost/container/small_vector.hpp>

#include "storage/corpus/row_builder.h"
#include "storage/readers/bind/binding.h"
#include "storage/readers/bind/facts.h"

namespace crosscheck::storage {

/// For the records of one piece. One thread uses it.
class RecordWriter {
 public:
  /// The records' texts must last until the row builder is interned.
  RecordWriter(const Document& document, const Sheet& sheet, const ColumnTable& columns,
               FactAsker& facts, RowBuilder& row_builder)
      : document_(document),
        sheet_(sheet),
        columns_(columns),
        facts_(facts),
        row_builder_(row_builder),
        first_in_column_(columns.size()) {}

  /// What is wrong with it becomes an error of the row builder.
  void write(const Datum& record, const Binding& binding, std::string_view id);

 private:
  struct Target {
    const ir::Type& type;
    RowBuilder::CellIndex cell;
    RowBuilder::RowIndex row;
    const ir::Field& field;

    Target part(const ir::Type& part_type, std::size_t part_cell) const {
      return {part_type, static_cast<RowBuilder::CellIndex>(part_cell), row, field};
    }
  };

  using Values = boost::container::small_vector<const Datum*, 32>;
  using Members = boost::container::small_vector<Datum, 4>;

  Values values_by_field(const Datum& record, const Binding& binding);
  const Binding& nested_binding(const Datum& map, const ir::RecordType& type);

  RowBuilder::RowIndex record(const Datum& record, const Binding& binding,
                              std::optional<std::string_view> id);
  RowBuilder::RowIndex nested(const Datum& map, const ir::RecordType& type);
  void field(std::span<const Datum* const> values, const Target& target);
  void value(const Datum& value, const Target& target);
  void sequence(std::span<const Datum* const> values, const Target& target);
  void map(const Datum& value, const Target& target);
  void link(const Datum& value, const Target& target);
  void scalar(const Datum& value, const Target& target);
  std::string as_any(const Datum& value, const Target& target) const;
  std::string number(const Datum& value, const Target& target) const;

  /// The members that a value stands for, in a collection of this type.
  void add_members(const Datum& value, const ir::Type& type, Members& members) const;

  [[noreturn]] void refuse(const Datum& value, const Target& target, std::string help = {}) const;

  const Document& document_;
  const Sheet& sheet_;
  const ColumnTable& columns_;
  FactAsker& facts_;
  RowBuilder& row_builder_;
  const Binding* binding_ = nullptr;  // of the outermost record

  // For `values_by_field`: the positions of a record's values, from 1, chained by column.
  std::vector<std::uint32_t> first_in_column_;
  std::vector<std::uint32_t> next_in_column_;

  std::map<std::tuple<const ir::RecordType*, const DataSource*, Columns>, Binding> nested_bindings_;
};

}  // namespace crosscheck::storage
