// Whom a changed requirement matters to, when a rule loops over all those of its type.
//
// For each such loop there is an edge from a variable that it reads to the loop's own, with the
// conjuncts on just those two. An edge list only grows as it is patched, so walking it backwards
// from a changed requirement gives all whose loops could meet it, then or now.
//
//   rule r (a: need) { !for any t: test (a in t.verifies and for all r: run (r.test != t)) }
//   (t: test, r: run) r.test == t        (a: need, t: test) a in t.verifies
#pragma once

#include <deque>
#include <optional>
#include <span>

#include "scheduler/plan/edges.h"

namespace crosscheck::scheduler {

struct Influence {
  const ir::RecordType* searched = nullptr;  ///< Null if it may be any.
  std::optional<Edge> edge{};                ///< Without one, it matters to all.
};

/// Those of inner loops come first.
std::deque<Influence> find_influences(const ir::Program& program, const ir::Rule& rule,
                                      std::span<const Query> queries);

}  // namespace crosscheck::scheduler
