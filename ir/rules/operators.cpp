#include "ir/rules/operators.h"

#include <algorithm>
#include <array>
#include <limits>
#include <map>

#include <fmt/core.h>

#include "ir/limits.h"
#include "ir/text/wording.h"

namespace crosscheck::ir::rules {
namespace {

/// One use of an operator. The operands are valid, and as many as it takes.
struct Use {
  Builder& builder;
  const Name& name;
  Op op;
  std::span<const Operand> operands;
  std::uint32_t free_slot;

  const Type& type(std::size_t index) const { return operands[index].type(); }

  const Expr* make(Op operation, const Type& result,
                   std::initializer_list<const Expr*> parts) const {
    return builder.make({operation, &result}, name.span, parts);
  }

  const Expr* require(std::size_t index, const Type& wanted) const {
    return builder.require(operands[index], wanted,
                           operands.size() == 1
                               ? fmt::format("the operand of '{}'", name.text)
                               : fmt::format("operand {} of '{}'", index + 1, name.text));
  }

  const Expr* mismatch(std::string help) const {
    std::string types = with_article(type(0));
    if (operands.size() > 1) {
      types += " and " + with_article(type(1));
    }
    return builder.error(name.span, fmt::format("'{}' does not take {}", name.text, types),
                         std::move(help));
  }

  /// Applies the operator to its two operands, converted to `common`.
  const Expr* binary(const Type& common, const Type& result) const {
    return make(op, result,
                {builder.convert(operands[0], common), builder.convert(operands[1], common)});
  }

  const Type& collection(TypeKind kind, const Type& member) const {
    return *builder.program().model.collection(kind, &member);
  }

  const Type* common_type() const { return Builder::common_type(type(0), type(1)); }
};

const Expr* logical(const Use& use) {
  std::vector<const Expr*> operands;
  for (std::size_t i = 0; i < use.operands.size(); ++i) {
    operands.push_back(use.require(i, boolean_type));
  }
  return use.builder.make({use.op, &boolean_type}, use.name.span, operands);
}

const Expr* arithmetic(const Use& use) {
  const Type* common = use.common_type();
  if (common == nullptr || !common->is_number()) {
    return use.mismatch("it takes numbers");
  }
  return use.binary(*common, *common);
}

const Expr* plus(const Use& use) {
  if (use.type(0).is(TypeKind::string) && use.type(1).is(TypeKind::string)) {
    return use.make(Op::merge, string_type, {use.operands[0].expr, use.operands[1].expr});
  }
  if (!use.type(0).is_number() || !use.type(1).is_number()) {
    return use.mismatch("it adds numbers and joins strings; 'merge' joins collections");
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

const Expr* equality(const Use& use) {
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

const Expr* to_set(const Use& use) {
  if (!use.type(0).is_collection()) {
    return use.mismatch("it takes a list, a set or a map");
  }
  return use.make(use.op, use.collection(TypeKind::set, *use.type(0).member),
                  {use.operands[0].expr});
}

/// A string stands for the set of its words in lower case.
const Expr* similarity(const Use& use) {
  const auto as_set = [&](const Operand& operand) {
    if (!operand.type().is(TypeKind::string)) {
      return operand.expr;
    }
    const Expr* lower = use.make(Op::lower, string_type, {operand.expr});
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

const Expr* pattern(const Use& use) {
  const Operand& written = use.operands[1];
  if (!written.expr->is(Op::text)) {
    return use.builder.error(written.span, "a pattern must be a literal string",
                             R"(write it between back-ticks, as in `\d+`)");
  }
  Program& program = use.builder.program();
  const std::size_t index = written.expr->immediate;
  const std::optional<std::string> problem =
      program.patterns.try_emplace(index, program.texts[index]).first->second.problem();
  return problem ? use.builder.error(
                       written.span, "this pattern is not valid: " + *problem,
                       "patterns have RE2's syntax, without look-around or back-references")
                 : written.expr;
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
      {"==", {Op::equal, equality, 2, 2, "a == b"}},
      {"!=", {Op::not_equal, equality, 2, 2, "a != b"}},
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

const Expr* fold_from_left(const Operator& entry, const Use& whole) {
  const auto apply = [&](const Operand& left, const Operand& right) {
    const std::array pair{left, right};
    return entry.lower({whole.builder, whole.name, whole.op, pair, whole.free_slot});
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
  return entry.folds ? fold_from_left(entry, use) : entry.lower(use);
}

}  // namespace crosscheck::ir::rules
