#include "ir/rules/builder.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

namespace crosscheck::ir::rules {
namespace {

const char* how_to_get(const Type& wanted, const Type& given) {
  if (wanted.is(TypeKind::boolean)) {
    if (given.is_number()) {
      return "compare it, as in 'x != 0'";
    }
    return given.is(TypeKind::record) ? "test it with 'is_null', or read one of its fields"
                                      : "compare it, or test its size, as in 'size_of x > 0'";
  }
  if (wanted.is_number() && given.is_pooled()) {
    return "'size_of' gives its length";
  }
  return given.is(TypeKind::record) ? "read one of its fields"
                                    : "use a value of that type; only integers convert, to floats";
}

}  // namespace

const Expr* Builder::make(Shape shape, Span site, Operands operands) {
  if (shape.type == &invalid_type || std::ranges::count(operands, &invalid_type, &Expr::type) > 0) {
    return invalid();
  }
  shape.site = static_cast<std::uint32_t>(program_.sites.size());
  program_.sites.push_back({site, site});
  return pool_.make(shape, operands);
}

const Expr* Builder::text(const std::string& value) {
  const auto [entry, is_new] = text_indexes_.try_emplace(value, program_.texts.size());
  if (is_new) {
    program_.texts.push_back(value);
  }
  return pool_.make({Op::text, &string_type, entry->second});
}

const Expr* Builder::error(Span span, std::string message, std::string help) {
  errors_.add(span, std::move(message), std::move(help));
  return invalid();
}

bool Builder::converts(const Type& from, const Type& to) {
  return &from == &to || (from.is(TypeKind::integer) && to.is(TypeKind::floating));
}

const Expr* Builder::convert(const Operand& operand, const Type& to) {
  return &operand.type() == &to ? operand.expr
                                : make({Op::to_float, &float_type}, operand.span, {operand.expr});
}

const Expr* Builder::require(const Operand& operand, const Type& wanted, std::string_view role) {
  if (operand.is_invalid() || &wanted == &invalid_type) {
    return invalid();
  }
  if (converts(operand.type(), wanted)) {
    return convert(operand, wanted);
  }
  return error(operand.span,
               fmt::format("{} must be {}, but this is {}", role, with_article(wanted),
                           with_article(operand.type())),
               how_to_get(wanted, operand.type()));
}

const Type* Builder::common_type(const Type& a, const Type& b) {
  if (converts(a, b)) {
    return &b;
  }
  return converts(b, a) ? &a : nullptr;
}

std::string with_article(const Type& type) {
  const std::string name = name_of(type);
  return (std::string_view("aeio").find(name[0]) == std::string_view::npos ? "a " : "an ") + name;
}

}  // namespace crosscheck::ir::rules
