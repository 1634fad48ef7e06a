#include "ir/languages/rules/lower/text_operators.h"

namespace crosscheck::ir::rules {
namespace {

const Expr* pattern(const Use& use) {
  const Operand written{use.require(1, string_type), use.operands[1].span};
  if (written.is_invalid()) {
    return written.expr;
  }
  if (!written.expr->is(Op::text)) {
    return use.builder.error(written.span, "a pattern must be a literal string",
                             R"(write it between back-ticks, as in `\d+`)");
  }
  Program& program = use.builder.program();
  const std::size_t index = written.expr->immediate;
  const std::optional<std::string> problem =
      program.patterns.try_emplace(index, program.texts[index]).first->second.problem();
  return problem ? use.builder.error(written.span, "this pattern is not valid: " + *problem,
                                     Regex::help)
                 : written.expr;
}

}  // namespace

const Expr* substring(const Use& use) {
  return use.make(
      use.op, string_type,
      {use.require(0, string_type), use.require(1, integer_type), use.require(2, integer_type)});
}

const Expr* find(const Use& use) {
  return use.make(
      use.op, integer_type,
      {use.require(0, string_type), use.require(1, integer_type), use.require(2, string_type)});
}

const Expr* word_relation(const Use& use) {
  use.builder.program().uses_thesaurus = true;
  return use.make(use.op, boolean_type, {use.require(0, string_type), use.require(1, string_type)});
}

const Expr* text_to_text(const Use& use) {
  return use.make(use.op, string_type, {use.require(0, string_type)});
}

const Expr* words(const Use& use) {
  return use.make(use.op, use.collection(TypeKind::list, string_type),
                  {use.require(0, string_type)});
}

const Expr* join(const Use& use) {
  return use.make(
      use.op, string_type,
      {use.require(0, use.collection(TypeKind::list, string_type)), use.require(1, string_type)});
}

/// A string stands for the set of its words in lower case.
const Expr* similarity(const Use& use) {
  const auto as_set = [&](const Operand& operand) {
    if (!operand.type().is(TypeKind::string) && !operand.type().is(TypeKind::any)) {
      return operand.expr;
    }
    const Expr* lower =
        use.make(Op::lower, string_type, {use.builder.convert(operand, string_type)});
    const Expr* list = use.make(Op::words, use.collection(TypeKind::list, string_type), {lower});
    return use.make(Op::to_set, use.collection(TypeKind::set, string_type), {list});
  };
  const Expr* first = as_set(use.operands[0]);
  const Expr* second = as_set(use.operands[1]);
  if (first->type != second->type || !first->type->is(TypeKind::set)) {
    return use.mismatch("it takes two strings, or two sets of one type; 'to_set' makes one");
  }
  return use.make(use.op, float_type, {first, second});
}

const Expr* search_text(const Use& use) {
  return use.make(
      use.op, use.op == Op::matches ? boolean_type : use.collection(TypeKind::list, string_type),
      {use.require(0, string_type), pattern(use)});
}

const Expr* replace(const Use& use) {
  return use.make(use.op, string_type,
                  {use.require(0, string_type), pattern(use), use.require(2, string_type)});
}

}  // namespace crosscheck::ir::rules
