// Finds the requirements that matter to a tuple through loops over all of their type: those that
// satisfy such a loop, or break a `for all`.
//
// Waivers depend on the result, so it must not depend on how the rule is planned, nor on the order
// of its conditions. A loop inside another therefore counts only for the passes that matter.
#pragma once

#include <map>
#include <string_view>

#include "engine/results/explain/probe.h"

namespace crosscheck::engine {

struct Match {
  const ir::RecordType* type;
  Word content;
};

/// By label.
std::map<std::string_view, Match> find_matches(const Probe& probe, const ir::Expr& body,
                                               const Frame& frame);

}  // namespace crosscheck::engine
