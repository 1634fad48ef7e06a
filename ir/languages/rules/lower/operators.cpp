#include "ir/languages/rules/lower/operators.h"

#include <algorithm>
#include <array>
#include <limits>
#include <map>

#include <fmt/core.h>

#include "ir/base/wording.h"
#include "ir/core/limits.h"
#include "ir/languages/rules/lower/dynamic.h"
#include "ir/languages/rules/lower/text_operators.h"

namespace crosscheck::ir::rules {
namespace {

const Expr* logical(const Use& use) {
  std::vector<const Expr*> operands;
  for (std::size_t i = 0; i < use.operands.size(); ++i) {
    operands.push_back(use.require(i, boolean_type));
  }
  return use.builder.make({use.op, &boolean_type}, use.name.span, operands);
}

const Expr* arithmetic(const Use& use) {
  const Type* common = use.common_type();

  if (common == nullptr || !common->is_number() || !Builder::converts(use.type(0), *common) ||
      !Builder::converts(use.type(1), *common)) {
    return use.mismatch("it takes numbers");
  }
  return use.binary(*common, *common);
}

bool is_scalar(const Type& type) {
  return type.is_number() || type.is(TypeKind::boolean);
}

const Expr* plus(const Use& use) {
  if (use.type(0).is(TypeKind::string) && use.type(1).is(TypeKind::string)) {
    return use.make(Op::merge, string_type, {use.operands[0].expr, use.operands[1].expr});
  }
  if ((use.type(0).is(TypeKind::string) && is_scalar(use.type(1))) ||
      (is_scalar(use.type(0)) && use.type(1).is(TypeKind::string))) {
    const Expr* joined =
        apply_dynamic(use.builder, AnyOp::add, any_type, use.name.span, use.operands);
    return use.builder.convert({joined, use.name.span}, string_type);
  }
  if (&use.type(0) == &use.type(1) &&
      (use.type(0).is(TypeKind::list) || use.type(0).is(TypeKind::map))) {
    return use.make(Op::merge, use.type(0), {use.operands[0].expr, use.operands[1].expr});
  }
  if (!use.type(0).is_number() || !use.type(1).is_number()) {
    return use.mismatch("it adds numbers, and joins strings, lists and maps; 'union' joins sets");
  }
  return arithmetic(use);
}

const Expr* minus(const Use& use) {
  if (use.operands.size() == 2) {
    return arithmetic(use);
  }
  if (!use.type(0).is_number()) {
    return use.mismatch("it takes a number; '!' negates a boolean");
  }
  return use.make(Op::negate, use.type(0), {use.operands[0].expr});
}

const Expr* equal_or_not(const Use& use) {
  const Type* common = use.common_type();
  if (common == nullptr) {
    const bool meant_membership =
        use.type(0).member == &use.type(1) || use.type(1).member == &use.type(0);
    return use.mismatch(meant_membership ? "'member in collection' tests for a member"
                                         : "it compares two values of one type");
  }
  return use.binary(*common, boolean_type);
}

const Expr* ordering(const Use& use) {
  const Type* common = use.common_type();
  if (common == nullptr || !(common->is_number() || common->is(TypeKind::string))) {
    return use.mismatch("it compares two numbers or two strings");
  }
  const Expr* left = use.builder.convert(use.operands[0], *common);
  const Expr* right = use.builder.convert(use.operands[1], *common);
  return use.name.text.starts_with('>') ? use.make(use.op, boolean_type, {right, left})
                                        : use.make(use.op, boolean_type, {left, right});
}

const Expr* size(const Use& use) {
  if (!use.type(0).is_pooled()) {
    return use.mismatch("it takes a string, a list, a set or a map");
  }
  return use.make(Op::size, integer_type, {use.operands[0].expr});
}

const Expr* null_test(const Use& use) {
  if (!use.type(0).is(TypeKind::record)) {
    return use.mismatch("only a record can be null; any other missing value has its default");
  }
  return use.make(Op::is_null, boolean_type, {use.operands[0].expr});
}

/// `x != x or for any i in integers (float(i) == x)`, whose first operand passes on a fault in x.
const Expr* float_among_integers(const Use& use) {
  const Expr* wanted = use.operands[0].expr;
  const Expr* member = use.builder.make({Op::local, &integer_type, use.free_slot}, use.name.span);
  const Expr* test =
      use.make(Op::equal, boolean_type, {use.make(Op::to_float, float_type, {member}), wanted});
  const Expr* search = use.builder.make({Op::for_any, &boolean_type, use.free_slot}, use.name.span,
                                        {use.operands[1].expr, test});
  return use.make(Op::logical_or, boolean_type,
                  {use.make(Op::not_equal, boolean_type, {wanted, wanted}), search});
}

const Expr* membership(const Use& use) {
  const Type* member = use.type(1).member;
  if (member != nullptr && Builder::converts(use.type(0), *member)) {
    return use.make(Op::member_of, boolean_type,
                    {use.builder.convert(use.operands[0], *member), use.operands[1].expr});
  }
  if (member == &integer_type && use.type(0).is(TypeKind::floating) &&
      use.free_slot < max_variables) {
    return float_among_integers(use);
  }
  if (&use.type(0) == &use.type(1) && use.type(0).is_pooled()) {
    return use.mismatch("write 'whole include part'");
  }
  return use.mismatch("it takes a value, and a collection of values of that type");
}

const Expr* inclusion(const Use& use) {
  if (use.type(0).is(TypeKind::any) || use.type(1).is(TypeKind::any)) {
    const Type& typed = use.type(use.type(0).is(TypeKind::any) ? 1 : 0);
    const Type& type = typed.is_collection() ? typed : string_type;
    return use.make(use.op, boolean_type, {use.require(0, type), use.require(1, type)});
  }
  if (&use.type(0) == &use.type(1) && use.type(0).is_pooled()) {
    return use.binary(use.type(0), boolean_type);
  }
  return use.mismatch(use.type(0).member == &use.type(1)
                          ? "'member in collection' tests for one member"
                          : "it takes two collections of one type, or two strings");
}

const Expr* merging(const Use& use) {
  if (&use.type(0) != &use.type(1) || !use.type(0).is_collection()) {
    return use.mismatch("it takes collections of one type; '+' joins strings");
  }
  return use.binary(use.type(0), use.type(0));
}

const Expr* set_operation(const Use& use) {
  if (&use.type(0) != &use.type(1) || !use.type(0).is(TypeKind::set)) {
    return use.mismatch("it takes sets of one type; 'merge' joins lists and maps");
  }
  return use.binary(use.type(0), use.type(0));
}

const Expr* to_set(const Use& use) {
  if (use.type(0).is(TypeKind::any)) {
    return use.require(0, use.collection(TypeKind::set, any_type));
  }
  if (!use.type(0).is_collection()) {
    return use.mismatch("it takes a list, a set or a map");
  }
  return use.make(use.op, use.collection(TypeKind::set, *use.type(0).member),
                  {use.operands[0].expr});
}

/// A float will do if it is whole.
const Expr* bits(const Use& use) {
  const auto integer = [&](std::size_t index) {
    const Operand& operand = use.operands[index];
    return use.type(index).is(TypeKind::floating)
               ? use.builder.convert({use.builder.convert(operand, any_type), operand.span},
                                     integer_type)
               : use.require(index, integer_type);
  };
  const Expr* second =
      use.operands.size() == 2
          ? integer(1)
          : use.builder.make({Op::constant, &integer_type, ~Word{0}}, use.name.span);
  return use.make(use.op, integer_type, {integer(0), second});
}

const Expr* byte_size(const Use& use) {
  return use.make(use.op, integer_type, {use.require(0, string_type)});
}

template <AnyOp op, const Type& result>
const Expr* on_any(const Use& use) {
  return apply_dynamic(use.builder, op, result, use.name.span, use.operands);
}

struct Operator {
  Op op;
  const Expr* (*lower)(const Use&);
  std::size_t least;
  std::size_t most;
  const char* usage;
  bool folds = false;  // takes any number of operands, two at a time from the left
};

constexpr std::size_t many = std::numeric_limits<std::size_t>::max();

const std::map<std::string, Operator>& operators() {
  static const std::map<std::string, Operator> table{
      {"!", {Op::logical_not, logical, 1, 1, "!a"}},
      {"and", {Op::logical_and, logical, 1, many, "and (a, b, c)"}},
      {"or", {Op::logical_or, logical, 1, many, "or (a, b, c)"}},
      {"+", {Op::add, plus, 1, max_nesting, "+ (a, b, c)", true}},
      {"*", {Op::multiply, arithmetic, 1, max_nesting, "* (a, b, c)", true}},
      {"min", {Op::minimum, arithmetic, 1, max_nesting, "min (a, b, c)", true}},
      {"max", {Op::maximum, arithmetic, 1, max_nesting, "max (a, b, c)", true}},
      {"-", {Op::subtract, minus, 1, 2, "a - b"}},
      {"/", {Op::divide, arithmetic, 2, 2, "a / b"}},
      {"%", {Op::remainder, arithmetic, 2, 2, "a % b"}},
      {"==", {Op::equal, equal_or_not, 2, 2, "a == b"}},
      {"!=", {Op::not_equal, equal_or_not, 2, 2, "a != b"}},
      {"<", {Op::less, ordering, 2, 2, "a < b"}},
      {"<=", {Op::less_equal, ordering, 2, 2, "a <= b"}},
      {">", {Op::less, ordering, 2, 2, "a > b"}},
      {">=", {Op::less_equal, ordering, 2, 2, "a >= b"}},
      {"size_of", {Op::size, size, 1, 1, "size_of collection"}},
      {"is_null", {Op::is_null, null_test, 1, 1, "is_null record"}},
      {"in", {Op::member_of, membership, 2, 2, "member in collection"}},
      {"include", {Op::include, inclusion, 2, 2, "whole include part"}},
      {"merge", {Op::merge, merging, 1, max_nesting, "merge (a, b, c)", true}},
      {"union", {Op::merge, set_operation, 1, max_nesting, "union (a, b, c)", true}},
      {"inter", {Op::intersect, set_operation, 1, max_nesting, "inter (a, b, c)", true}},
      {"substring", {Op::substring, substring, 3, 3, "substring (text, begin, end)"}},
      {"find", {Op::find, find, 3, 3, "find (text, start, target)"}},
      {"&", {Op::bit_and, bits, 2, 2, "a & b"}},
      {"|", {Op::bit_or, bits, 2, 2, "a | b"}},
      {"^", {Op::bit_xor, bits, 2, 2, "a ^ b"}},
      {"~", {Op::bit_xor, bits, 1, 1, "~a"}},
      {"<<", {Op::shift_left, bits, 2, 2, "a << b"}},
      {">>", {Op::shift_right, bits, 2, 2, "a >> b"}},
      {"byte_size", {Op::byte_size, byte_size, 1, 1, "byte_size (text)"}},
      {"kind_of", {Op::dynamic, on_any<AnyOp::kind, string_type>, 1, 1, "kind_of (value)"}},
      {"to_number", {Op::dynamic, on_any<AnyOp::to_number, any_type>, 1, 1, "to_number (value)"}},
      {"lower", {Op::lower, text_to_text, 1, 1, "lower (text)"}},
      {"trim", {Op::trim, text_to_text, 1, 1, "trim (text)"}},
      {"words", {Op::words, words, 1, 1, "words (text)"}},
      {"join", {Op::join, join, 2, 2, "join (list, separator)"}},
      {"to_set", {Op::to_set, to_set, 1, 1, "to_set (collection)"}},
      {"similarity", {Op::similarity, similarity, 2, 2, "similarity (a, b)"}},
      {"matches", {Op::matches, search_text, 2, 2, "matches (text, pattern)"}},
      {"find_all", {Op::find_all, search_text, 2, 2, "find_all (text, pattern)"}},
      {"replace", {Op::replace, replace, 3, 3, "replace (text, pattern, replacement)"}},
      {"synonym", {Op::synonym, word_relation, 2, 2, "a synonym b"}},
      {"antonym", {Op::antonym, word_relation, 2, 2, "a antonym b"}},
  };
  return table;
}

const Expr* lower(const Operator& entry, const Use& use) {
  const Expr* dynamic = apply_dynamic_operator(use.builder, use.name, use.operands);
  return dynamic != nullptr ? dynamic : entry.lower(use);
}

const Expr* fold_from_left(const Operator& entry, const Use& whole) {
  const auto apply = [&](const Operand& left, const Operand& right) {
    const std::array pair{left, right};
    return lower(entry, {whole.builder, whole.name, whole.op, pair, whole.free_slot});
  };

  Operand result = whole.operands[0];
  if (whole.operands.size() == 1) {  // the operator has no effect, but its operand must suit it
    return apply(result, result)->type == &invalid_type ? whole.builder.invalid() : result.expr;
  }
  for (std::size_t i = 1; i < whole.operands.size() && !result.is_invalid(); ++i) {
    result.expr = apply(result, whole.operands[i]);
  }
  return result.expr;
}

}  // namespace

bool is_operator(const std::string& name) {
  return operators().contains(name);
}

std::vector<std::string> operator_words() {
  std::vector<std::string> words;
  for (const auto& [name, entry] : operators()) {
    if (name[0] >= 'a' && name[0] <= 'z') {
      words.push_back(name);
    }
  }
  return words;
}

const Expr* apply_operator(Builder& builder, const Name& name, std::span<const Operand> operands,
                           std::uint32_t free_slot) {
  const Operator& entry = operators().at(name.text);
  if (operands.size() < entry.least || operands.size() > entry.most) {
    return builder.error(
        name.span,
        fmt::format("'{}' does not take {}", name.text, counted(operands.size(), "operand")),
        fmt::format("write '{}'", entry.usage));
  }

  // The operands of `and` and `or` stand on their own, so each is checked whatever the others are.
  if (entry.lower != logical && std::ranges::any_of(operands, &Operand::is_invalid)) {
    return builder.invalid();
  }
  const Use use{builder, name, entry.op, operands, free_slot};
  return entry.folds ? fold_from_left(entry, use) : lower(entry, use);
}

}  // namespace crosscheck::ir::rules
