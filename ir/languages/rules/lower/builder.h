// Makes the typed expressions of a body, and reports the type errors in it.
//
// An expression with an error has the invalid type. Whatever takes one as an operand is invalid
// too, without a further message.
#pragma once

#include <initializer_list>
#include <map>
#include <string>
#include <vector>

#include "ir/core/program.h"

namespace crosscheck::ir::rules {

/// An expression and where it was written.
struct Operand {
  const Expr* expr;
  Span span;

  const Type& type() const { return *expr->type; }
  bool is_invalid() const { return expr->type == &invalid_type; }
};

class Builder {
 public:
  Builder(Program& program, ExprPool& pool, ErrorLog& errors)
      : program_(program), pool_(pool), errors_(errors) {}

  Program& program() { return program_; }
  ErrorLog& errors() { return errors_; }

  /// `site` is where a fault of this operation is reported.
  const Expr* make(Shape shape, Span site, Operands operands = {});
  const Expr* make(const Shape& shape, Span site, std::initializer_list<const Expr*> operands) {
    return make(shape, site, Operands(operands.begin(), operands.size()));
  }

  const Expr* text(const std::string& value);

  const Expr* any(const std::string& bytes);
  const Expr* dynamic(AnyOp op, const Type& result, Span site, Operands operands) {
    return make({Op::dynamic, &result, static_cast<Word>(op)}, site, operands);
  }
  const Expr* dynamic(AnyOp op, const Type& result, Span site,
                      std::initializer_list<const Expr*> operands) {
    return dynamic(op, result, site, Operands(operands.begin(), operands.size()));
  }

  const Expr* invalid() { return pool_.make({}); }
  const Expr* error(Span span, std::string message, std::string help);

  /// Whether a value of type `from` may stand where `to` is needed: integers widen to floats,
  /// and all without records go to and from `any`.
  static bool converts(const Type& from, const Type& to);
  const Expr* convert(const Operand& operand, const Type& to);

  /// Converts the operand, or reports "`role` must be an integer, but this is a string".
  const Expr* require(const Operand& operand, const Type& wanted, std::string_view role);

  /// The type that both convert to, or null.
  static const Type* common_type(const Type& a, const Type& b);

 private:
  const Expr* literal(const std::string& bytes, const Type& type);
  const Expr* boxed(const Operand& operand);

  Program& program_;
  ExprPool& pool_;
  ErrorLog& errors_;
};

/// "an integer", "a set<string>".
std::string with_article(const Type& type);

}  // namespace crosscheck::ir::rules
