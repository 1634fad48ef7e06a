// The typed IR: immutable expression trees without side effects.
//
// A pool holds each distinct expression once, so equal expressions have equal addresses. Any
// operation may yield a fault in place of a value. A fault in an operand propagates to the result,
// except where a comment below says otherwise.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <span>
#include <string_view>

#include "ir/core/any/any_op.h"
#include "ir/core/builtin.h"
#include "ir/core/type.h"
#include "ir/core/word.h"

namespace crosscheck::ir {

enum class Op : std::uint8_t {
  // Leaves, with what `immediate` holds.
  constant,   // the word of a boolean or number
  text,       // a string or an `any`: an index into Program::texts
  parameter,  // its position, from 0
  local,      // the slot of the loop that binds it
  fault,      // a FaultKind
  global,     // an index into Program::globals

  field,  // `immediate` is the field's position
  part,   // of a tuple, likewise
  is_null,

  logical_not,
  logical_and,   // false if any operand is false, faults notwithstanding
  logical_or,    // true if any operand is true, faults notwithstanding
  choose,        // condition, then, else; only the chosen branch matters
  unless_false,  // true, unless the operand is false; so never a fault

  // Operands of one numeric type.
  to_float,
  negate,
  add,
  subtract,
  multiply,
  divide,
  remainder,
  minimum,
  maximum,
  bit_and,
  bit_or,
  bit_xor,
  shift_left,  // a negative count turns a shift round
  shift_right,
  small,  // the integer itself; a fault if its magnitude is above `immediate`

  // Two operands of one type.
  equal,
  not_equal,
  less,
  less_equal,

  // Strings and collections.
  size,
  element,  // list and index, or map and key
  member_of,
  include,
  merge,
  intersect,
  make_list,
  substring,
  find,
  synonym,
  antonym,
  byte_size,
  slice,  // of a list, or of a string by bytes: whole, begin, end
  to_set,
  similarity,  // of two sets

  // Text. A pattern is the second operand, and is a literal that has its Regex in the program.
  lower,
  trim,
  words,
  join,
  matches,
  find_all,
  replace,

  // Along links. The last operands are constants: the positions of the fields to follow.
  reaches,
  reachable,

  // The type `any`.
  to_any,    // of a value without records; a set becomes a sorted array
  from_any,  // to a type without records; if `immediate` is 1, an object is a list of its keys
  dynamic,   // `immediate` is an AnyOp
  host,      // `immediate` is an index into Program::host_functions

  builtin,  // `immediate` is a Builtin

  // Loops: a domain and a body, with the loop variable's slot in `immediate`.
  for_any,  // faults as for or
  for_all,  // faults as for and
  count,
  filter,
  map,
  repeat,  // in place of a domain a tuple, of which the body gives the next while its first part
           // holds

  // Domains that are no values.
  range,  // from, to; `immediate` is 1 for a counting loop, whose passes are metered
  // The requirements of a type, but perhaps not those whose pass would have no effect. `immediate`
  // is an index into Program::searches, which the operands are given to; their faults don't
  // propagate.
  records,
  members,  // likewise, of the set that is its first operand

  // `immediate` is the stack that a call of a recursive function takes. A fault in an argument
  // matters only where the function uses it.
  call,
};

/// A set of parameters, or of loop slots.
using VariableMask = std::uint64_t;

constexpr VariableMask mask_of(std::uint64_t variable) {
  return VariableMask{1} << variable;
}

struct Expr;
struct Function;
using Operands = std::span<const Expr* const>;

/// What makes an expression the one it is.
struct Shape {
  Op op = Op::constant;
  const Type* type = &invalid_type;
  Word immediate = 0;
  const Function* callee = nullptr;
  std::uint32_t site = 0;  ///< An index into Program::sites; 0 once the expression is rewritten.

  bool operator==(const Shape&) const = default;
};

struct Expr : Shape {
  Operands operands;

  // These follow from the shape, the operands and the callee.
  VariableMask parameters = 0;  ///< Those it reads.
  VariableMask locals = 0;      ///< Those it reads and does not bind.
  std::uint32_t slots = 0;      ///< One more than the highest slot that it binds or reads.
  std::uint32_t size = 1;       ///< Operations, with those of callees; saturates.
  std::uint32_t height = 1;
  std::uint32_t loop_depth = 0;  ///< Of its own loops, inside one another.
  bool can_fault = false;
  bool metered = false;    ///< It holds a recursive call or a counting loop, which use up steps.
  bool searches = false;   ///< It holds a loop over all the requirements of a type.
  bool is_costly = false;  ///< It takes a pass over some text or links, not a few instructions.

  const Expr& operator[](std::size_t index) const { return *operands[index]; }
  bool is(Op other) const { return op == other; }
  bool is(AnyOp other) const { return op == Op::dynamic && immediate == static_cast<Word>(other); }
  bool is_conversion() const { return is(Op::to_float) || is(Op::to_any) || is(Op::from_any); }
  bool is_quantifier() const { return is(Op::for_any) || is(Op::for_all); }
  bool is_loop() const { return op >= Op::for_any && op <= Op::repeat; }
  bool is_search() const { return is_loop() && operands[0]->is(Op::records); }
  bool is_join() const { return is_loop() && operands[0]->is(Op::members); }
  bool is_domain() const { return is(Op::range) || is(Op::records) || is(Op::members); }
  bool is_constant(bool value) const { return is(Op::constant) && immediate == from_bool(value); }

  /// Whether it is a loop whose own passes are metered.
  bool is_counting_loop() const {
    return is(Op::repeat) ||
           (is_loop() && operands[0]->is(Op::range) && operands[0]->immediate != 0);
  }
};

/// Makes and owns expressions. Any thread may call it.
class ExprPool {
 public:
  ExprPool();
  ~ExprPool();

  const Expr* make(const Shape& shape, Operands operands = {});
  const Expr* make(const Shape& shape, std::initializer_list<const Expr*> operands) {
    return make(shape, Operands(operands.begin(), operands.size()));
  }

  const Expr* boolean(bool value) { return make({Op::constant, &boolean_type, from_bool(value)}); }
  const Expr* integer(std::int64_t value) {
    return make({Op::constant, &integer_type, from_integer(value)});
  }
  const Expr* parameter(std::size_t position, const Type* type) {
    return make({Op::parameter, type, position});
  }

 private:
  struct Store;
  std::unique_ptr<Store> store_;
};

}  // namespace crosscheck::ir
