#include "storage/readers/bind/record_writer.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "ir/core/any/any.h"
#include "ir/source/source.h"
#include "storage/readers/bind/cell_text.h"
#include "storage/readers/json/any_value.h"

namespace crosscheck::storage {
namespace {

using ir::TypeKind;
using Kind = Datum::Kind;

std::string describe(const Datum& value) {
  if (value.is_scalar()) {
    return fmt::format("'{}'", ir::abbreviate(value.shown(), 60));
  }
  return value.is(Kind::list) ? "a list" : "a map";
}

}  // namespace

void RecordWriter::write(const Datum& record, const Binding& binding, std::string_view id) {
  binding_ = &binding;
  try {
    this->record(record, binding, id);
  } catch (const InputError& error) {
    row_builder_.add_error([diagnostic = error.diagnostics().front()] { return diagnostic; });
  }
}

/// The values that are not empty, with a null after those of each field.
RecordWriter::Values RecordWriter::values_by_field(const Datum& record, const Binding& binding) {
  const std::span<const Datum> given = record.children;
  next_in_column_.resize(std::max(next_in_column_.size(), given.size()));
  for (auto position = static_cast<std::uint32_t>(given.size()); position > 0; --position) {
    if (const Datum& value = given[position - 1]; !value.is_empty()) {
      next_in_column_[position - 1] = std::exchange(first_in_column_[value.column], position);
    }
  }

  Values values;
  for (const Columns& columns : binding.fields) {
    for (const ColumnId column : columns) {
      for (std::uint32_t at = first_in_column_[column]; at != 0; at = next_in_column_[at - 1]) {
        values.push_back(&given[at - 1]);
      }
    }
    values.push_back(nullptr);
  }

  for (const Datum& value : given) {
    first_in_column_[value.column] = 0;
  }
  return values;
}

RowBuilder::RowIndex RecordWriter::record(const Datum& record, const Binding& binding,
                                          std::optional<std::string_view> id) {
  const RowBuilder::RowIndex row = row_builder_.add_record(*binding.type, id, record.range);
  const Values values = values_by_field(record, binding);
  const Datum* sentence = first_value(record, binding.sentence);

  const Datum* const* next = values.data();
  for (std::size_t i = 0; i < binding.fields.size(); ++i, ++next) {
    const Datum* const* first = next;
    while (*next != nullptr) {
      ++next;
    }
    if (first == next) {
      continue;
    }

    const ir::Field& declared = binding.type->fields[i];
    field({first, next}, {*declared.type, row_builder_.field(row, i), row, declared});
    if (*first == sentence && declared.type->is(TypeKind::string) && sentence->is_scalar() &&
        !sentence->is(Kind::reference)) {
      row_builder_.share_sentence(row, i);
      sentence = nullptr;
    }
  }

  if (sentence != nullptr) {
    row_builder_.set_sentence(row, sentence->shown());
  }
  return row;
}

void RecordWriter::field(std::span<const Datum* const> values, const Target& target) {
  if (target.type.is(TypeKind::list) || target.type.is(TypeKind::set)) {
    sequence(values, target);
  } else if (values.size() > 1 && values[0]->column == values[1]->column &&
             values[0]->text != values[1]->text) {
    refuse(*values[1], target,
           fmt::format("it also holds {}; declare the field a set", describe(*values[0])));
  } else {
    value(*values.front(), target);
  }
}

/// Its keys are matched with the fields by name, unless it is of the outermost record's type.
const Binding& RecordWriter::nested_binding(const Datum& map, const ir::RecordType& type) {
  static const DataSource by_name;
  const DataSource& source = &type == binding_->type ? *binding_->source : by_name;
  Columns keys(map.children.size());
  std::ranges::transform(map.children, keys.begin(), &Datum::column);
  if (const auto known = nested_bindings_.find({&type, &source, keys});
      known != nested_bindings_.end()) {
    return known->second;
  }

  const Sheet own{.name = sheet_.name, .lines = sheet_.lines, .is_section = sheet_.is_section};
  SheetColumns given{.document = document_,
                     .sheet = own,
                     .has_keys = true,
                     .first_line = sheet_.point_at(map.range.begin).line};
  for (const ColumnId key : keys) {
    given.columns.add(columns_[key]);
  }

  std::vector<Diagnostic> warnings;
  Binding made = bind_sheet(given, source, type, warnings).value().renumbered([&](ColumnId column) {
    return columns_.find(given.columns.name_of(column));
  });
  for (const Diagnostic& warning : warnings) {
    if (row_builder_.is_new_topic(warning.message)) {
      row_builder_.add_warning({warning.message, [warning] { return warning; }});
    }
  }
  return nested_bindings_[{&type, &source, keys}] = std::move(made);
}

RowBuilder::RowIndex RecordWriter::nested(const Datum& map, const ir::RecordType& type) {
  const Binding& binding = nested_binding(map, type);
  const Datum* id = first_value(map, binding.id);
  return record(map, binding, id != nullptr ? std::optional(id->shown()) : std::nullopt);
}

void RecordWriter::value(const Datum& value, const Target& target) {
  if (target.type.is(TypeKind::any)) {
    row_builder_.set_string(target.cell, as_any(value, target));
  } else if (target.type.is(TypeKind::record)) {
    link(value, target);
  } else if (target.type.is(TypeKind::map)) {
    map(value, target);
  } else if (target.type.is_collection()) {
    sequence(std::array{&value}, target);
  } else if (value.is(Kind::list) && value.children.size() == 1) {
    this->value(value.children.front(), target);
  } else {
    scalar(value, target);
  }
}

void RecordWriter::add_members(const Datum& value, const ir::Type& type, Members& members) const {
  const std::string& separator = binding_->source->list_separator;
  if (value.is(Kind::list)) {
    std::ranges::copy_if(value.children, std::back_inserter(members),
                         [](const Datum& member) { return !member.is(Kind::null); });
  } else if (value.is(Kind::cell) || value.is(Kind::text)) {
    const auto is_id = [&](std::string_view text) { return facts_.is_id(text); };
    for (const std::string_view part : type.is(TypeKind::record)
                                           ? split_links(value.text, separator, is_id)
                                           : split_list(value.text, separator)) {
      members.push_back(
          {.kind = value.kind, .column = value.column, .range = value.range, .text = part});
    }
  } else {
    members.push_back(value);
  }
}

void RecordWriter::sequence(std::span<const Datum* const> values, const Target& target) {
  const ir::Type& type = *target.type.member;
  Members members;
  for (const Datum* given : values) {
    // "1,5" could be one number or two.
    if (type.is(TypeKind::floating) && given->is(Kind::cell) &&
        binding_->source->list_separator.empty() && given->text.find(',') != std::string::npos &&
        given->text.find(", ") == std::string::npos && given->text.find('.') == std::string::npos) {
      refuse(*given, target,
             "its commas may be decimal; set 'list_separator' in the file's source");
    }
    add_members(*given, type, members);
  }

  const RowBuilder::CellIndex first =
      row_builder_.set_collection(target.cell, target.type, members.size());
  for (std::size_t i = 0; i < members.size(); ++i) {
    value(members[i], target.part(type, first + i));
  }
}

void RecordWriter::map(const Datum& value, const Target& target) {
  if (!value.is(Kind::map)) {
    refuse(value, target);
  }
  const std::size_t count = value.children.size();
  const RowBuilder::CellIndex first = row_builder_.set_collection(target.cell, target.type, count);
  for (std::size_t i = 0; i < count; ++i) {
    const Datum& entry = value.children[i];
    const Datum key{.kind = Kind::text,
                    .column = entry.column,
                    .range = entry.range,
                    .text = columns_.name_of(entry.column)};
    this->value(key, target.part(*target.type.member, first + i));
    if (!entry.is(Kind::null)) {
      this->value(entry, target.part(*target.type.mapped, first + count + i));
    }
  }
}

void RecordWriter::link(const Datum& value, const Target& target) {
  Members links;
  if (&target.type == target.field.type) {
    add_members(value, target.type, links);
  }
  if (links.size() > 1) {
    refuse(value, target,
           fmt::format("it names {} records; declare the field a set<{}>", links.size(),
                       target.type.record->name));
  }
  if (links.empty() && &target.type == target.field.type) {
    return;
  }

  const Datum& one = links.empty() ? value : links.front();
  if (one.is(Kind::map)) {
    row_builder_.set_nested(target.cell, target.row, nested(one, *target.type.record));
  } else if (one.is_scalar()) {
    row_builder_.set_link(target.cell, *target.type.record, facts_.target_of(one));
  } else {
    refuse(one, target);
  }
}

void RecordWriter::scalar(const Datum& value, const Target& target) {
  if (!value.is_scalar()) {
    refuse(value, target);
  }

  if (target.type.is(TypeKind::string)) {
    if (value.is(Kind::reference)) {
      row_builder_.set_string(target.cell, facts_.target_of(value));
    } else {
      row_builder_.set_string_view(target.cell, value.shown());
    }
  } else if (target.type.is(TypeKind::boolean)) {
    const std::optional<bool> truth = parse_boolean(value.text);
    if (!truth) {
      refuse(value, target);
    }
    row_builder_.set_boolean(target.cell, *truth);
  } else if (target.type.is(TypeKind::floating)) {
    row_builder_.set_number(target.cell,
                            ir::from_float(parse_float(number(value, target)).value()));
  } else if (const std::optional<std::int64_t> whole = parse_integer(number(value, target))) {
    row_builder_.set_number(target.cell, ir::from_integer(*whole));
  } else {
    refuse(value, target, "correct the value, or declare the field a float");
  }
}

/// What a person typed is a string, unless it is a JSON object or array.
std::string RecordWriter::as_any(const Datum& value, const Target& target) const {
  if (value.is(Kind::list) || value.is(Kind::map)) {
    std::vector<std::string> parts;
    std::vector<ir::Any::Member> members;
    parts.reserve(value.children.size());
    for (const Datum& child : value.children) {
      parts.push_back(as_any(child, target));
      if (value.is(Kind::map)) {
        members.emplace_back(columns_.name_of(child.column), parts.back());
      }
    }
    return value.is(Kind::map) ? ir::Any::of_object(members) : ir::Any::of_array(parts);
  }
  if (value.is(Kind::number)) {
    const std::string digits = number(value, target);
    const std::optional<std::int64_t> whole = parse_integer(digits);
    return whole && digits.find_first_of(".eE") == std::string::npos
               ? ir::Any::of_integer(*whole)
               : ir::Any::of_float(parse_float(digits).value());
  }
  if (value.is_boolean || value.is(Kind::null)) {
    return value.is_boolean ? ir::Any::of_boolean(value.text == "true") : std::string();
  }

  const std::string_view text = value.is(Kind::reference) ? facts_.target_of(value) : value.text;
  try {
    const bool may_be_json =
        value.is(Kind::cell) && (text.starts_with('{') || text.starts_with('['));
    return may_be_json ? json::AnyParser().parse({{}, text}, 0, text.size())
                       : ir::Any::of_string(text);
  } catch (const InputError& error) {
    if (text.starts_with("{\"")) {
      refuse(value, target, "correct its JSON: " + error.diagnostics().front().message);
    }
    return ir::Any::of_string(text);
  }
}

std::string RecordWriter::number(const Datum& value, const Target& target) const {
  const std::string& stated = binding_->source->decimal;
  char mark = value.is(Kind::number) ? '.' : stated.c_str()[0];
  mark = mark == 0 && stated.empty() ? decimal_mark_of(value.text) : mark;
  if (mark == 0 && target.field.type->is_number() &&
      value.text.find_first_of(".,") != std::string::npos) {
    mark = facts_.decimal_mark(columns_.name_of(value.column));
  }
  if (mark == 0 && is_ambiguous_number(value.text) &&
      !(document_.separator == ',' && value.text.find('.') != std::string::npos)) {
    throw InputError(document_.error_at(
        sheet_, value,
        fmt::format("{} could have a decimal mark or a separator of thousands", describe(value)),
        R"(set decimal = "." or decimal = "," in the file's source)"));
  }

  std::optional<std::string> plain = plain_number(value.text, mark == 0 ? '.' : mark);
  if (!plain) {
    refuse(value, target,
           stated.empty() || value.is(Kind::number)
               ? ""
               : fmt::format("correct it; the source's 'decimal' is '{}'", stated));
  }
  return std::move(*plain);
}

void RecordWriter::refuse(const Datum& value, const Target& target, std::string help) const {
  throw InputError(document_.error_at(
      sheet_, value,
      fmt::format("'{}' has type {}, but this is {}", target.field.name,
                  ir::name_of(*target.field.type), describe(value)),
      help.empty() ? "correct the value, or the field's type in the model" : std::move(help)));
}

}  // namespace crosscheck::storage
