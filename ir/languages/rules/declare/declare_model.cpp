#include "ir/languages/rules/declare/declare_model.h"

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "ir/base/wording.h"

namespace crosscheck::ir::rules {
namespace {

const Type* find_basic_type(std::string_view name) {
  for (const Type* type : {&boolean_type, &integer_type, &float_type, &string_type}) {
    if (name_of(*type) == name) {
      return type;
    }
  }
  return nullptr;
}

TypeKind collection_kind(std::string_view name) {
  if (name == "list") {
    return TypeKind::list;
  }
  if (name == "set") {
    return TypeKind::set;
  }
  return name == "map" ? TypeKind::map : TypeKind::invalid;
}

std::string suggest_type(const std::string& name, const Model& model) {
  static const std::map<std::string, std::string> habits{
      {"int", "integer"},  {"long", "integer"}, {"bool", "boolean"}, {"double", "float"},
      {"number", "float"}, {"str", "string"},   {"text", "string"},  {"array", "list"},
  };
  const auto habit = habits.find(name);

  std::vector<std::string> known = model.record_names();
  known.insert(known.end(), {"boolean", "integer", "float", "string", "list", "set", "map", "any"});
  return suggest(habit == habits.end() ? name : habit->second, known, "declare it, or use one of",
                 "");
}

const Type* resolve_collection(const TypeSyntax& syntax, TypeKind kind, Model& model,
                               ErrorLog& errors) {
  const bool is_map = kind == TypeKind::map;
  if (syntax.arguments.size() != (is_map ? 2 : 1)) {
    errors.add(syntax.name.span,
               is_map ? "a map takes two types: that of its keys and that of its values"
                      : fmt::format("a {} takes one type: that of its members", syntax.name.text),
               is_map ? "write it like 'map<string, integer>'"
                      : fmt::format("write it like '{}<string>'", syntax.name.text));
    return &invalid_type;
  }

  const Type* member = resolve_type(syntax.arguments[0], model, errors);
  const Type* mapped = is_map ? resolve_type(syntax.arguments[1], model, errors) : nullptr;
  if (member == &invalid_type || mapped == &invalid_type) {
    return &invalid_type;
  }
  return model.collection(kind, member, mapped);
}

/// Returns whether `value` is a literal of the field's type.
bool set_default(Field& field, const Node& value) {
  const TypeKind kind = field.type->kind;
  if (kind == TypeKind::floating && value.kind == NodeKind::operation && value.name.text == "-" &&
      value.children.size() == 1 && set_default(field, value.children[0])) {
    field.default_word = from_float(-as_float(field.default_word));
    return true;
  }
  if (kind == TypeKind::floating && value.kind == NodeKind::integer) {
    field.default_word = from_float(static_cast<double>(as_integer(value.word)));
    return true;
  }
  if (kind == TypeKind::string && value.kind == NodeKind::string) {
    field.default_text = value.name.text;
    return true;
  }

  field.default_word = value.word;
  return (kind == TypeKind::boolean && value.kind == NodeKind::boolean) ||
         (kind == TypeKind::integer && value.kind == NodeKind::integer) ||
         (kind == TypeKind::floating && value.kind == NodeKind::floating);
}

void declare_default(Field& field, const Node& value, ErrorLog& errors) {
  if (field.type == &invalid_type || set_default(field, value)) {
    return;
  }
  if (field.type->is_collection() || field.type->is(TypeKind::record) ||
      field.type->is(TypeKind::any)) {
    errors.add(value.span,
               fmt::format("a field of type {} cannot have a default", name_of(*field.type)),
               "remove it: a missing collection is empty, and a missing record is null");
  } else {
    errors.add(value.span,
               fmt::format("the default of '{}' must be a literal of type {}", field.name,
                           name_of(*field.type)),
               "change the default, or the field's type");
  }
}

void declare_fields(const RecordSyntax& syntax, RecordType& record, Model& model,
                    ErrorLog& errors) {
  std::set<std::string_view> names;
  for (const FieldSyntax& written : syntax.fields) {
    Field field;
    field.name = written.name.text;
    field.type = written.type ? resolve_type(*written.type, model, errors) : &invalid_type;
    field.holds_records = field.type->holds_records();
    if (written.default_value) {
      declare_default(field, *written.default_value, errors);
      record.has_defaults = true;
    }

    if (!names.insert(written.name.text).second) {
      errors.add(written.name.span,
                 fmt::format("'{}' already has a field '{}'", record.name, field.name),
                 "rename or remove one of the two");
      continue;
    }
    if (field.name == "id" && field.type == &string_type) {
      record.id_field = static_cast<std::uint32_t>(record.fields.size());
    }
    record.fields.push_back(std::move(field));
  }
}

}  // namespace

void declare_model(std::span<const RecordSyntax> records, Model& model, ErrorLog& errors) {
  std::vector<std::pair<const RecordSyntax*, RecordType*>> declared;
  for (const RecordSyntax& syntax : records) {
    const auto& [name, span] = syntax.name;
    if (const RecordType* earlier = model.find_record(name)) {
      errors.add(span,
                 fmt::format("the type '{}' is already declared at {}", name,
                             errors.place_of(earlier->span)),
                 "rename or remove one of the two");
    } else if (find_basic_type(name) != nullptr) {
      errors.add(span, fmt::format("'{}' is a built-in type", name), "choose another name");
    } else {
      declared.emplace_back(&syntax, &model.add_record(name, syntax.is_requirement, span));
    }
  }

  for (const auto& [syntax, record] : declared) {
    declare_fields(*syntax, *record, model, errors);
  }
}

const Type* resolve_type(const TypeSyntax& syntax, Model& model, ErrorLog& errors) {
  const auto& [name, span] = syntax.name;
  const RecordType* record = model.find_record(name);
  const TypeKind collection = collection_kind(name);
  if (collection != TypeKind::invalid && (record == nullptr || !syntax.arguments.empty())) {
    return resolve_collection(syntax, collection, model, errors);
  }

  const Type* type = record != nullptr ? &record->type : find_basic_type(name);
  type = type == nullptr && name == "any" ? &any_type : type;
  if (type == nullptr) {
    errors.add(span, fmt::format("unknown type '{}'", name), suggest_type(name, model));
    return &invalid_type;
  }
  if (!syntax.arguments.empty()) {
    errors.add(span, fmt::format("'{}' takes no types between '<' and '>'", name),
               "only list, set and map do");
    return &invalid_type;
  }
  return type;
}

}  // namespace crosscheck::ir::rules
