// `reaches (from, to, field, ...)` and `reachable (from, field, ...)`, whose last arguments are the
// names of fields and not values.
#pragma once

#include <functional>

#include "ir/languages/rules/lower/builder.h"
#include "ir/languages/rules/parse/syntax.h"

namespace crosscheck::ir::rules {

inline bool follows_links(std::string_view name) {
  return name == "reaches" || name == "reachable";
}

const Expr* lower_along_links(Builder& builder, const Node& call,
                              const std::function<Operand(const Node&)>& lower);

}  // namespace crosscheck::ir::rules
