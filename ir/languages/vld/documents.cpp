#include "ir/languages/vld/documents.h"

#include <utility>

namespace crosscheck::ir::vld {

const Expr* Documents::of(const Expr* record) {
  const Function*& function = functions_[record->type->record];
  if (function == nullptr) {
    function = &emit_.declare("document", {{"record", record->type}});
    undefined_.push_back(function);
  }

  // Only the outermost call defines them, however long a chain of types is.
  if (!std::exchange(is_defining_, true)) {
    while (!undefined_.empty()) {
      const Function& next = *undefined_.back();
      undefined_.pop_back();
      const Type& type = *next.parameters[0].type;
      std::vector<const Expr*> entries;
      for (const Field& field : type.record->fields) {
        const Expr* value =
            emit_.make({Op::field, field.type, entries.size()}, {emit_.parameter(0, type)});
        entries.push_back(emit_.dynamic(AnyOp::array, any_type,
                                        {emit_.any(Any::of_string(field.name)), as_any(value, 0)}));
      }
      const Expr* all =
          emit_.compilation.builder.dynamic(AnyOp::array, any_type, emit_.site, entries);
      emit_.compilation.define(next, emit_.dynamic(AnyOp::entries, any_type, {all}));
    }
    is_defining_ = false;
  }
  return emit_.call(*function, {record});
}

const Expr* Documents::as_any(const Expr* value, Word slot) {
  const Type& type = *value->type;
  if (rules::Builder::converts(type, any_type)) {
    return emit_.convert(value, any_type);
  }
  if (type.is_collection()) {
    return collection(value, slot);
  }

  const std::optional<std::uint32_t> id = type.record->id_field;
  return emit_.choose(
      emit_.call("is_null", {value}), emit_.nil(),
      id ? emit_.convert(emit_.make({Op::field, &string_type, *id}, {value}), any_type)
         : of(value));
}

const Expr* Documents::collection(const Expr* value, Word slot) {
  const Type& type = *value->type;
  const Expr* local = emit_.local(slot, *type.member);
  const Expr* member = as_any(local, slot + 1);
  if (type.mapped != nullptr) {
    const Expr* mapped = emit_.make({Op::element, type.mapped}, {value, local});
    member = emit_.dynamic(AnyOp::array, any_type, {member, as_any(mapped, slot + 1)});
  }

  const Type* gathered = emit_.compilation.program.model.collection(
      type.is(TypeKind::list) ? TypeKind::list : TypeKind::set, &any_type);
  const Expr* all = emit_.convert(emit_.make({Op::map, gathered, slot}, {value, member}), any_type);
  return type.mapped != nullptr && type.member->is(TypeKind::string)
             ? emit_.dynamic(AnyOp::entries, any_type, {all})
             : all;
}

}  // namespace crosscheck::ir::vld
