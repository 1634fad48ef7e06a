// Asks the evaluator about the parts of a rule, for one tuple. Its answers come in an order that
// depends on content alone: not on threads, plans or earlier updates.
//
// Frames have one lane, and room for any loop's variable. Results last until the caller's scopes of
// the evaluator end.
#pragma once

#include <string_view>
#include <utility>
#include <vector>

#include "engine/eval/evaluator.h"
#include "engine/results/explain/value_text.h"

namespace crosscheck::engine {

struct Member {
  Word word = 0;
  std::string_view label{};  ///< Only in a loop over all of a type.
};

/// What a loop runs over: those that are listed, or else numbers from `first` on.
struct Members {
  std::vector<Member> listed{};
  Word first = 0;
  std::uint64_t size = 0;

  Member operator[](std::uint64_t index) const {
    return listed.empty() ? Member{first + index} : listed[index];
  }

  /// A range may be far longer than any rule can go through.
  std::uint64_t within_reach() const {
    return listed.empty() ? std::min<std::uint64_t>(size, 100'000) : size;
  }
};

/// Gives a loop's variable a value while it lives.
class Binding {
 public:
  Binding(const ir::Expr& loop, const Frame& frame, const Word& value)
      : slot_(frame.locals[loop.immediate]), shadowed_(std::exchange(slot_, &value)) {}
  ~Binding() { slot_ = shadowed_; }

  Binding(const Binding&) = delete;
  Binding& operator=(const Binding&) = delete;

 private:
  const Word*& slot_;
  const Word* shadowed_;
};

class Probe {
 public:
  Probe(Evaluator& evaluator, const ValueText& text) : evaluator_(evaluator), text_(text) {}

  const ValueText& text() const { return text_; }
  Values& values() const { return evaluator_.values; }

  Vector evaluate(const ir::Expr& expr, const Frame& frame) const;
  Frame frame_of_call(const ir::Expr& call, const Frame& caller) const;

  /// Of all the requirements of a type, some that have no effect may be left out.
  Members members_of(const ir::Expr& loop, const Frame& frame) const;

  struct Pass {
    Fault fault;
    bool has_effect;  ///< It breaks a `for all`, is mapped, or satisfies any other loop.
  };
  Pass try_pass(const ir::Expr& loop, const Frame& frame, Word member) const;

  /// Whether an `and` or `or` is decided without its metered operands, which may then have no end.
  bool is_guarded(const ir::Expr& connective, const Frame& frame) const;

 private:
  std::vector<Member> requirements_in(const ir::Expr& loop, const Frame& frame) const;

  Evaluator& evaluator_;
  const ValueText& text_;
};

inline const ir::Type& member_type(const ir::Expr& loop) {
  return loop[0].type->is_collection() ? *loop[0].type->member : *loop[0].type;
}

inline bool is_connective(const ir::Expr& expr) {
  return expr.is(ir::Op::logical_and) || expr.is(ir::Op::logical_or);
}

/// Whether an operand with this value decides the `and` or `or` by itself.
inline bool decides(const ir::Expr& connective, const Vector& value) {
  return !value.fault(0) && value.words[0] == ir::from_bool(connective.is(ir::Op::logical_or));
}

}  // namespace crosscheck::engine
