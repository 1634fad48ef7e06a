#include "ir/passes/canonical_form.h"

#include <algorithm>

namespace crosscheck::ir {

void CanonicalForm::add(std::uint64_t number) {
  bytes_.append(reinterpret_cast<const char*>(&number), sizeof number);
}

void CanonicalForm::add(std::string_view text) {
  add(text.size());
  bytes_ += text;
}

void CanonicalForm::add(const Expr& expr, bool has_one_variable) {
  walk(expr, has_one_variable);
  while (!unwritten_.empty()) {
    const Function* callee = unwritten_.back();
    unwritten_.pop_back();
    walk(*callee->body, false);
  }
}

void CanonicalForm::add(const Model& model) {
  for (const RecordType& record : model.records()) {
    add(record.name);
    add(from_bool(record.is_requirement));
    add(record.fields.size());
    for (const Field& field : record.fields) {
      add(field.name);
      add(name_of(*field.type));
      add(field.default_word);
      add(field.default_text);
    }
  }
}

void CanonicalForm::add(const Type& type) {
  add(static_cast<std::uint64_t>(type.kind));
  add(type.record != nullptr ? type.record->name : "");
  for (const Type* part : {type.member, type.mapped}) {
    if (part != nullptr) {
      add(*part);
    }
  }
  if (type.parts != nullptr) {
    add(type.parts->names.size() << 32U | type.parts->types.size());
    std::ranges::for_each(type.parts->names, [&](const std::string& name) { add(name); });
    std::ranges::for_each(type.parts->types, [&](const Type* part) { add(*part); });
  }
}

void CanonicalForm::add(const Global& global) {
  add(static_cast<std::uint64_t>(global.kind));
  if (global.function != nullptr) {
    add(*global.function->body);
    return;
  }
  add(*global.type);
  add(global.name);
  add(global.encoding);
  add(from_bool(global.skips_first_row) << 1U | from_bool(global.allows_more_cells));
}

void CanonicalForm::walk(const Expr& expr, bool has_one_variable) {
  sites_.push_back(expr.site);
  uses_thesaurus_ |= expr.is(Op::synonym) || expr.is(Op::antonym);

  add(static_cast<std::uint64_t>(expr.op) << 32U | expr.operands.size());
  add(*expr.type);
  if (expr.is(Op::text)) {
    add(program_.texts[expr.immediate]);
  } else if (expr.is(Op::global)) {
    globals_.push_back(expr.immediate);
  } else if (!expr.is(Op::records) && !expr.is(Op::members)) {
    add(expr.is(Op::parameter) && has_one_variable ? 0 : expr.immediate);
  }

  if (expr.is(Op::call)) {
    const auto [entry, is_new] = numbers_.try_emplace(expr.callee, numbers_.size());
    add(entry->second);
    if (is_new) {
      unwritten_.push_back(expr.callee);
    }
  }
  for (const Expr* operand : expr.operands) {
    walk(*operand, has_one_variable);
  }
}

}  // namespace crosscheck::ir
