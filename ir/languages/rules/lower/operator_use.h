// What the function that lowers an operator is given.
#pragma once

#include <span>

#include <fmt/format.h>

#include "ir/languages/rules/lower/builder.h"
#include "ir/languages/rules/parse/syntax.h"

namespace crosscheck::ir::rules {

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

}  // namespace crosscheck::ir::rules
