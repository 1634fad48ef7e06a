#include "storage/corpus/written.h"

#include <algorithm>
#include <vector>

#include <fmt/format.h>

#include "ir/base/json.h"
#include "ir/core/any/any.h"

namespace crosscheck::storage {
namespace {

using ir::TypeKind;

/// A cell, and the row whose tape it is on.
struct Written {
  RowId row;
  const Cell& cell;
};

bool is_alike(const Corpus& corpus, const ir::Type& type, Written a, Written b) {
  if (type.is_number()) {
    return tape::number(a.cell) == tape::number(b.cell);
  }
  if (type.is(TypeKind::record) && tape::is_nested(a.cell) && tape::is_nested(b.cell)) {
    return is_written_alike(corpus, tape::nested_row(a.row, a.cell),
                            tape::nested_row(b.row, b.cell));
  }
  if (type.is(TypeKind::string)) {
    return corpus.values.bytes(ValueId{a.cell}) == corpus.values.bytes(ValueId{b.cell});
  }
  if (!type.is_collection()) {
    return a.cell == b.cell;
  }

  const std::span<const Cell> left = tape::parts(type, a.cell);
  const std::span<const Cell> right = tape::parts(type, b.cell);
  bool equal = left.size() == right.size();
  for (std::size_t i = 0; equal && i < left.size(); ++i) {
    equal =
        is_alike(corpus, tape::type_of_part(type, a.cell, i), {a.row, left[i]}, {b.row, right[i]});
  }
  return equal;
}

using ir::json_string;

std::string id_of(const Corpus& corpus, LabelId label) {
  const std::string_view text = corpus.text(label);
  return json_string(text.substr(text.find('@') + 1));
}

std::string record_as_json(const Corpus& corpus, RowId row) {
  std::vector<std::string> members;
  if (corpus.row(row).label != LabelId::none) {
    members.push_back("\"#\":" + id_of(corpus, corpus.row(row).label));
  }
  const std::vector<ir::Field>& fields = corpus.type_of(row).fields;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    members.push_back(json_string(fields[i].name) + ':' + field_as_json(corpus, row, i));
  }
  return fmt::format("{{{}}}", fmt::join(members, ","));
}

std::string as_json(const Corpus& corpus, const ir::Type& type, Written value);

std::string collection_as_json(const Corpus& corpus, const ir::Type& type, Written value) {
  const std::span<const Cell> cells = tape::parts(type, value.cell);
  const std::size_t count = tape::count(value.cell);
  const bool is_object = type.mapped != nullptr && type.member->is(TypeKind::string);

  std::vector<std::string> members;
  for (std::size_t i = 0; i < count; ++i) {
    std::string member = as_json(corpus, *type.member, {value.row, cells[i]});
    if (type.mapped != nullptr) {
      const std::string mapped = as_json(corpus, *type.mapped, {value.row, cells[count + i]});
      member = is_object ? fmt::format("{}:{}", member, mapped)
                         : fmt::format(R"({{"K":{},"V":{}}})", member, mapped);
    }
    members.push_back(std::move(member));
  }
  if (!type.is(TypeKind::list)) {
    std::ranges::sort(members);
    members.erase(std::ranges::unique(members).begin(), members.end());
  }
  return is_object ? fmt::format("{{{}}}", fmt::join(members, ","))
                   : fmt::format("[{}]", fmt::join(members, ","));
}

std::string as_json(const Corpus& corpus, const ir::Type& type, Written value) {
  switch (type.kind) {
    case TypeKind::boolean:
      return value.cell != 0 ? "true" : "false";
    case TypeKind::integer:
      return std::to_string(ir::as_integer(tape::number(value.cell)));
    case TypeKind::floating:
      return fmt::to_string(ir::as_float(tape::number(value.cell)));
    case TypeKind::string:
      return json_string(corpus.values.bytes(ValueId{value.cell}));
    case TypeKind::any:
      return ir::to_json(ir::Any(corpus.values.bytes(ValueId{value.cell})));
    case TypeKind::record:
      if (tape::is_nested(value.cell)) {
        return record_as_json(corpus, tape::nested_row(value.row, value.cell));
      }
      return value.cell == 0 ? "null" : id_of(corpus, tape::linked_label(value.cell));
    default:
      return collection_as_json(corpus, type, value);
  }
}

}  // namespace

bool is_written_alike(const Corpus& corpus, RowId a, RowId b) {
  const std::vector<ir::Field>& fields = corpus.type_of(a).fields;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (!is_alike(corpus, *fields[i].type, {a, corpus.field_cell(a, i)},
                  {b, corpus.field_cell(b, i)})) {
      return false;
    }
  }
  return true;
}

std::string field_as_json(const Corpus& corpus, RowId row, std::size_t field) {
  return as_json(corpus, *corpus.type_of(row).fields[field].type,
                 {row, corpus.field_cell(row, field)});
}

}  // namespace crosscheck::storage
