#include "ir/core/type.h"

#include <utility>

#include <fmt/core.h>

namespace crosscheck::ir {

namespace {

std::string name_of_tuple(const Parts& parts) {
  std::string text = "(";
  for (std::size_t i = 0; i < parts.types.size(); ++i) {
    text += fmt::format("{}{}{}", i == 0 ? "" : ", ",
                        parts.names.empty() ? "" : parts.names[i] + ": ", name_of(*parts.types[i]));
  }
  return text + ')';
}

}  // namespace

std::string name_of(const Type& type) {
  switch (type.kind) {
    case TypeKind::boolean:
      return "boolean";
    case TypeKind::integer:
      return "integer";
    case TypeKind::floating:
      return "float";
    case TypeKind::string:
      return type.parts != nullptr ? type.parts->names[0] : "string";
    case TypeKind::tuple:
      return name_of_tuple(*type.parts);
    case TypeKind::any:
      return "any";
    case TypeKind::list:
      return fmt::format("list<{}>", name_of(*type.member));
    case TypeKind::set:
      return fmt::format("set<{}>", name_of(*type.member));
    case TypeKind::map:
      return fmt::format("map<{}, {}>", name_of(*type.member), name_of(*type.mapped));
    case TypeKind::record:
      return type.record->name;
    case TypeKind::invalid:
      break;
  }
  return "?";
}

std::optional<std::uint32_t> RecordType::find_field(std::string_view field_name) const {
  for (std::uint32_t i = 0; i < fields.size(); ++i) {
    if (fields[i].name == field_name) {
      return i;
    }
  }
  return std::nullopt;
}

std::vector<std::string> RecordType::field_names() const {
  std::vector<std::string> names;
  names.reserve(fields.size());
  for (const Field& field : fields) {
    names.push_back(field.name);
  }
  return names;
}

RecordType& Model::add_record(std::string name, bool is_requirement, Span span) {
  RecordType& record = records_.emplace_back();
  record.name = std::move(name);
  record.index = static_cast<std::uint32_t>(records_.size() - 1);
  record.is_requirement = is_requirement;
  record.type = {.kind = TypeKind::record, .record = &record};
  record.set_type = collection(TypeKind::set, &record.type);
  record.span = span;
  by_name_.emplace(record.name, &record);
  return record;
}

const RecordType* Model::find_record(std::string_view name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

std::vector<std::string> Model::record_names() const {
  std::vector<std::string> names;
  names.reserve(records_.size());
  for (const RecordType& record : records_) {
    names.push_back(record.name);
  }
  return names;
}

const Type* Model::compound(TypeKind kind, Parts parts) {
  auto& [key, type] = *compounds_.try_emplace({kind, std::move(parts)}).first;
  type = {.kind = kind, .parts = &key.second};
  return &type;
}

const Type* Model::collection(TypeKind kind, const Type* member, const Type* mapped) {
  if (kind == TypeKind::list && member == &any_type) {
    return &any_list_type;
  }
  return &collections_.try_emplace({kind, member, mapped}, Type{kind, member, mapped})
              .first->second;
}

}  // namespace crosscheck::ir
