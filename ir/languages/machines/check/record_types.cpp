#include "ir/languages/machines/check/record_types.h"

#include "ir/passes/components.h"

namespace crosscheck::ir::machines {
namespace {

using TypesKind = Types::Kind;

/// Null unless it is a record, or a list or set of records.
const RecordType* target_of(const Type& type) {
  return type.is_collection() && type.mapped == nullptr ? type.member->record : type.record;
}

/// `structs` holds 0 for a type that is given by its ID.
TypeId type_of(const Type& type, const std::vector<TypeId>& structs, Types& types) {
  switch (type.kind) {
    case TypeKind::boolean:
      return types.add(TypesKind::boolean);
    case TypeKind::integer:
      return types.add(TypesKind::integer);
    case TypeKind::floating:
      return types.add(TypesKind::real);
    case TypeKind::set:
      return types.set_of(type_of(*type.member, structs, types));
    case TypeKind::list:
    case TypeKind::map: {
      const bool is_list = type.mapped == nullptr;
      const TypeId key = type_of(is_list ? integer_type : *type.member, structs, types);
      return types.set_of(
          types.pair_of(key, type_of(is_list ? *type.member : *type.mapped, structs, types)));
    }
    default:
      return type.record != nullptr && structs[type.record->index] != 0
                 ? structs[type.record->index]
                 : types.add(TypesKind::string);
  }
}

TypeId struct_of(const RecordType& record, const std::vector<TypeId>& structs, Types& types) {
  std::map<std::string, TypeId> fields;
  for (const Field& field : record.fields) {
    if (!field.holds_records || target_of(*field.type) != nullptr) {
      fields[field.name] = type_of(*field.type, structs, types);
    }
  }
  if (record.is_requirement) {
    fields.emplace("id", types.add(TypesKind::string));
  }
  return types.structure(fields);
}

}  // namespace

std::vector<TypeId> struct_types(const Model& model, Types& types) {
  Graph links(model.records().size());
  for (const RecordType& record : model.records()) {
    for (const Field& field : record.fields) {
      if (const RecordType* target = target_of(*field.type)) {
        links[record.index].push_back(target->index);
      }
    }
  }

  // The types of one component see none of each other's structs.
  std::vector<TypeId> structs(links.size());
  for (const Component& component : strong_components(links)) {
    std::vector<TypeId> made;
    for (const std::uint32_t index : component.nodes) {
      made.push_back(struct_of(model.records()[index], structs, types));
    }
    for (std::size_t i = 0; i < made.size(); ++i) {
      structs[component.nodes[i]] = made[i];
    }
  }
  return structs;
}

}  // namespace crosscheck::ir::machines
