#include "ir/languages/rules/lower/dynamic.h"

#include <algorithm>
#include <array>
#include <map>

#include <fmt/format.h>

namespace crosscheck::ir::rules {
namespace {

bool is_any(const Operand& operand) {
  return operand.type().is(TypeKind::any);
}

bool is_nil(Builder& builder, const Operand& operand) {
  return operand.expr->is(Op::text) && is_any(operand) &&
         builder.program().texts[operand.expr->immediate].empty();
}

const Expr* unary(Builder& builder, const Name& name, const Operand& operand) {
  if (name.text == "is_null") {
    return builder.make({Op::is_null, &boolean_type}, name.span, {operand.expr});
  }
  if (name.text == "size_of") {
    return builder.dynamic(AnyOp::size, integer_type, name.span, {operand.expr});
  }
  return name.text == "-" ? builder.dynamic(AnyOp::negate, any_type, name.span, {operand.expr})
                          : nullptr;
}

const Expr* dynamic_equality(Builder& builder, Span site, std::span<const Operand> operands) {
  for (const std::size_t side : {0U, 1U}) {
    if (operands[side].type().is(TypeKind::record) && is_nil(builder, operands[1 - side])) {
      return builder.make({Op::is_null, &boolean_type}, site, {operands[side].expr});
    }
  }
  return apply_dynamic(builder, AnyOp::equal, boolean_type, site, operands);
}

}  // namespace

const Expr* apply_dynamic(Builder& builder, AnyOp op, const Type& result, Span site,
                          std::span<const Operand> operands) {
  std::vector<const Expr*> converted;
  for (const Operand& operand : operands) {
    converted.push_back(builder.require(operand, any_type, "what goes with a value of type any"));
  }
  return builder.dynamic(op, result, site, converted);
}

const Expr* apply_dynamic_operator(Builder& builder, const Name& name,
                                   std::span<const Operand> operands) {
  static const std::map<std::string, AnyOp> table{
      {"+", AnyOp::add},         {"-", AnyOp::subtract},  {"*", AnyOp::multiply},
      {"/", AnyOp::divide},      {"%", AnyOp::remainder}, {"<", AnyOp::less},
      {"<=", AnyOp::less_equal}, {">", AnyOp::less},      {">=", AnyOp::less_equal},
      {"in", AnyOp::member_of},  {"min", AnyOp::minimum}, {"max", AnyOp::maximum}};

  const bool seeks_among_any = name.text == "in" && operands.back().type().member == &any_type;
  if (!seeks_among_any && std::ranges::none_of(operands, is_any)) {
    return nullptr;
  }
  if (operands.size() != 2) {
    return operands.size() == 1 ? unary(builder, name, operands[0]) : nullptr;
  }
  if (name.text == "==" || name.text == "!=") {
    const Expr* equal = dynamic_equality(builder, name.span, operands);
    return name.text == "==" ? equal
                             : builder.make({Op::logical_not, &boolean_type}, name.span, {equal});
  }

  const auto found = table.find(name.text);
  if (found == table.end()) {
    return nullptr;
  }
  const std::array swapped{operands[1], operands[0]};
  return apply_dynamic(builder, found->second,
                       found->second >= AnyOp::equal ? boolean_type : any_type, name.span,
                       name.text.starts_with('>') ? swapped : operands);
}

const Expr* lower_slice(Builder& builder, Span site, std::span<const Operand> operands) {
  const Operand& whole = operands[0];
  if (is_any(whole) || whole.is_invalid()) {
    return apply_dynamic(builder, AnyOp::slice, any_type, site, operands);
  }
  if (!whole.type().is(TypeKind::string) && !whole.type().is(TypeKind::list)) {
    return builder.error(site, fmt::format("{} cannot be sliced", with_article(whole.type())),
                         "only a string or a list can");
  }

  const Expr* zero = builder.make({Op::constant, &integer_type}, site);
  const Expr* size =
      builder.make({whole.type().is(TypeKind::list) ? Op::size : Op::byte_size, &integer_type},
                   site, {whole.expr});
  const auto bound = [&](const Operand& given, const Expr* usual) {
    return is_nil(builder, given) ? usual : builder.require(given, integer_type, "a slice's bound");
  };
  return builder.make({Op::slice, &whole.type()}, site,
                      {whole.expr, bound(operands[1], zero), bound(operands[2], size)});
}

}  // namespace crosscheck::ir::rules
