// The keys of a recursive function: each side runs the recursion on its own arguments.
//
//   within(x, y) = x == y or (!is_null(x.whole) and within(x.whole, y))
//   keys of x: {x}, and those of x.whole unless it is null        keys of y: {y}
//
// A call that leaves a side's arguments as they are adds nothing to that side's keys.
//
// Pruning must not hide that the real function would have run into a limit. Its calls are the
// interleavings of the two sides' calls, so there are at most as many as the product of the sides'
// weights, where a call at depth d weighs 2^d if both sides recurse and 1 otherwise. Each side
// matches all keys once its weight is past the square root of the limit.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ir/core/program.h"
#include "scheduler/keys/key.h"
#include "scheduler/keys/sides.h"

namespace crosscheck::scheduler {

class Recursion {
 public:
  /// Nothing unless it calls a recursive function with arguments that each read one side.
  static std::optional<Recursion> start(const ir::Expr& call, const Sides& sides,
                                        Side side_of_constants);

  bool has_constants() const { return has_constants_; }

  /// The function's normalized body, and the sides of its parameters.
  const ir::Expr* body(ir::ExprPool& pool) const;
  Sides sides() const { return {parameters_of(Side::probe), parameters_of(Side::build)}; }

  /// The keys of a call, within the body, of the function itself.
  std::optional<KeyPair> repeat(const ir::Expr& call, const Sides& sides);

  /// The body of another function of a mutual recursion, to be read in the place of its call; or
  /// null.
  const ir::Expr* enter_partner(ir::ExprPool& pool, const ir::Expr& call, const Sides& sides);
  void leave_partner() { partner_calls_.pop_back(); }

  /// The keys of the first call, given those of the body.
  KeyPair close(const KeyPair& body) const;

 private:
  explicit Recursion(const ir::Expr& call) : call_(call) {}

  ir::VariableMask parameters_of(Side side) const;
  Key passing(KeyKind kind, const ir::Expr& call, Side side) const;
  bool moves(const ir::Expr& call, const Sides& sides, Side side) const;
  void note_depth(const ir::Expr& call);

  const ir::Expr& call_;
  std::vector<Side> parameter_sides_;
  bool has_constants_ = false;

  std::vector<const ir::Expr*> partner_calls_;  // those being read
  std::uint32_t calls_per_visit_ = 1;
  std::uint64_t depth_per_visit_ = 0;
  bool probe_moves_ = false;
  bool build_moves_ = false;
};

}  // namespace crosscheck::scheduler
