#include "ir/languages/rules/lower/builder.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "ir/core/any/any.h"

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
  if (wanted.is(TypeKind::any) || given.is(TypeKind::any)) {
    return "an 'any' holds only what JSON can: no records, and no keys but strings";
  }
  return given.is(TypeKind::record) ? "read one of its fields"
                                    : "use a value of that type; only integers convert, to floats";
}

/// As JSON has.
bool has_string_keys(const Type& type) {
  if (type.mapped != nullptr) {
    return type.member->is(TypeKind::string) && has_string_keys(*type.mapped);
  }
  return type.member == nullptr || has_string_keys(*type.member);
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
  return literal(value, string_type);
}

const Expr* Builder::any(const std::string& bytes) {
  return literal(bytes, any_type);
}

const Expr* Builder::literal(const std::string& bytes, const Type& type) {
  const auto [entry, is_new] = program_.text_indexes.try_emplace(bytes, program_.texts.size());
  if (is_new) {
    program_.texts.push_back(bytes);
  }
  return pool_.make({Op::text, &type, entry->second});
}

const Expr* Builder::error(Span span, std::string message, std::string help) {
  errors_.add(span, std::move(message), std::move(help));
  return invalid();
}

bool Builder::converts(const Type& from, const Type& to) {
  if (from.is(TypeKind::any) || to.is(TypeKind::any)) {
    return !from.holds_records() && !to.holds_records() && has_string_keys(from) &&
           has_string_keys(to);
  }
  return &from == &to || (from.is(TypeKind::integer) && to.is(TypeKind::floating));
}

const Expr* Builder::convert(const Operand& operand, const Type& to) {
  const Expr& value = *operand.expr;
  if (value.type == &to || operand.is_invalid()) {
    return &value;
  }
  if (to.is(TypeKind::any)) {
    return boxed(operand);
  }
  if (!value.type->is(TypeKind::any)) {
    return make({Op::to_float, &float_type}, operand.span, {&value});
  }

  if (value.is(Op::to_any) && value[0].type == &to) {
    return &value[0];
  }
  if (value.is(Op::text) && to.is(TypeKind::string) &&
      Any(program_.texts[value.immediate]).is(Any::Kind::string)) {
    return text(program_.texts[value.immediate].substr(1));
  }
  return make({Op::from_any, &to}, operand.span, {&value});
}

const Expr* Builder::boxed(const Operand& operand) {
  const Expr& value = *operand.expr;
  if (value.is(Op::text)) {
    return any(Any::of_string(program_.texts[value.immediate]));
  }
  if (!value.is(Op::constant)) {
    return make({Op::to_any, &any_type}, operand.span, {&value});
  }
  if (value.type->is(TypeKind::boolean)) {
    return any(Any::of_boolean(value.immediate != 0));
  }
  return any(value.type->is(TypeKind::integer) ? Any::of_integer(as_integer(value.immediate))
                                               : Any::of_float(as_float(value.immediate)));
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
  if (converts(a, b) && !a.is(TypeKind::any)) {
    return &b;
  }
  return converts(b, a) ? &a : nullptr;
}

std::string with_article(const Type& type) {
  const std::string name = name_of(type);
  return (std::string_view("aeio").find(name[0]) == std::string_view::npos ? "a " : "an ") + name;
}

}  // namespace crosscheck::ir::rules
