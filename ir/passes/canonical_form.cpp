#include "ir/passes/canonical_form.h"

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

void CanonicalForm::walk(const Expr& expr, bool has_one_variable) {
  sites_.push_back(expr.site);
  uses_thesaurus_ |= expr.is(Op::synonym) || expr.is(Op::antonym);

  add(static_cast<std::uint64_t>(expr.op) << 32U | expr.operands.size());
  add(name_of(*expr.type));
  if (expr.is(Op::text)) {
    add(program_.texts[expr.immediate]);
  } else if (!expr.is(Op::records)) {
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
