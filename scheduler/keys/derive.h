// Derives join keys from normalized conditions. One idea covers every shape: a set of keys for each
// side, such that the condition can hold only if the sets meet.
//
//   f(a) == g(b)               {f(a)}                       {g(b)}
//   f(a) < g(b)                the range above f(a)         placed at g(b)
//   f(a) in S(b)               {f(a)}                       S(b)
//   S(a) include T(b)          S(a) and a mark              the rarest of T(b), or else the mark
//   for all x in T(b) (P)      P's keys and a mark          P's keys for one x, or else the mark
//   for any x in S(a) (P)      P's keys for every x         P's keys
//   f(a) synonym g(b)          the word and its synonyms    the word
//   similarity(S(a), T(b)) > t the rarest few of S(a)       the rarest few of T(b)
//   reaches(f(a), g(b))        all that f(a) reaches        {g(b)}
//   P or Q                     the union, tagged by branch, on both sides
//   P and Q                    the product of some of them, on both sides
//   a recursive function       the same recursion, collecting keys, on both sides
#pragma once

#include "ir/core/expr.h"
#include "scheduler/keys/key_choices.h"

namespace crosscheck::scheduler {

/// `probe` and `build` are the parameters of each side; the conjuncts may read others too.
KeyChoices derive_keys(ir::ExprPool& pool, ir::Operands conjuncts, ir::VariableMask probe,
                       ir::VariableMask build);

}  // namespace crosscheck::scheduler
